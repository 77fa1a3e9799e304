"""Numbers in any common spelling, with the decimal mark settled from the whole file."""

import re
from collections.abc import Callable, Collection, Iterable

from schemas.forecasts import DecimalMark
from schemas.values import MAX_NUMBER
from service.files.importing.table import Cell, Table, option, quoted
from service.files.importing.unsaved import UNCALCULATED

# A spreadsheet's accounting format shows zero as a dash.
DASHES = frozenset("-\u2013\u2014")
_SPACES = str.maketrans(
    # Full-width forms, then Arabic marks. Python reads the digits of every script.
    {chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
    | {"\u066b": ".", "\u066c": " ", "\u2212": "-"}
    | dict.fromkeys("\u00a0\u202f\u2009\u3000'\u2019", " ")
)
_ERROR = re.compile(r"#[^\W\d_][\w/]+[!?]?|Err:\d+")
_MARKS: dict[DecimalMark, tuple[str, str]] = {"point": (".", ","), "comma": (",", ".")}
_MARKED = re.compile("[.,\uff0e\uff0c\u066b]")
_TWO_DECIMALS = re.compile(r"[0-9.,]*[0-9][.,][0-9]{2}")


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    thousands = rf"[1-9]\d{{0,2}}(?:(?:[{group}]\d{{3}})+|(?: \d{{3}})+)"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if group == "," else ""
    whole = rf"(?:\d+|{thousands}{lakhs})"
    return re.compile(rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")


_PATTERNS = {mark: _pattern(*characters) for mark, characters in _MARKS.items()}


class UnsettledMark(Exception):
    def __init__(self, cell: Cell, detail: str) -> None:
        self.cell, self.detail = cell, detail


def number(cell: Cell, mark: DecimalMark) -> float | None:
    if not isinstance(cell, str):
        return cell
    if cell.isdecimal():
        return float(cell)
    if cell in DASHES:
        return 0.0
    text = cell.translate(_SPACES).strip()
    if text.endswith("-") or (text.startswith("(") and text.endswith(")")):
        text = "-" + text.strip("()-")
    if not _PATTERNS[mark].fullmatch(text):
        return None
    decimal, group = _MARKS[mark]
    return float(text.replace(group, "").replace(" ", "").replace(decimal, "."))


def is_number(cell: Cell) -> bool:
    return number(cell, "point") is not None or number(cell, "comma") is not None


def is_error(cell: Cell) -> bool:
    """A spreadsheet's error, in any of its languages."""
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell)) and (cell.isupper() or cell[0] == "E")


def unreadable(cell: Cell, expected: str) -> str:
    if cell == UNCALCULATED:
        return (
            "a formula with no saved value, as it was never calculated; open the workbook and save it again"
        )
    return f"expected {expected}, got {quoted(cell)}"


def quantity(cell: Cell, mark: DecimalMark | None) -> float:
    value = number(cell, mark or "point")
    if value is None:
        hint = f", which does not fit a decimal {mark}; see {option('decimal')}" if is_number(cell) else ""
        raise ValueError(unreadable(cell, "a quantity") + hint)
    if not abs(value) <= MAX_NUMBER:
        raise ValueError(f"{quoted(cell)} is out of range; expected a number up to {MAX_NUMBER:g}")
    return value + 0.0


def settle_mark(
    cells: Collection[Cell], table: Table, others: Callable[[], Iterable[Cell]]
) -> DecimalMark | None:
    """The only mark that fits the quantities, or else the file's other numbers, or else its format."""
    marked = [cell for cell in cells if isinstance(cell, str) and _MARKED.search(cell)]
    proofs = _proofs(marked)
    if len(proofs) == 2:
        detail = f"{quoted(proofs['comma'])} has a decimal comma, but {quoted(proofs['point'])} has a point"
        raise UnsettledMark(max(proofs.values(), key=marked.index), f"{detail}; use one mark throughout")
    if proofs:
        return next(iter(proofs))
    doubtful = [cell for cell in marked if is_number(cell)]
    if not doubtful:
        return None
    proofs = _proofs({each for each in others() if isinstance(each, str) and _TWO_DECIMALS.fullmatch(each)})
    if len(proofs) == 1:
        return next(iter(proofs))
    if table.format == "json" and not any("," in cell for cell in doubtful):
        return "point"
    if table.separator == "," and _only_a_point_is_consistent(doubtful, cells):
        table.warnings.append(f"{quoted(doubtful[0])} was read as {number(doubtful[0], 'point'):g}.")
        return "point"
    cell = doubtful[0]
    readings = " or ".join(f"{number(cell, mark):g} (decimal {mark})" for mark in _MARKS)
    raise UnsettledMark(cell, f"{quoted(cell)} is {readings}; set {option('decimal')} to point or comma")


def _proofs(cells: Iterable[str]) -> dict[DecimalMark, str]:
    proofs: dict[DecimalMark, str] = {}
    for cell in cells:
        text = cell.translate(_SPACES).strip().strip("()-")
        point, comma = _PATTERNS["point"].fullmatch(text), _PATTERNS["comma"].fullmatch(text)
        if bool(point) != bool(comma):
            proofs.setdefault("point" if point else "comma", cell)
    return proofs


def _only_a_point_is_consistent(doubtful: list[str], cells: Collection[Cell]) -> bool:
    """No number format writes both 1,200 for 1.2 and a bare 980, nor 1.234 for 1234 and a bare 1500."""
    bare = [float(cell) for cell in cells if isinstance(cell, str) and cell.isdecimal()]
    has_padding = any(cell.endswith("0") for cell in doubtful)
    if all("," in cell for cell in doubtful):
        return has_padding and any(bare)
    return all("." in cell for cell in doubtful) and not has_padding and max(bare, default=0) >= 1000

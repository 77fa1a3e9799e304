"""Run as a process of its own: a workbook on standard input, its cells as JSON on standard output.

The reader allocates the whole rectangle between a sheet's corners, and aborts when it cannot. A process
with a memory limit contains that for every format.
"""

import io
import json
import resource
import sys
from contextlib import suppress
from datetime import date
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from service.files.importing.binary_workbook import Marks, unsaved_cells
from service.files.importing.unsaved import with_unsaved_as_text

MAX_ROWS = 1_100_000
MAX_CELLS = 12_000_000
MAX_UNPACKED_BYTES = 256 * 1024**2
MAX_SECONDS = 25  # of the processor, so that a busy machine is not taken for a large file
TOO_LARGE = 3
_MAX_MEMORY_BYTES = 1024**3
_MAX_TEXT = 1000


def _cell(value: object) -> str | float:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return value.isoformat() if isinstance(value, date) else str(value)[:_MAX_TEXT].strip()


def _rows(sheet: Any, marks: Marks) -> list[list[str | float]]:
    rows = sheet.to_python(skip_empty_area=False)
    for row in rows:
        row[:] = map(_cell, row)
    for (down, across), text in marks.items():
        rows += [[] for _ in range(down + 1 - len(rows))]
        rows[down] += [""] * (across + 1 - len(rows[down]))
        rows[down][across] = text
    # A name merged down several rows belongs to each of them; a merged number must count once.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        if top < len(rows) and left < len(rows[top]) and _is_label(rows[top][left], left):
            for row in rows[top + 1 : bottom + 1]:
                row[left : left + 1] = [rows[top][left]]
    return list(rows)


def _is_label(cell: str | float, column: int) -> bool:
    return column == 0 or (isinstance(cell, str) and not cell.replace(",", "").replace(".", "").isdigit())


def _sheets(data: bytes, wanted: str, hidden: bool) -> dict[str, Any]:
    """Every sheet's name, with the rows and merged ranges of the wanted one, or else of the visible ones."""
    is_archive = data.startswith(b"PK")
    book = CalamineWorkbook.from_filelike(io.BytesIO(with_unsaved_as_text(data) if is_archive else data))
    marks = [] if is_archive else unsaved_cells(data)
    sheets: dict[str, Any] = {}
    cells = 0
    for number, each in enumerate(book.sheets_metadata):
        sheets[each.name] = [], []
        is_named = each.name.strip().casefold() == wanted.strip().casefold()
        is_visible = hidden or each.visible == SheetVisibleEnum.Visible
        if each.typ == SheetTypeEnum.WorkSheet and (is_named if wanted else is_visible):
            sheet = book.get_sheet_by_name(each.name)
            last_row, last_column = sheet.end or (0, 0)
            cells += (last_row + 1) * (last_column + 1)
            if cells > MAX_CELLS or last_row >= MAX_ROWS:
                raise MemoryError
            merged = [(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
            sheets[each.name] = _rows(sheet, marks[number] if number < len(marks) else {}), merged
    return sheets


def main() -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_CPU, (MAX_SECONDS, MAX_SECONDS + 5))
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_AS, (_MAX_MEMORY_BYTES, _MAX_MEMORY_BYTES))
    wanted, hidden = json.loads(sys.stdin.buffer.readline())
    try:
        answer = json.dumps(_sheets(sys.stdin.buffer.read(), wanted, hidden), separators=(",", ":"))
    except MemoryError:
        sys.exit(TOO_LARGE)
    except CalamineError as error:
        sys.exit(TOO_LARGE if "limit exceeded" in str(error) else str(error))
    if len(answer) > MAX_UNPACKED_BYTES // 2:
        sys.exit(TOO_LARGE)
    sys.stdout.write(answer)


if __name__ == "__main__":
    main()

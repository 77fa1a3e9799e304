"""Tables that fit the width of a page: a long horizon is cut into blocks of periods."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from service.files.reporting.figures import NOISE, Series
from service.files.reporting.markup import Child, tag
from service.files.reporting.words import decimals_for, figure, period_parts

# In CSS pixels: what A4 leaves beside the labels, and a bold digit in the widest of the usual fonts.
_ROOM, _DIGIT, _PADDING = 590, 7, 4
_PERIODS_IN_A_BLOCK = (13, 12, 9, 6, 4, 3, 2, 1)
_NOTHING = "\u2013"


@dataclass(frozen=True)
class Line:
    label: str
    cells: Sequence[str]
    total: str = ""
    look: str = ""
    tones: Sequence[str] = ()


# Lines that stay together on a page, perhaps under a name.
Group = tuple[str, Sequence[Line]]


def line_of(
    label: str, values: Series, *, is_level: bool = False, look: str = "", decimals: int | None = None
) -> Line:
    places = decimals_for(values) if decimals is None else decimals
    cells = [figure(each, places) if abs(each) > NOISE else _NOTHING for each in (*values, sum(values))]
    return Line(label, cells[:-1], "" if is_level else cells[-1], look)


def period_tables(periods: Sequence[str], groups: Sequence[Group], corner: str = "") -> Iterator[Element]:
    lines = [line for _, group in groups for line in group]
    has_total = any(each.total for each in lines)
    size = _block_size(len(periods), lines)
    for first in range(0, len(periods), size):
        block = range(first, min(first + size, len(periods)))
        is_last = has_total and block.stop == len(periods)
        headings = [_heading(periods, at, first) for at in block]
        over = tag("small", f"of {len(periods)}") if first else None
        headings += [tag("th", over, "Total", scope="col")] * is_last
        head = tag("thead", tag("tr", tag("th" if corner else "td", corner), headings))
        bodies = [_body(name, group, block, is_last) for name, group in groups]
        yield tag("table.periods" + ".whole" * (len(lines) <= 20), head, bodies)


def _block_size(periods: int, lines: Sequence[Line]) -> int:
    def width(texts: Iterator[str]) -> float:
        return _PADDING + _DIGIT * max(4, *(len(x) - (x.count(",") + x.count(".")) / 2 for x in texts))

    room = _ROOM - width(each.total for each in lines)
    most = max(1, math.floor(room / width(cell for each in lines for cell in each.cells)))
    usual = [each for each in _PERIODS_IN_A_BLOCK if each <= most and (each != 13 or periods % 13 == 0)]
    return periods if periods <= min(most, 13) else usual[0]


def _heading(periods: Sequence[str], at: int, first: int) -> Element:
    part, year = period_parts(periods[at])
    is_new = at == first or year != period_parts(periods[at - 1])[1]
    return tag("th", tag("small", year) if year and is_new else None, part, scope="col")


def _body(name: str, lines: Sequence[Line], block: range, has_total: bool) -> Element:
    rows = (
        [tag("tr.name", tag("th", name, colspan=len(block) + 1 + has_total, scope="rowgroup"))]
        if name
        else []
    )
    for line in lines:
        cells = [tag(f"td.{line.tones[at]}" if line.tones else "td", line.cells[at]) for at in block]
        total = tag("td.total", line.total) if has_total else None
        rows.append(tag(f"tr.{line.look}", tag("th", line.label, scope="row"), cells, total))
    return tag("tbody", rows)


def plain_table(headings: Sequence[str], rows: Sequence[Sequence[Child]], *, look: str = "") -> Element:
    head = tag("thead", tag("tr", [tag("th", each, scope="col") if each else tag("td") for each in headings]))
    body = [
        tag(
            "tr",
            tag("th", row[0], scope="row"),
            [tag("td", x) for x in row[1:]],
        )
        for row in rows
    ]
    return tag(f"table.plain.{look}" + ".whole" * (len(rows) <= 20), head, tag("tbody", body))

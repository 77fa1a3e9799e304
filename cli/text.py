"""Numbers, names and tables for a terminal."""

import math
import re
import sys
from collections.abc import Iterable, Sequence

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """Users' text cannot move the cursor, and cannot fail on a terminal that lacks a character."""
    shown = _CONTROLS.sub(lambda found: repr(found[0])[1:-1], text)
    encoding = sys.stdout.encoding or "utf-8"
    return shown.encode(encoding, errors="backslashreplace").decode(encoding)


def numbers(values: Sequence[float]) -> list[str]:
    """One column: no decimals if all are whole, otherwise two, or more if all are small."""
    largest = max(map(abs, values), default=0)
    if all(float(value).is_integer() for value in values):
        decimals = 0
    else:
        decimals = 2 if largest >= 0.1 else min(12, 2 - math.floor(math.log10(largest)))
    return [f"{value:,.{decimals}f}" for value in values]


def money(value: float) -> str:
    return f"{value:,.2f}" if value == 0 or abs(value) >= 0.1 else f"{value:.3g}"


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]], *, text_columns: int = 1) -> str:
    from tabulate import tabulate

    cells = [[printable(cell) for cell in row] for row in rows]
    align = ["left"] * text_columns + ["right"] * (len(header) - text_columns)
    body = tabulate(cells, [printable(name) for name in header], colalign=align, disable_numparse=True)
    return f"{printable(title)}\n{body}"

"""The docs' tables of fields, from the catalogue. `make docs` runs this, to write them again.

A table follows a comment that names it, such as <!-- catalogue: /products/* --> or <!-- catalogue: costs -->.
"""

import re
from pathlib import Path

from schemas import catalogue

DOCS = Path(__file__).parents[2] / "docs"
TABLE = re.compile(r"<!-- catalogue: (\S+) -->\n(?:\|.*\n)*")


def _table(headings, rows):
    return "".join(f"| {' | '.join(row)} |\n" for row in [headings, ["---"] * len(headings), *rows])


def _default(field):
    if field.required or field.otherwise or field.default is None:
        return "required" if field.required else field.otherwise or "none"
    return f"{field.default:g}" if isinstance(field.default, float) else f"`{str(field.default).lower()}`"


def _field_row(field):
    marks = "*" * field.per_period + " †" * bool(field.lever)
    return [f"`{field.name}`{marks}", field.label, field.unit, _default(field), field.help]


def table(name):
    if name.startswith("/"):
        fields = [
            each for path, each in catalogue.fields().items() if path == f"{name.rstrip('/')}/{each.name}"
        ]
        return _table(["Field", "Called", "Unit", "Default", "Meaning"], map(_field_row, fields))
    entries = getattr(catalogue, name)().items()
    rows = [
        [f"`{key.lstrip('/').replace('/*/', '[].')}`", each.label, each.unit, each.help]
        for key, each in entries
    ]
    return _table(["Name", "Called", "Unit", "Meaning"], rows)


def in_step(page):
    return TABLE.sub(lambda found: f"<!-- catalogue: {found[1]} -->\n{table(found[1])}", page)


if __name__ == "__main__":
    for path in DOCS.glob("*.md"):
        path.write_text(in_step(path.read_text()))

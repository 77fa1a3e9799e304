"""A scenario, which may be a draft with errors, as the rows and columns of its sheets."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from dataclasses import field as attribute
from typing import Any

from schemas import catalogue
from schemas.catalogue import ScenarioField
from schemas.raw import Path, member, name_in
from schemas.values import MAX_NUMBER, Range, given
from service.files.scenarios import layout
from service.files.scenarios.cells import choice_label, spelled
from service.files.scenarios.layout import (
    BY_LABEL,
    BY_PERIOD,
    BY_POSITION,
    DEMAND,
    NONE,
    Kind,
    Sheet,
    label_of,
)
from service.files.scenarios.periods import heading_of, in_order

Written = str | float | None


@dataclass(frozen=True)
class Column:
    heading: str
    field: ScenarioField | None = None  # that every cell beneath it is a value of
    is_key: bool = False
    choices: list[str] | None = None
    is_help: bool = False


@dataclass
class Row:
    cells: list[Written]
    field: ScenarioField | None = None  # that its cells are values of
    is_title: bool = False


@dataclass
class Grid:
    sheet: Sheet
    columns: list[Column]
    rows: list[Row]
    is_used: bool


@dataclass
class _Line:
    keys: list[Written]
    field: ScenarioField
    whole: Written = None
    by_key: dict[str, Written] = attribute(default_factory=dict)
    form: str | None = None


def grids(document: dict[str, Any], labels: list[str]) -> list[Grid]:
    shapes = {"things": _things, "matrix": _matrix, "rows": _rows}
    settings, *others = layout.sheets()
    return [_settings(settings, document), *(shapes[each.shape](each, document, labels) for each in others)]


def things_of(kind: Kind, document: dict[str, Any]) -> Iterator[tuple[list[Written], dict[str, Any], Path]]:
    """Each thing with the keys that say which it is, and its path."""
    if not kind.path:
        yield [], document, ()
        return
    above = kind.parent or layout.kinds()[""]
    steps = above.steps_to(catalogue.fields()[kind.path])
    for keys, owner, path in things_of(above, document):
        for index, thing in enumerate(member(owner, *steps) or ()):
            key = spelled(name_in(thing.get("name")) or "") if kind.naming else index + 1
            yield [*keys, key], thing, (*path, *steps, index)


def _written(field: ScenarioField, value: Any) -> Written:
    if value is None:
        return None
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | dict):
        return ", ".join(map(str, value)) or NONE
    if field.kind in ("text", "choice"):
        return choice_label(field, str(value)) if field.kind == "choice" else spelled(str(value))
    with suppress(ValueError):
        return Range(-MAX_NUMBER).read(value)
    return str(value)


def _whole(field: ScenarioField, value: Any) -> Written:
    """What stands beside the thing itself: its one value, or its default over periods."""
    if field.kind == "list" or layout.may_be_one_number(field):
        entries = value.values() if isinstance(value, dict) else value if isinstance(value, list) else None
        if entries is not None:
            return None if any(each is not None for each in entries) else NONE
    elif field.per_period and isinstance(value, list | dict):
        value = value.get("default") if isinstance(value, dict) else None
    return _written(field, value)


def _beside(field: ScenarioField, value: Any) -> Written:
    """So that a value which is given only by period does not look forgotten."""
    whole = _whole(field, value)
    return (
        BY_PERIOD
        if whole is None and field.per_period and isinstance(value, list | dict) and given(value)
        else whole
    )


def _line(keys: list[Written], field: ScenarioField, value: Any, labels: list[str]) -> _Line:
    line = _Line(
        keys,
        field,
        _whole(field, value) if field.kind != "map" or field.per_period else _written(field, value),
    )
    if isinstance(value, list):
        labels = labels if field.per_period else [str(each + 1) for each in range(len(value))]
        line.by_key = {
            key: _written(field, x) for key, x in zip(labels, value, strict=False) if x is not None
        }
        line.form = BY_POSITION if field.path != DEMAND and (None in value or not value) else None
    elif isinstance(value, dict):
        line.by_key = {
            key: _written(field, x) for key, x in value.items() if key != "default" and x is not None
        }
        looks_like_a_list = line.whole is None and line.by_key.keys() == set(labels)
        line.form = BY_LABEL if looks_like_a_list or not line.by_key else None
    return line


def _key_columns(sheet: Sheet) -> list[Column]:
    columns = [Column(each, is_key=True) for each in sheet.key_headings]
    if sheet.field_heading:
        columns[-1] = Column(sheet.field_heading, None, True, [label_of(each.path) for each in sheet.fields])
    return columns


def _things(sheet: Sheet, document: dict[str, Any], labels: list[str]) -> Grid:
    things = list(things_of(sheet.kind, document))
    cells = {
        each.path: [_beside(each, member(thing, *sheet.kind.steps_to(each))) for _, thing, _ in things]
        for each in sheet.fields
    }
    fields = sorted(sheet.fields, key=lambda each: each.rare and all(x is None for x in cells[each.path]))
    columns = _key_columns(sheet) + [Column(label_of(each.path), each) for each in fields]
    rows = [Row([*keys, *(cells[x.path][n] for x in fields)]) for n, (keys, _, _) in enumerate(things)]
    return Grid(sheet, columns, rows, bool(rows))


def _lines(sheet: Sheet, document: dict[str, Any], labels: list[str]) -> Iterator[_Line]:
    kind = sheet.kind
    steps = [(each, kind.steps_to(each)) for each in sheet.fields]
    for keys, thing, _ in things_of(kind, document):
        for each, path in steps:
            value = member(thing, *path)
            if sheet.name_heading:
                entries = value.items() if isinstance(value, dict) else ()
                yield from (
                    _line([*keys, spelled(name)], each, x, labels) for name, x in entries if x is not None
                )
            elif isinstance(value, list | dict) or each.path == DEMAND:
                yield _line(
                    [*keys, label_of(each.path)] if sheet.field_heading else keys, each, value, labels
                )
            elif not (kind.path or each.rare):
                yield _Line([label_of(each.path)], each)


def _rows(sheet: Sheet, document: dict[str, Any], labels: list[str]) -> Grid:
    lines = list(_lines(sheet, document, labels))
    used = {key for line in lines for key in line.by_key}
    if sheet.across == "positions":
        keys = [str(each + 1) for each in range(max(len(used), 3, *map(int, used)))]
    else:
        keys = [*labels, *in_order(used - set(labels))] if sheet.across else []
    has_form = any(line.form for line in lines)
    headings = [f"After {key}" if sheet.across == "positions" else heading_of(key) for key in keys]
    headings = [layout.VALUE] * sheet.has_value + headings
    only = None if sheet.field_heading else sheet.fields[0]
    columns = _key_columns(sheet) + [Column(each, only) for each in headings]
    columns += [Column(layout.FORM, choices=[BY_POSITION, BY_LABEL])] * has_form
    rows = [
        Row([*x.keys, *[x.whole] * sheet.has_value, *map(x.by_key.get, keys), *[x.form] * has_form], x.field)
        for x in lines
    ]
    return Grid(sheet, columns, rows, bool(rows))


def _matrix(sheet: Sheet, document: dict[str, Any], labels: list[str]) -> Grid:
    field = sheet.fields[0]
    maps = [
        (keys[0], member(x, *sheet.kind.steps_to(field)) or {})
        for keys, x, _ in things_of(sheet.kind, document)
    ]
    products = [name_in(each.get("name")) or "" for each in document.get("products") or ()]
    names = dict.fromkeys([*products, *(name for _, entries in maps for name in entries)])
    columns = _key_columns(sheet) + [Column(str(owner), field) for owner, _ in maps]
    rows = [
        Row([spelled(name), *(_written(field, entries.get(name)) for _, entries in maps)]) for name in names
    ]
    return Grid(sheet, columns, rows, any(entries for _, entries in maps))


def _settings(sheet: Sheet, document: dict[str, Any]) -> Grid:
    """The headings of demand say when the plan starts, and a workbook is always a plan."""
    skipped = (layout.START,) if document.get("kind") else (layout.START, "/kind")
    groups: dict[str, list[Row]] = {}
    for each in sheet.fields:
        if each.path not in skipped:
            section = catalogue.fields().get(
                each.path.rpartition("/")[0], each if each.kind == "map" else None
            )
            more = _setting_rows(each, member(document, *sheet.kind.steps_to(each)))
            groups.setdefault(section.label if section else "The plan", []).extend(more)
    help_columns = [Column(each, is_help=True) for each in ("Unit", "Default", "Help")]
    columns = [Column(sheet.key_headings[0], is_key=True), Column(layout.VALUE), *help_columns]
    rows = [row for title, group in groups.items() for row in (Row([title], is_title=True), *group)]
    return Grid(sheet, columns, rows, True)


def _setting_rows(field: ScenarioField, value: Any) -> Iterator[Row]:
    label = label_of(field.path)
    if field.kind != "map":
        yield Row([label, _beside(field, value), field.unit, default_of(field), help_of(field)], field)
    elif field.names == "criterion":
        for name in dict.fromkeys([*catalogue.criteria(), *(value or ())]):
            known = catalogue.criteria().get(name)
            words = (
                [known.unit, None, f"At {'least' if known.more_is_better else 'most'}: {known.help}"]
                if known
                else []
            )
            yield Row(
                [f"{label}: {choice_label(field, name)}", _written(field, member(value, name)), *words], field
            )
    else:
        for name, each in (value or {}).items():
            yield Row([f"{label}: {name}", _written(field, each), field.unit, None, help_of(field)], field)


def default_of(field: ScenarioField) -> str:
    if field.required or field.otherwise:
        return "required" if field.required else (field.otherwise or "").replace("`", "")
    written = _written(field, field.default)
    return f"{written:g}" if isinstance(written, float) else written or ""


def help_of(field: ScenarioField) -> str:
    if field.kind == "list":
        return f"Type {NONE} if there are none at all. Otherwise they are on the sheet {field.label}"
    if layout.may_be_one_number(field):
        sheet = next(each for each in layout.sheets() if each.name_heading and field in each.fields)
        return f"Measured as productivity is. With several departments, use the sheet {sheet.title}"
    return field.help.replace("`", "")

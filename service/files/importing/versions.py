"""Keeps the rows of one version, forecast name, snapshot or model."""

from schemas.errors import BadInput, fault
from service.files.importing import headings, vocabulary
from service.files.importing.dates import readings
from service.files.importing.layout import Layout
from service.files.importing.quantities import number
from service.files.importing.rows import DataRows
from service.files.importing.table import Cell, folded, listed, option, quoted, text_of

_MOST_VERSIONS = 1000


def keep_one_version(layout: Layout, data: DataRows) -> None:
    """`version` has one name, or several with commas between them when several columns need a choice."""
    columns, asked = layout.columns, layout.columns.options.version
    wanted = {_version_key(part) for part in (asked, *asked.split(","))} if asked else set()
    kept: list[Cell] = [layout.measure] if layout.measure in wanted - {""} else []
    data.version_columns = _version_columns(layout, data, wanted)
    for at in data.version_columns:
        keys = {cell: _version_key(cell) for cell in data.distinct(at)}
        matches = [cell for cell, key in keys.items() if key in wanted]
        if len({keys[cell] for cell in matches or keys}) > 1:
            first = next(iter(keys.values()))
            row = next(row for row, cells in data.rows.items() if keys[cells[at]] != first)
            detail = f"{columns.title(at)} mixes {listed(list(keys))}; choose one with {option('version')}"
            raise columns.refusal(row, at, detail + (f" as well as {quoted(asked)}" if asked else ""))
        kept += (matches or list(keys))[:1]
        for row in [row for row, cells in data.rows.items() if matches and cells[at] not in matches]:
            data.skip(row, "another version")
    if asked and not wanted & set(map(_version_key, kept)):
        has = f"has only {listed(kept)}" if kept else "has no column of versions that holds it"
        raise BadInput([fault((), f"{option('version')} asks for {quoted(asked)}, but the file {has}")])
    data.version = ", ".join(filter(None, map(text_of, kept))) or None
    _skip_blocks_of_money(layout, data)


def _version_columns(layout: Layout, data: DataRows, wanted: set[str]) -> list[int]:
    """Whatever its heading, a column that says 'Forecast' here and 'Actual' there holds versions."""
    columns = layout.columns
    labels = [at for at in layout.other_columns(data.width) if not columns.is_summed_over(at)]
    found = [
        at
        for at in labels
        if at < len(columns.header)
        if headings.is_version(columns.header[at]) or headings.are_key_figures(data.distinct(at))
    ]
    few = [at for at in labels if wanted and len(data.distinct(at)) <= _MOST_VERSIONS]
    holds = {at: wanted & set(map(_version_key, data.distinct(at))) for at in few}
    for key in sorted(wanted - {""}):
        # The version 2 is not to pick the plant 2, or the second row.
        choices = sorted(
            (at for at in holds if key in holds[at]),
            key=lambda at: (
                columns.heading(at) in vocabulary.PARTS,
                len(data.distinct(at)) == 1,
                len(data.distinct(at)),
            ),
        )
        if choices and not set(choices) & set(found):
            found.append(choices[0])
    return found


def _version_key(cell: Cell) -> str:
    """A spreadsheet turns SAP's version 00 into 0, the quantile 0.50 into 0.5, and dates into its own."""
    text = folded(cell)
    if text.isdecimal():
        return text.lstrip("0") or "0"
    if text.startswith(("0.", "0,")) and (value := number(text.replace(",", "."), "point")):
        return repr(value)
    text = text.removesuffix("t00:00:00").removesuffix(" 00:00:00")
    days = {span.first for order, span in readings(text).items() if span.grain == "day"}
    return str(days.pop()) if len(days) == 1 and ":" not in text else text


def _skip_blocks_of_money(layout: Layout, data: DataRows) -> None:
    """Beside a block that is titled as units, one that is titled as revenue is no demand."""
    at = len(layout.columns.header)
    titles = data.distinct(at) if data.width > at and not layout.columns.is_summed_over(at) else []
    money = [title for title in titles if title in vocabulary.MONEY and title not in vocabulary.UNITS]
    if money and all(title in vocabulary.UNITS for title in titles if title not in money) and money != titles:
        rows = [row for row, cells in data.rows.items() if cells[at] in money]
        for row in rows:
            data.skip(row, "another measure")
        layout.columns.table.warnings.append(
            f"The block {listed(money)}, from row {rows[0] + 1}, was not read."
        )

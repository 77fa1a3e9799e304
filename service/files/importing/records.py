"""JSON as a table: the API's own form, and the lists of records that ERPs answer with."""

import json
import re
from collections.abc import Iterator
from typing import Any

from schemas.documents import read_json
from schemas.errors import BadInput, TooLarge, describe, fault
from schemas.forecasts import ForecastBody, ForecastRow
from schemas.inputs import validate
from service.files.importing.table import Cell, Path, Row, Table
from service.files.importing.unpacking import MAX_CELLS

_ENVELOPES = ("d", "results", "value", "data", "result", "records", "items", "message")
_NEXT_PAGE = ("__next", "@odata.nextLink", "odata.nextLink", "hasMore")
# JSON behind a comment or a code fence is refused as JSON, which says more than refusing it as CSV.
_START = re.compile(r'[\s\ufeff]*((//|```).*\n\s*)?(\{|\[\s*([\[\]{"]|$))')

Records = list[tuple[Path, dict[str, Any]]]


def is_json(data: bytes) -> bool:
    return bool(_START.match(data[:4096].decode(json.detect_encoding(data), errors="ignore")))


def record_table(data: bytes) -> Table:
    document, source = _document(data), None
    if rows := _data_frame(document):
        return Table("json", rows, json.detect_encoding(data).removesuffix("-sig"))
    warnings: list[str] = []
    if isinstance(document, dict) and "rows" in document:
        # The rows are read as any table's are, which accepts more spellings and is many times as fast.
        source = validate(ForecastBody, {**document, "rows": []}).source
        records = _records(document["rows"], ("rows",))
        _check_own_fields(records)
    else:
        records = list(_with_children(_records(*_unwrapped(document, warnings))))
    keys = tuple(dict.fromkeys(key for _, record in records for key in record))
    if len(keys) * len(records) > MAX_CELLS:
        raise TooLarge([fault((), f"the rows and their keys make more than {MAX_CELLS:,} cells")])
    rows = [tuple([_cell(record.get(key)) for key in keys]) for _, record in records]
    encoding = json.detect_encoding(data).removesuffix("-sig")
    paths = [(), *(path for path, _ in records)]
    header = tuple(key.encode(errors="backslashreplace").decode() for key in keys)
    is_own = set(header) == ForecastRow.model_fields.keys()
    return Table(
        "json", [header, *rows], encoding, source=source, paths=paths, warnings=warnings, is_own_form=is_own
    )


def _document(data: bytes) -> Any:
    """JSON Lines, with an object on each line, is read as a list."""
    lines = data.strip().splitlines() if re.match(rb"\s*\{[^\n]*\}\s*?\n\s*\{", data[:65_536]) else []
    if lines and all(line.startswith(b"{") and line.rstrip().endswith(b"}") for line in lines if line):
        return read_json(b"[" + b",\n".join(filter(None, lines)) + b"]")
    return read_json(data)


def _data_frame(document: Any) -> list[Row]:
    """The ways in which pandas writes a table: column by column, or its headings apart from its rows."""
    if not isinstance(document, dict) or "rows" in document or not document:
        return []
    members, rows = list(document.values()), document.get("data")
    if (
        isinstance(document.get("columns"), list)
        and isinstance(rows, list)
        and all(isinstance(row, list) for row in rows)
    ):
        index = document.get("index")
        rows = [document["columns"], *rows]
        if isinstance(index, list) and len(index) + 1 == len(rows) and index != list(range(len(index))):
            rows = [[name, *row] for name, row in zip(["", *index], rows, strict=True)]
    elif any(key in document for key in _ENVELOPES if key != "value"):
        return []
    elif all(isinstance(each, dict) and each.keys() == members[0].keys() for each in members):
        rows = [["", *document], *([key, *(each[key] for each in members)] for key in members[0])]
        rows = [row[1:] for row in rows] if next(iter(members[0]), "") == "0" else rows
    elif len(members) > 1 and all(
        isinstance(each, list) and len(each) == len(members[0]) for each in members
    ):
        rows = [list(document), *zip(*members, strict=True)]
    else:
        return []
    is_flat = not any(isinstance(value, dict | list) for row in rows for value in row)
    return [tuple(map(_cell, row)) for row in rows] if is_flat and len(rows) > 1 else []


def _unwrapped(document: Any, warnings: list[str]) -> tuple[Any, Path]:
    path: Path = ()
    while isinstance(document, dict):
        if any(map(document.get, _NEXT_PAGE)):
            warnings.append("This is one page of a longer answer; the later pages were not read.")
        lists = [key for key, value in document.items() if isinstance(value, list)]
        keys = [key for key in _ENVELOPES if isinstance(document.get(key), list | dict)]
        if not keys and len(lists) != 1:
            raise BadInput(
                [fault((*path, "rows"), "missing; expected a list of {product, period, quantity}")]
            )
        key = (keys or lists)[0]
        document, path = document[key], (*path, key)
    return document, path


def _records(entries: Any, path: Path) -> Records:
    if not isinstance(entries, list) or not entries:
        got = "none" if entries == [] else describe(entries)
        raise BadInput([fault(path, f"expected a list of rows, got {got}")])
    for number, entry in enumerate(entries):
        if not isinstance(entry, dict):
            raise BadInput([fault((*path, number), f"expected an object, got {describe(entry)}")])
    return [((*path, number), entry) for number, entry in enumerate(entries)]


def _check_own_fields(records: Records) -> None:
    fields = ForecastRow.model_fields.keys()
    # Rows that use an ERP's keys throughout are matched by heading instead.
    if any(fields <= record.keys() for _, record in records) or records[0][1].keys() <= fields:
        faults = [
            fault((*path, name), "missing; this field is required")
            for path, record in records[:1_000_000]
            if not fields <= record.keys()
            for name in fields
            if name not in record
        ]
        if faults:
            raise BadInput(faults)


def _with_children(records: Records) -> Iterator[tuple[Path, dict[str, Any]]]:
    """An expanded OData record lists its periods under one key; each of them inherits the other keys."""
    cells = 0
    for path, record in records:
        nested = [key for key, value in record.items() if isinstance(value, dict) and "results" in value]
        if len(nested) != 1:
            yield path, record
        elif children := record[nested[0]]["results"]:
            for child_path, child in _records(children, (*path, nested[0], "results")):
                cells += len(record) + len(child)
                if cells > MAX_CELLS:
                    raise TooLarge([fault((), f"the nested rows make more than {MAX_CELLS:,} cells")])
                yield child_path, record | child


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return value.strip() if value.isascii() else value.encode(errors="backslashreplace").decode().strip()
    if type(value) is float:
        return value
    if type(value) is int:
        # A long item code would lose digits as a float.
        return float(value) if abs(value) < 2**53 else str(value)
    # Odoo gives a related record as [id, name].
    if isinstance(value, list) and len(value) == 2 and isinstance(value[1], str):
        return _cell(value[1])
    return "" if value is None else describe(value)

"""JSON as a table: the API's own form, and the lists of records that ERPs answer with."""

import json
import re
from collections.abc import Iterator
from typing import Any

from schemas.documents import read_json
from schemas.errors import BadInput, TooLarge, describe, fault
from schemas.forecasts import ForecastBody, ForecastRow
from schemas.inputs import validate
from service.files.importing.table import Cell, Path, Table
from service.files.importing.unpacking import MAX_CELLS

_ENVELOPES = ("d", "results", "value", "data", "result", "records", "items", "message")
_NEXT_PAGE = ("__next", "@odata.nextLink", "odata.nextLink", "hasMore")
# JSON behind a comment or a code fence is refused as JSON, which says more than refusing it as CSV.
_START = re.compile(r'[\s\ufeff]*((//|```).*\n\s*)?(\{|\[\s*([\[\]{"]|$))')

Records = list[tuple[Path, dict[str, Any]]]


def is_json(data: bytes) -> bool:
    return bool(_START.match(data[:4096].decode(json.detect_encoding(data), errors="ignore")))


def record_table(data: bytes) -> Table:
    document, source = read_json(data), None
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
    return Table("json", [header, *rows], encoding, source=source, paths=paths, warnings=warnings)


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

"""Where an xls file has errors and formulas that were never calculated. See [MS-CFB] and [MS-XLS]."""

import struct
from collections.abc import Iterator, Sequence

from service.files.importing.unsaved import ERRORS, UNCALCULATED

# By row and column, the text to read in place of what the reader gives.
Marks = dict[tuple[int, int], str]
_FORMULA, _END, _SHEET, _UNCALCULATED_SHEET, _BOOLEAN_OR_ERROR, _BEGIN = 0x06, 0x0A, 0x85, 0x5E, 0x205, 0x809
_ERROR_RESULT, _EMPTY_RESULT = 2, 3
_EMPTY_TEXT_TOKENS = (b"\x17\x00\x00", b"\x17\x00\x01")
_SMALL_STREAM, _SMALL_SECTOR = 4096, 64


def unsaved_cells(data: bytes) -> list[Marks]:
    """For each sheet, in the workbook's order."""
    stream = _workbook_stream(data)
    starts = [struct.unpack_from("<I", body)[0] for kind, body in _records(stream, 0) if kind == _SHEET]
    return [_marks(stream, start) for start in starts]


def _marks(stream: bytes, start: int) -> Marks:
    marks: Marks = {}
    placeholders: Marks = {}
    is_stale = has_values = False
    for kind, body in _records(stream, start):
        is_stale |= kind == _UNCALCULATED_SHEET
        if kind == _BOOLEAN_OR_ERROR and body[7]:
            marks[struct.unpack_from("<HH", body)] = ERRORS.get(body[6], "#VALUE!")
        elif kind == _FORMULA:
            place, result = struct.unpack_from("<HH", body), body[6:14]
            special = result[0] if result[6:] == b"\xff\xff" else None
            if special == _ERROR_RESULT:
                marks[place] = ERRORS.get(result[2], "#VALUE!")
            elif special == _EMPTY_RESULT and any(token in body[22:] for token in _EMPTY_TEXT_TOKENS):
                continue
            # A program that cannot calculate saves empty text, or 0 with a flag that asks for calculation.
            elif special == _EMPTY_RESULT or (result == bytes(8) and (is_stale or body[14] & 2)):
                placeholders[place] = UNCALCULATED
            else:
                has_values = True
    return marks if has_values else marks | placeholders


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """To the end of the sheet that begins here; a chart within it has a beginning and an end of its own."""
    depth = 0
    while at + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        yield kind, stream[at + 4 : at + 4 + length]
        at += 4 + length


def _workbook_stream(data: bytes) -> bytes:
    """A compound file is a small file system, in which a table gives each sector's successor."""
    size = 1 << struct.unpack_from("<H", data, 30)[0]
    directory_at, _, _, small_table_at, _, more_at = struct.unpack_from("<6I", data, 48)
    sectors, table_at = data[size:], list(_numbers(data[76:512]))
    for _ in range(len(sectors) // size):
        if (more_at + 1) * size > len(sectors):
            break
        *more, more_at = _numbers(sectors[more_at * size : (more_at + 1) * size])
        table_at += more
    table = _numbers(b"".join(sectors[at * size : (at + 1) * size] for at in table_at))
    directory = _chain(sectors, size, table, directory_at)
    for entry in (directory[at : at + 128] for at in range(0, len(directory), 128)):
        if entry[:64].decode("utf-16-le", "replace").partition("\0")[0].lower() in ("workbook", "book"):
            start, length = struct.unpack_from("<II", entry, 116)
            if length >= _SMALL_STREAM:
                return _chain(sectors, size, table, start)[:length]
            small = _chain(sectors, size, table, struct.unpack_from("<I", directory, 116)[0])
            return _chain(
                small, _SMALL_SECTOR, _numbers(_chain(sectors, size, table, small_table_at)), start
            )[:length]
    return b""


def _numbers(data: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)


def _chain(sectors: bytes, size: int, table: Sequence[int], at: int) -> bytes:
    parts: dict[int, bytes] = {}
    while at < len(table) and at not in parts:
        parts[at] = sectors[at * size : (at + 1) * size]
        at = table[at]
    return b"".join(parts.values())

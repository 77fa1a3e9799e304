"""CSV and its relatives: which encoding, and which separator."""

import codecs
import csv
import io
import json
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from schemas.errors import TooLarge, Unreadable, fault
from schemas.forecasts import ImportOptions
from service.files.importing.markup import is_markup, markup_tables
from service.files.importing.table import Row, Table, option
from service.files.importing.unpacking import MAX_CELLS, MAX_ROWS

_SEPARATORS = "\t;|,\uff0c"
_DECLARED_SEPARATOR = re.compile(r'"?sep=([^\r\n])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "iso8859-2", "iso8859-15"),
    *("cp850", "cp852", "cp866", "mac-roman", "cp932", "gb18030", "cp950", "cp949"),
)
_SAMPLE = 65_536


def delimited_tables(data: bytes, options: ImportOptions, is_known: Callable[[str], bool]) -> Iterator[Table]:
    """The text split by each separator that it has, the likeliest first."""
    encoding = options.encoding
    if data.startswith(_MARKS) or not encoding:
        encoding = _detect_encoding(data, is_known)
    text = _decode(data, encoding)
    if is_markup(text):
        yield from markup_tables(text, encoding.removesuffix("-sig"), options.sheet)
        return
    declared = _DECLARED_SEPARATOR.match(text)
    for separator in [declared[1]] if declared and declared[1] != '"' else _likely_separators(text):
        yield Table("csv", _split(text, separator), encoding.removesuffix("-sig"), separator)


def _detect_encoding(data: bytes, is_known: Callable[[str], bool]) -> str:
    """Legacy code pages cannot be told apart by their bytes, so the one that spells known names wins."""
    encoding = json.detect_encoding(data)
    if encoding != "utf-8":
        return encoding
    with suppress(UnicodeDecodeError):
        data.decode()
        return encoding
    fields = (found[0] for found in re.finditer(rb'[^,;\t"\r\n<>]+', data[: 64 * _SAMPLE]))
    foreign = list(islice(dict.fromkeys(each for each in fields if not each.isascii()), 500))

    def recognized(code_page: str) -> int:
        texts = (each[:400].decode(code_page, errors="replace") for each in foreign)
        return sum(is_known(part) for text in texts for part in text.split("|"))

    for code_page in sorted(_CODE_PAGES, key=recognized, reverse=True):
        with suppress(UnicodeDecodeError):
            data.decode(code_page)
            return code_page
    return encoding


def _decode(data: bytes, encoding: str) -> str:
    try:
        # DOS programs end a file with Ctrl-Z.
        text = data.decode(encoding).lstrip("\ufeff").rstrip("\x1a\0")
    except UnicodeError:
        detail = f"not {encoding} text; save it as UTF-8, or set {option('encoding')}"
        raise Unreadable([fault((), detail)]) from None
    if "\0" in text:
        raise Unreadable([fault((), "neither text nor a workbook; expected CSV, JSON or xlsx")])
    if not text.strip():
        raise Unreadable([fault((), "empty; expected a forecast as CSV, JSON or xlsx")])
    return text


def _likely_separators(text: str) -> list[str]:
    lines = re.sub(r'"[^"]*"', "", text[:_SAMPLE]).splitlines()
    counts = {each: sum(each in line for line in lines) for each in _SEPARATORS}
    return sorted(filter(counts.__getitem__, counts), key=lambda each: -counts[each]) or [","]


class _Cleaned(dict[str, str]):
    """Equal cells share one string, which halves the memory that a long file takes."""

    def __missing__(self, raw: str) -> str:
        text = raw.strip()
        # ="007" is how exports keep a spreadsheet from dropping zeros.
        self[raw] = text = text[2:-1].strip() if text.startswith('="') and text.endswith('"') else text
        return text


def _split(text: str, separator: str) -> list[Row]:
    if text.count(separator) > MAX_CELLS or max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        raise TooLarge([fault((), f"more than {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")])
    clean, ended = _Cleaned().__getitem__, "\0"
    # The added line is a row of its own unless an open quote swallows it.
    lines = io.StringIO(f"{text}\n{ended}" if text[-1] not in "\r\n" else text + ended, newline="")
    rows: list[Row] = []
    with suppress(csv.Error):
        for cells in csv.reader(lines, delimiter=separator, skipinitialspace=separator != " "):
            rows.append(tuple(map(clean, cells)))
        if rows.pop() == (ended,):
            return rows
    raise Unreadable([fault((), f"row {len(rows) + 1}: a quote is never closed, or a cell is far too long")])

"""Workbook cells that hold an error, or a formula that was never calculated.

The workbook reader gives both as a blank or a zero, which would change a sum without a word. Archives are
rewritten so that such cells are text. For xls, see `binary_workbook`.
"""

import io
import re
import struct
import zipfile
from collections.abc import Callable, Iterator

UNCALCULATED = "#UNCALCULATED"
# A formula's 0 that may be a placeholder, in a workbook whose other formulas have values.
DOUBTFUL_ZERO = "#DOUBTFUL_ZERO"
ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}

_XLSX_FORMULA = re.compile(
    rb"<(?P<tag>(?P<prefix>\w+:|)c)(?P<attributes>(?:\s[^<>]*)?)(?<!/)>\s*<(?:\w+:)?f\b[^<>]*?(?:/>|>[^<]*</(?:\w+:)?f>)\s*"
    rb"(?P<saved><(?:\w+:)?v\b[^<>]*?(?:/>|>(?P<value>[^<]*)</(?:\w+:)?v>))?\s*</(?P=tag)>"
)
_XLSX_TYPE = re.compile(rb"""\st=["'](\w+)["']""")
_XLSX_ERROR = re.compile(rb"""(?<=\s)t=["']e["']""")
_RECALCULATE = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_ODS_CELL = re.compile(
    rb"""<table:table-cell(?P<attributes>(?:\s+[\w:-]+=(?:"[^"]*"|'[^']*'))*)\s*(?:/>|>(?P<content>.*?)</table:table-cell>)""",
    re.DOTALL,
)
_ODS_VALUE = re.compile(
    rb"""\s(office:(value-type|value|string-value)|calcext:value-type)=("[^"]*"|'[^']*')"""
)
_ODS_ERROR = re.compile(rb">\s*(#[A-Z/0]{3,}[!?]?|Err:\d+)\s*<")
# The records of xlsb.
_ERROR, _TEXT, _NUMBER_FORMULA, _ERROR_FORMULA, _CALCULATION = 3, 6, 9, 11, 157


def with_unsaved_as_text(data: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        sheets = [name for name in names if "worksheets/" in name and name.endswith((".xml", ".bin"))]
        rewrite: Callable[[bytes, bool], bytes]
        if "content.xml" in names:
            sheets, rewrite, is_stale = ["content.xml"], _ods_content, False
        elif "xl/workbook.bin" in names:
            settings = [
                body for kind, body, _ in _records(archive.read("xl/workbook.bin")) if kind == _CALCULATION
            ]
            rewrite, is_stale = _xlsb_sheet, any(len(body) > 24 and body[24] & 1 for body in settings)
        else:
            books = [archive.read(name) for name in names if name.endswith("workbook.xml")]
            rewrite, is_stale = _xlsx_sheet, any(map(_RECALCULATE.search, books))
        changed = {}
        for name in sheets:
            part = archive.read(name)
            if (rewritten := rewrite(part, is_stale)) != part:
                changed[name] = rewritten
        if not changed:
            return data
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w") as copy:
            for name in names:
                copy.writestr(name, changed.get(name) or archive.read(name))
    return file.getvalue()


def _xlsx_sheet(part: bytes, is_stale: bool) -> bytes:
    """A program that cannot calculate saves nothing, or saves 0 and asks for a calculation on opening."""
    part = _XLSX_ERROR.sub(b't="str"', part) if b't="e"' in part or b"t='e'" in part else part
    if not re.search(rb"[<:]f[\s/>]", part):
        return part
    has_values = any(each["value"] not in (None, b"", b"0") for each in _XLSX_FORMULA.finditer(part))

    def rewritten(cell: re.Match[bytes]) -> bytes:
        kind = _XLSX_TYPE.search(cell["attributes"])
        is_empty_text = cell["saved"] and kind and kind[1] == b"str"
        is_placeholder = is_stale and cell["value"] == b"0"
        if not is_placeholder and (cell["value"] or is_empty_text):
            return cell[0]
        text = DOUBTFUL_ZERO if is_placeholder and has_values else UNCALCULATED
        tag, prefix, attributes = cell["tag"], cell["prefix"], _XLSX_TYPE.sub(b"", cell["attributes"])
        return b'<%s%s t="str"><%sv>%s</%sv></%s>' % (tag, attributes, prefix, text.encode(), prefix, tag)

    return _XLSX_FORMULA.sub(rewritten, part)


def _ods_content(part: bytes, is_stale: bool) -> bytes:
    """A calculated formula has its result as text too, if only an empty paragraph."""

    def rewritten(cell: re.Match[bytes]) -> bytes:
        attributes, content = cell["attributes"], cell["content"] or b""
        is_formula, is_error = b"table:formula=" in attributes, b'value-type="error"' in attributes
        if not (is_formula or is_error):
            return cell[0]
        if (error := _ODS_ERROR.search(content)) or is_error:
            text = error[1] if error else b"#VALUE!"
        elif b"<text:p" in content or re.search(rb"""office:(\w+-)?value=["'](?!0?["'])""", attributes):
            return cell[0]
        else:
            text = UNCALCULATED.encode()
        kept = _ODS_VALUE.sub(b"", attributes)
        return b'<table:table-cell%s office:value-type="string"><text:p>%s</text:p></table:table-cell>' % (
            kept,
            text,
        )

    return _ODS_CELL.sub(rewritten, part) if b"table:formula=" in part or b'"error"' in part else part


def _xlsb_sheet(part: bytes, is_stale: bool) -> bytes:
    """A cell's record begins with its column and style, in 8 bytes, and then has its value."""
    zero = bytes(8)
    formulas = (body[8:16] for kind, body, _ in _records(part) if kind == _NUMBER_FORMULA)
    placeholder = DOUBTFUL_ZERO if is_stale and any(each != zero for each in formulas) else UNCALCULATED
    result = bytearray()
    for kind, body, whole in _records(part):
        if kind in (_ERROR, _ERROR_FORMULA) and len(body) > 8:
            text = ERRORS.get(body[8], "#VALUE!")
        elif kind == _NUMBER_FORMULA and is_stale and body[8:16] == zero:
            text = placeholder
        else:
            result += whole
            continue
        body = body[:8] + struct.pack("<I", len(text)) + text.encode("utf-16-le")
        result += bytes([_TEXT, len(body)]) + body
    return bytes(result)


def _records(part: bytes) -> Iterator[tuple[int, bytes, bytes]]:
    """Each record's kind, its body, and all of it. Kind and length take seven bits from each byte."""
    at = 0
    while at < len(part):
        start, numbers = at, []
        for _ in range(2):
            value = shift = 0
            while at < len(part) and shift < 28:
                value, shift, at = value | (part[at] & 127) << shift, shift + 7, at + 1
                if part[at - 1] < 128:
                    break
            numbers.append(value)
        kind, length = numbers
        yield kind, part[at : at + length], part[start : at + length]
        at += length

"""Spreadsheet files as tables, one for each sheet."""

import io
import json
import os
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

from schemas.errors import BadInput, TooLarge, Unreadable, fault
from schemas.forecasts import FileFormat
from service.files.importing import unpacking
from service.files.importing.table import Cell, Table, column_letters, listed, option, quoted
from service.files.importing.unsaved import DOUBTFUL_ZERO

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_LONGEST_WAIT_SECONDS = 4 * unpacking.MAX_SECONDS
_OVERLOADED = "the machine had too little time or memory to spare for the workbook; try again"
_UNREADABLE = "not a workbook that can be read; it may be damaged or have a password. Save it as xlsx or CSV"
_TOO_LARGE = (
    f"the workbook unpacks to more than {unpacking.MAX_UNPACKED_BYTES // 1024**2} MB or "
    f"{unpacking.MAX_CELLS:,} cells; delete stray cells far from the table, or save the sheet as CSV"
)


class Overloaded(BadInput):
    """The file may be sound: it could not be read just now."""


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def workbook_tables(data: bytes, sheet: str | None, *, hidden: bool = False) -> list[Table]:
    """The named sheet, or else the visible ones, and with `hidden` the others too."""
    kind = _archive_format(data) if data.startswith(_ZIP) else "xls"
    sheets = json.loads(_unpacked(data, sheet or "", hidden))
    tables = [_table(kind, name, rows, merged) for name, (rows, merged) in sheets.items() if rows]
    if not tables:
        which = f"called {quoted(sheet)}" if sheet else "that is visible"
        detail = f"no sheet {which} has cells; set {option('sheet')} to one of {listed(list(sheets))}"
        raise BadInput([fault((), detail)])
    return tables


def _table(kind: FileFormat, name: str, rows: list[list[Cell]], merged: list[list[int]]) -> Table:
    warnings, doubtful = [], []
    for number, row in enumerate(rows):
        if DOUBTFUL_ZERO in row:
            doubtful += [
                f"{column_letters(at)}{number + 1}" for at, cell in enumerate(row) if cell == DOUBTFUL_ZERO
            ]
            row[:] = [0.0 if cell == DOUBTFUL_ZERO else cell for cell in row]
    if doubtful:
        warnings.append(
            f"The formulas in {listed(doubtful)} were read as their saved 0, but may never have been "
            "calculated; "
            "open the workbook and save it again."
        )
    ranges = [(top, left, bottom, right) for top, left, bottom, right in merged]
    return Table(kind, list(map(tuple, rows)), sheet=name, warnings=warnings, merged=ranges)


def _archive_format(data: bytes) -> FileFormat:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            sizes = {each.filename: each.file_size for each in archive.infolist()}
    except (zipfile.BadZipFile, ValueError, NotImplementedError):  # The last: an unknown zip version.
        raise Unreadable([fault((), _UNREADABLE)]) from None
    if sum(sizes.values()) > unpacking.MAX_UNPACKED_BYTES:
        raise TooLarge([fault((), _TOO_LARGE)])
    return "ods" if "content.xml" in sizes else "xlsb" if "xl/workbook.bin" in sizes else "xlsx"


def _unpacked(data: bytes, sheet: str, hidden: bool) -> bytes:
    request = json.dumps([sheet, hidden]).encode() + b"\n" + data
    command = [sys.executable, "-P", "-m", unpacking.__name__]
    paths = [str(Path(__file__).parents[3]), *filter(None, [os.environ.get("PYTHONPATH")])]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
    try:
        run = subprocess.run(
            command, input=request, capture_output=True, timeout=_LONGEST_WAIT_SECONDS, env=environment
        )
    except subprocess.TimeoutExpired:
        raise Overloaded([fault((), _OVERLOADED)]) from None
    if run.returncode == -signal.SIGKILL:
        raise Overloaded([fault((), _OVERLOADED)])
    if run.returncode == -signal.SIGXCPU:
        detail = f"the workbook takes more than {unpacking.MAX_SECONDS} s to read; save the sheet as CSV"
        raise TooLarge([fault((), detail)])
    if run.returncode == unpacking.TOO_LARGE or run.returncode < 0:
        raise TooLarge([fault((), _TOO_LARGE)])
    if run.returncode:
        raise Unreadable([fault((), _UNREADABLE)])
    return run.stdout

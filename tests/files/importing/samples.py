import io
import json
from datetime import date
from pathlib import Path

import pytest
from xlsxwriter import Workbook

from schemas.errors import BadInput
from schemas.forecasts import ImportOptions
from service.files.importing.forecast import read_forecast

FILES = Path(__file__).parent / "files"
SCENARIO = json.loads((FILES / "scenario.json").read_text())
TWO_MONTHS = {"Pumps": {"2027-01": 10, "2027-02": 20}, "Valves": {"2027-01": 30, "2027-02": 40}}


def read(content, products=("Pumps", "Valves"), bucket="month", item_map=None, **options):
    text = json.dumps(content) if isinstance(content, list | dict) else content
    data = text.encode() if isinstance(text, str) else text
    return read_forecast(data, products, bucket, ImportOptions(**options), item_map or {})


def refusal(content, **arguments):
    with pytest.raises(BadInput) as raised:
        read(content, **arguments)
    return "\n".join(f"{each.pointer} {each.detail}".strip() for each in raised.value.faults)


def pumps(periods, quantities=None, separator=";"):
    """A long file. By default the quantities are 1, 2, 3..."""
    rows = zip(periods, quantities or range(1, len(periods) + 1), strict=True)
    lines = [("product", "period", "quantity"), *(("Pumps", *row) for row in rows)]
    return "\n".join(separator.join(map(str, line)) for line in lines)


def workbook(change=None, **sheets):
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        as_date = book.add_format({"num_format": "mmm-yy"})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                for column, cell in enumerate(row):
                    sheet.write(number, column, cell, as_date if isinstance(cell, date) else None)
        if change:
            change(*book.worksheets())
    return file.getvalue()

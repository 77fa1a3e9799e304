"""Workbooks as lists of rows, to edit as a planner would."""

import io
import json
from functools import cache
from pathlib import Path

from xlsxwriter import Workbook

from schemas.errors import BadInput
from service.files.importing.table import Table
from service.files.scenarios.documents import every_table, read_tables
from service.files.scenarios.writing import scenario_workbook

FILES = Path(__file__).with_name("files")
LEEDS = json.loads((FILES / "leeds.json").read_text())


@cache
def _leeds_tables():
    return every_table(scenario_workbook(LEEDS))


class Book(dict):
    """Rows by sheet."""

    @classmethod
    def of_leeds(cls):
        return cls({each.sheet: [list(row) for row in each.rows] for each in _leeds_tables()})

    def put(self, sheet, label, heading, value):
        """Into the row that begins with the label, beneath the heading."""
        row = next(each for each in self[sheet][3:] if each[0] == label)
        row[self[sheet][3].index(heading)] = value
        return self

    def add(self, sheet, cells):
        headings = self[sheet][3]
        headings += [each for each in cells if each not in headings]
        self[sheet].append([cells.get(each, "") for each in headings])
        return self

    def tables(self):
        def typed(row):
            return tuple(float(each) if isinstance(each, int) else each for each in row)

        return [Table("xlsx", [typed(row) for row in rows], sheet=name) for name, rows in self.items()]

    def read(self):
        return read_tables(self.tables())

    def refusal(self):
        try:
            self.read().problem()
        except BadInput as error:
            return " | ".join(each.detail for each in error.faults)
        raise AssertionError("it was not refused")

    def saved(self, change=lambda book: None):
        file = io.BytesIO()
        with Workbook(file, {"in_memory": True, "default_date_format": "mmm-yy"}) as book:
            for name, rows in self.items():
                sheet = book.add_worksheet(name)
                for number, row in enumerate(rows):
                    sheet.write_row(number, 0, row)
            change(book)
        return file.getvalue()

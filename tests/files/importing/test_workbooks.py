import io
import zipfile
from datetime import date

import pytest

from schemas.errors import TooLarge, Unreadable
from service.files.importing.workbooks import workbook_tables
from tests.files.importing.samples import TWO_MONTHS, read, refusal, workbook

JANUARY, FEBRUARY = date(2027, 1, 1), date(2027, 2, 1)
WIDE = [["Plan"], [], ["Item", JANUARY, FEBRUARY], ["Pumps", 10, 20], ["Valves", 30, 40]]


def test_the_sheet_with_a_forecast_is_found():
    forecast = read(workbook(Notes=[["Ask Ann"]], Plan=WIDE))
    assert (forecast.quantities, forecast.report.sheet, forecast.report.format) == (
        TWO_MONTHS,
        "Plan",
        "xlsx",
    )


def test_two_forecasts_need_a_choice():
    data = workbook(Old=[*WIDE[:3], ["Pumps", 1, 2]], New=WIDE)
    assert "--sheet" in refusal(data)
    assert read(data, sheet="new").quantities == TWO_MONTHS
    assert "one of 'Old', 'New'" in refusal(data, sheet="Newer")


def test_numeric_codes_serial_dates_and_merged_names():
    rows = [["Item", "Date", "Qty"], ["", 46388, 1.234], ["", 46419, 2]]
    data = workbook(lambda sheet: sheet.merge_range("A2:A3", 1001, None), Plan=rows)
    assert read(data, ["1001", "1002"]).quantities == {"1001": {"2027-01": 1.234, "2027-02": 2}}


def test_hidden_sheets_and_merged_ranges_are_given_on_request():
    data = workbook(lambda plan, old: (old.hide(), plan.merge_range("A1:C1", "Plan")), Plan=WIDE, Old=WIDE)
    assert [each.sheet for each in workbook_tables(data, None)] == ["Plan"]
    tables = workbook_tables(data, None, hidden=True)
    assert [(each.sheet, each.merged) for each in tables] == [("Plan", [(0, 0, 0, 2)]), ("Old", [])]


def test_an_error_cell_is_not_a_blank():
    data = workbook(lambda sheet: sheet.write_formula("C4", "=NA()", None, "#N/A"), Plan=WIDE)
    assert refusal(data) == "sheet 'Plan', row 4, column C: expected a quantity, got '#N/A'"


def test_a_cell_in_the_far_corner_is_refused():
    with pytest.raises(TooLarge):
        read(workbook(lambda sheet: sheet.write("XFD1048576", 1), Plan=WIDE))


def test_an_archive_that_unpacks_too_far_is_refused():
    file = io.BytesIO()
    archive = zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1)
    with archive, archive.open("xl/sharedStrings.xml", "w") as part:
        for _ in range(257):
            part.write(bytes(1024**2))
    with pytest.raises(TooLarge):
        read(file.getvalue())


@pytest.mark.parametrize(
    "data", [workbook(Plan=WIDE)[:900], b"\xd0\xcf\x11\xe0" + bytes(600)], ids=["xlsx", "xls"]
)
def test_a_damaged_workbook_is_refused(data):
    with pytest.raises(Unreadable):
        read(data)


def test_an_archive_of_an_unknown_zip_version_is_refused():
    entry, data = zipfile.ZipInfo("xl/workbook.xml"), io.BytesIO()
    entry.extract_version = 99
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr(entry, "")
    with pytest.raises(Unreadable):
        read(data.getvalue())

import json

from tests.files.scenarios.books import FILES, LEEDS, Book
from tests.support.processes import mcapp


def test_a_scenario_goes_to_a_workbook_and_back(tmp_path):
    assert mcapp("convert", FILES / "leeds.json", tmp_path / "leeds.xlsx").returncode == 0
    assert json.loads(mcapp("convert", tmp_path / "leeds.xlsx", "-").stdout) == LEEDS


def test_the_template_is_solved_and_never_overwrites(tmp_path):
    mcapp("template", tmp_path / "plant.xlsx")
    assert json.loads(mcapp("solve", "--json", tmp_path / "plant.xlsx").stdout)["status"] == "optimal"
    assert mcapp("template", tmp_path / "plant.xlsx").returncode == 2


def test_faults_and_warnings_name_their_sheet(tmp_path):
    book = Book(Book.of_leeds().put("Demand", "Valves", "2027-02", -5), Scratch=[[1]])
    (tmp_path / "plant.xlsx").write_bytes(book.saved())
    run = mcapp("solve", tmp_path / "plant.xlsx")
    assert run.returncode == 2
    assert "warning: Sheet 'Scratch'" in run.stderr
    assert "sheet 'Demand', cell C6: expected a number" in run.stderr

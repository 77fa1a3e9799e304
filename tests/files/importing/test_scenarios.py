import json

import pytest
from click.testing import CliRunner

from cli.forecast_options import FLAGS
from cli.main import main
from schemas.errors import BadInput
from schemas.forecasts import ImportOptions
from service.files.importing.families import families_in
from service.files.importing.forecast import with_forecast
from tests.files.importing.samples import FILES, SCENARIO, read
from tests.support.scenarios import ROOT

BARE = {
    **SCENARIO,
    "start": "2001-01",
    "products": [{key: each[key] for key in each if key != "demand"} for each in SCENARIO["products"]],
}
GOOD = sorted(each.name for each in FILES.iterdir() if not each.name.startswith(("refuse", "scenario")))


def solve(*arguments, scenario=BARE):
    return CliRunner().invoke(main, ["solve", "-", "--json", *map(str, arguments)], json.dumps(scenario))


@pytest.mark.parametrize("name", GOOD)
def test_every_sample_gives_the_scenario(name):
    assert with_forecast(BARE, (FILES / name).read_bytes(), ImportOptions())[0] == SCENARIO


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("refuse-missing-month.csv", "no quantity for 'Pumps' in '2027-03'"),
        ("refuse-unknown-product.csv", "row 8, column A: unknown product 'Vavles'; did you mean 'Valves'?"),
    ],
)
def test_a_bad_forecast_is_reported_under_its_own_name(name, message):
    run = solve("--forecast", FILES / name)
    assert (run.exit_code, run.stdout) == (2, "")
    assert run.stderr.startswith(f"{FILES / name}: {message}")


def test_the_report_says_what_was_read():
    report = read((FILES / "semicolons-decimal-commas.csv").read_bytes()).report
    assert (report.encoding, report.separator, report.date_order, report.decimal) == (
        "cp1252",
        ";",
        "dmy",
        "comma",
    )
    assert report.columns == {
        "product": "Item No.",
        "period": "Forecast Date",
        "quantity": "Forecast Quantity",
    }
    assert (report.rows_read, report.last_period, report.total_quantity) == (12, "2027-06", 10_030.5)


@pytest.mark.parametrize(
    ("document", "pointer"),
    [([], ""), ({**BARE, "bucket": []}, "/bucket"), ({**BARE, "products": 3}, "/products")],
)
def test_a_broken_scenario_keeps_its_own_faults(document, pointer):
    with pytest.raises(BadInput) as raised:
        with_forecast(document, b"", ImportOptions())
    assert [each.pointer for each in raised.value.faults] == [pointer]


def test_solve_takes_the_flags(tmp_path):
    (tmp_path / "items.json").write_text('{"P1": "Pumps"}')
    (tmp_path / "forecast").write_text("item;date;qty\nP1;03/04/2027;1.200\nValves;03/04/2027;5")
    flags = ["--item-map", tmp_path / "items.json", "--date-order", "dmy", "--decimal", "comma"]
    run = solve("--forecast", tmp_path / "forecast", *flags)
    result = json.loads(run.stdout)
    assert (result["periods"], result["plan"]["products"][0]["produced"]) == (["2027-04"], [1200])
    assert "1,205 units in all" in run.stderr


@pytest.mark.parametrize("flag", ["--decimal", "--encoding", "--timezone", "--year", "--item-map"])
def test_a_wrong_flag_is_named(flag):
    run = solve("--forecast", FILES / "clean.csv", flag, "nonsense")
    assert run.exit_code == 2 and flag in run.stderr


def test_solve_takes_the_options_for_lists_of_orders(tmp_path):
    (tmp_path / "orders").write_text(
        "item,period,qty\nPumps,FY27 P01,5\nPumps,FY27 P02,-1\nValves,FY27 P02,7"
    )
    flags = ["--missing", "zero", "--negative", "zero", "--fiscal-start", "4", "--fiscal-year", "start"]
    run = solve("--forecast", tmp_path / "orders", *flags)
    assert json.loads(run.stdout)["periods"] == ["2027-04", "2027-05"]
    assert "12 units in all" in run.stderr and "1 missing read as zero" in run.stderr


def test_totals_do_not_become_families():
    text = b"Item,Jan 27\nPumps,1\nPumps Result,1\nAll Terrain,2\nOverall Result,3"
    assert families_in(text, ImportOptions()) == ["Pumps", "All Terrain"]


def test_a_component_needs_no_forecast():
    products = [{"name": "Pumps", "routes": [{"inputs": {"Seals": 2}}]}, {"name": "Seals"}]
    wide = b"Item,Jan 27,Feb 27\nPumps,1,2"
    scenario, forecast = with_forecast({"products": products}, wide, ImportOptions())
    assert ([each["demand"] for each in scenario["products"]], forecast.report.warnings) == (
        [[1, 2], [0, 0]],
        [],
    )
    with pytest.raises(BadInput, match="'Seals' in '2027-02'"):
        with_forecast({"products": products}, wide + b"\nSeals,3,", ImportOptions())
    products[1]["demand"] = [4, 4]
    assert "'Seals'" in with_forecast({"products": products}, wide, ImportOptions())[1].report.warnings[0]


def test_flags_without_a_forecast_are_refused():
    assert "need --forecast" in solve("--sheet", "Plan", scenario=SCENARIO).stderr


def test_every_option_has_a_flag_and_a_line_in_the_manual():
    assert list(FLAGS) == list(ImportOptions.model_fields)
    page = (ROOT / "docs" / "files.md").read_text()
    assert [name for name in FLAGS if f"| `{name}`" not in page and f", `{name}`" not in page] == []

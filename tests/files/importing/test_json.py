import pytest

from tests.files.importing.samples import read, refusal

ROW = {"product": "Pumps", "period": "2027-01", "quantity": 5}
SAP = {"PlndIndepRqmtPeriod": "202702", "PeriodType": "W", "PlannedQuantity": "5.000"}


def test_the_own_form_has_a_source():
    forecast = read({"rows": [ROW, ROW | {"quantity": "2"}, ROW | {"quantity": None}], "source": "north"})
    assert (forecast.quantities, forecast.source) == ({"Pumps": {"2027-01": 7}}, "north")


@pytest.mark.parametrize(
    ("body", "start"),
    [
        ({"rows": [ROW, ROW | {"quantity": -6}]}, "/rows/1/quantity '-6' is a negative"),
        ({"rows": [ROW | {"quantity": float("nan")}]}, "/rows/0/quantity"),
        ({"rows": [ROW | {"quantity": True}]}, "/rows/0/quantity expected a quantity"),
        ({"rows": [ROW, {"product": "Pumps", "period": "2027-02"}]}, "/rows/1/quantity missing"),
        ({"rows": [ROW, ROW | {"product": "Pmups"}]}, "/rows/1/product unknown product"),
        ({"rows": [ROW, {"product": "x", "period": "y", "quantity": "z"}]}, "/rows/1/product"),
        ({"rows": [ROW | {"period": "soon"}]}, "/rows/0/period expected a date"),
        ({"rows": [ROW, 3]}, "/rows/1 expected an object"),
        ({"rows": []}, "/rows expected a list of rows"),
        ({"rows": [ROW], "sorce": "x"}, "/sorce unknown field; did you mean 'source'"),
        ({}, "/rows missing"),
        ("[" * 100_000, "lists or objects are nested more than 32 deep"),
    ],
)
def test_faults_have_pointers(body, start):
    assert refusal(body).startswith(start)


@pytest.mark.parametrize(
    "body",
    [
        [ROW],
        {"value": [{"Item_No": "Pumps", "Forecast_Date": "2027-01-05", "Forecast_Quantity": 5}]},
        {"data": [{"item_code": "Pumps", "delivery_date": "2027-01-05", "demand_qty": 5}]},
        {"result": [{"id": 9, "product_id": [7, "[P1] Pumps"], "date": "2027-01-05", "forecast_qty": 5}]},
        {"d": {"results": [{"Product": "Pumps", **SAP}]}},
        {"d": {"results": [{"Product": "Pumps", "to_PlndIndepRqmtItem": {"results": [SAP]}}]}},
        {"d": [{"Product": "Pumps", "WorkingDayDate": "/Date(1798761600000)/", "PlannedQuantity": "5"}]},
    ],
)
def test_the_answers_of_erps(body):
    assert read(body).quantities == {"Pumps": {"2027-01": 5}}


def test_the_period_type_says_what_a_code_means():
    assert read([{"Product": "Pumps", **SAP}], bucket="week").quantities == {"Pumps": {"2027-W02": 5}}
    assert "period type 'P'" in refusal([{"Product": "Pumps", **SAP, "PeriodType": "P"}])

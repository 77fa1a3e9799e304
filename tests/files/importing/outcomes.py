"""What reading a file into a scenario should come to."""

from dataclasses import dataclass

import pytest

from schemas.errors import BadInput
from schemas.forecasts import ImportOptions
from service.files.importing.forecast import with_forecast

ITEMS = {"G-1": "Gears", "G-2": "Gears", "G-3": "Gears", "S-1": "Shafts", "S-2": "Shafts"}


@dataclass
class Read:
    """Without `warning`, there must be none."""

    gears: list
    shafts: list | None = None
    start: str = "2027-01"
    warning: str | None = None


class Refused:
    def __init__(self, *words, shafts=False):
        self.words, self.shafts = words, shafts


def check(content, expected, bucket="month", **options):
    names = ["Gears", "Shafts"] if expected.shafts else ["Gears"]
    document = {"bucket": bucket, "products": [{"name": name} for name in names]}
    items = {item: family for item, family in ITEMS.items() if family in names}
    data = content.encode() if isinstance(content, str) else content
    if isinstance(expected, Refused):
        with pytest.raises(BadInput) as raised:
            with_forecast(document, data, ImportOptions(**options), items)
        message = "\n".join(each.detail for each in raised.value.faults)
        assert all(word in message for word in expected.words), message
        return
    scenario, forecast = with_forecast(document, data, ImportOptions(**options), items)
    demand, warnings = [each["demand"] for each in scenario["products"]], forecast.report.warnings
    assert (scenario["start"], demand) == (expected.start, [expected.gears, expected.shafts][: len(names)])
    assert expected.warning in "\n".join(warnings) if expected.warning else not warnings, warnings


def cases(table):
    """By name: a file, its outcome, and perhaps options."""
    rows = [pytest.param(*(*each, {})[:3], id=name) for name, each in table.items()]
    return pytest.mark.parametrize(("content", "expected", "options"), rows)

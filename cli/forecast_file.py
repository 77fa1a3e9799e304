"""Scenarios whose start and demand come from a forecast file."""

import sys
from collections.abc import Callable

from cli.files import BAD_INPUT, read_file, report
from cli.forecast_options import ForecastFlags, announce
from schemas.documents import read_json
from schemas.errors import BadInput
from schemas.reading import parse_scenario
from schemas.scenario import Scenario
from service.files.importing.forecast import products_and_bucket, with_forecast


def scenario_reader(name: str, flags: ForecastFlags) -> Callable[[bytes], Scenario]:
    """The reader raises a scenario's faults. The forecast's own are reported under its name, and exit."""
    options, item_map = flags.options(), flags.item_map()
    try:
        forecast_data = read_file(name)
    except BadInput as error:
        report(name, error)
        sys.exit(BAD_INPUT)

    def read(data: bytes) -> Scenario:
        document = read_json(data)
        products_and_bucket(document)
        try:
            document, forecast = with_forecast(document, forecast_data, options, item_map)
        except BadInput as error:
            report(name, error)
            sys.exit(BAD_INPUT)
        announce(name, forecast.report)
        return parse_scenario(document)

    return read

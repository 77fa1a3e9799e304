"""Seeded plain files, in which small and round numbers often add up by chance."""

import random
from itertools import product

import pytest

from tests.files.importing.samples import read

FAMILIES = ("Pumps", "Valves")
SITES = {
    "Site": ["North", "South", "East", "West"],
    "Werk": ["1000", "2000", "3000", "4000"],
    "Cliente": ["Rossi", "Bianchi", "Verdi", "Neri"],
    "Customer": ["All Star Inc", "Total Energies", "Best Buy", "Acme"],
    "倉庫": ["東京", "大阪", "福岡", "札幌"],
}


def long(heading, sites, months, quantities):
    return [["Item", heading, "Month", "Qty"], *([*key, each] for key, each in quantities.items())]


def across(heading, sites, months, quantities):
    rows = {key: [quantities[*key, month] for month in months] for key in product(FAMILIES, sites)}
    totals = [sum(column) for column in zip(*rows.values(), strict=True)]
    body = ([*key, *row, sum(row)] for key, row in (rows | {("Total", ""): totals}).items())
    return [["Item", heading, *months, "Total"], *body]


def down(heading, sites, months, quantities):
    body = (
        [month, site, *(quantities[name, site, month] for name in FAMILIES)]
        for month, site in product(months, sites)
    )
    return [["Month", heading, *FAMILIES], *body]


@pytest.mark.parametrize("layout", [long, across, down])
def test_a_plain_file_is_read_without_a_warning(layout):
    for seed in range(100):
        chance = random.Random(seed)
        heading = chance.choice(list(SITES))
        sites, step = SITES[heading][: chance.randint(2, 4)], chance.choice([1, 10])
        months = [f"2027-{month + 1:02}" for month in range(chance.choice([2, 3, 12]))]
        quantities = {key: step * chance.randint(0, 5) for key in product(FAMILIES, sites, months)}
        rows = layout(heading, sites, months, quantities)
        forecast = read("\n".join(";".join(map(str, row)) for row in rows))
        expected = {
            name: {month: sum(quantities[name, site, month] for site in sites) for month in months}
            for name in FAMILIES
        }
        assert (forecast.quantities, forecast.report.warnings) == (expected, []), seed

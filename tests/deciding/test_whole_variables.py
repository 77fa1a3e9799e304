"""Linear problems with whole variables, against trying every whole point."""

import random
from itertools import product

import pytest
from pytest import approx

from ledger.editing import edited
from tests.support.scenarios import seeds, solved

NAMES = ["a", "b", "c"]


def whole_problem(seed):
    """Two whole variables and a free one, with bounds that are not whole."""
    rng = random.Random(seed)

    def terms():
        return {name: rng.randint(-6, 6) for name in NAMES}

    def bounds():
        return {"min": rng.randint(-7, 2) / 2, "max": rng.randint(1, 7) / 2}

    return {
        "kind": "linear",
        "variables": {name: bounds() | {"whole": name != "c"} for name in NAMES},
        "constraints": {
            f"c{n}": {"terms": terms(), "min": rng.randint(-9, 3), "max": rng.randint(3, 9)} for n in range(3)
        },
        "criteria": {"z": terms() | {rng.choice(NAMES): 0}, "w": terms()},
    }


def by_trying(document):
    """The least z, and with it the least w; None if there is no point."""
    found, variables, (z, w) = [], document["variables"], document["criteria"].values()
    spans = [
        [n for n in range(-30, 31) if variables[name]["min"] <= n <= variables[name]["max"]] for name in "ab"
    ]
    for a, b in product(*spans):
        for c in _ends(document, a, b):
            found.append(tuple(round(each["a"] * a + each["b"] * b + each["c"] * c, 8) for each in (z, w)))
    return min(found, default=None)


def _ends(document, a, b):
    """The least and the most that c can be beside a and b."""
    low, high = document["variables"]["c"]["min"], document["variables"]["c"]["max"]
    for row in document["constraints"].values():
        weight, rest = row["terms"]["c"], row["terms"]["a"] * a + row["terms"]["b"] * b
        if weight:
            least, most = sorted((row[side] - rest) / weight for side in ("min", "max"))
            low, high = max(low, least), min(high, most)
        elif not row["min"] - 1e-9 <= rest <= row["max"] + 1e-9:
            return []
    return [low, high] if low <= high + 1e-9 else []


@pytest.mark.parametrize("seed", seeds(80))
def test_optimum_tie_break_prices_and_repair(seed):
    document = whole_problem(seed)
    result, expected = solved(document), by_trying(document)
    assert result.status == ("optimal" if expected else "infeasible")
    if not expected:
        assert by_trying(edited(document, result.repair))
        return
    assert (result.criteria["z"], result.criteria["w"]) == approx(expected, abs=1e-6)
    assert [result.values[name] % 1 for name in "ab"] == [0, 0]
    for price in result.prices:
        to = price.value + (-1 if price.path.endswith("min") else 1) if price.up_to is None else price.up_to
        assert (
            expected[0] - by_trying(edited(document, {price.path: to}))[0]
            >= price.gain * abs(to - price.value) - 1e-6
        )

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from ledger.editing import edited
from schemas.errors import BadInput
from schemas.reading import parse_problem
from tests.support.scenarios import case, seeds, solved

SEEDS = seeds(120)


def random_problem(seed):
    """Small whole numbers, so that vertices are degenerate; some are infeasible and some unbounded."""
    rng, names = np.random.default_rng(seed), ["a", "b/c", "d", "e"]

    def terms():
        return dict(zip(names, rng.integers(-3, 4, 4).tolist(), strict=True))

    def sides(chance):
        return {
            side: int(rng.integers(*span))
            for side, span in (("min", (-4, 2)), ("max", (0, 6)))
            if rng.random() < chance
        }

    return {
        "kind": "linear",
        "variables": {name: sides(0.6) for name in names},
        "constraints": {f"c{number}": {"terms": terms(), **sides(0.6)} for number in range(4)},
        "criteria": {"z": terms(), "w": terms()},
        "goals": {"w": int(rng.integers(-9, 9))},
    }


def by_highs(document):
    rows = [(document["criteria"]["w"], 1, document["goals"].get("w"))]
    rows += [
        (c["terms"], sign, c.get(side))
        for c in document["constraints"].values()
        for side, sign in (("max", 1), ("min", -1))
    ]
    rows += [
        ({n: int(n == name) for n in ["a", "b/c", "d", "e"]}, sign, v.get(side))
        for name, v in document["variables"].items()
        for side, sign in (("max", 1), ("min", -1))
    ]
    rows = [
        ([sign * w for w in terms.values()], sign * level) for terms, sign, level in rows if level is not None
    ]
    matrix, levels = zip(([0] * 4, 0), *rows, strict=True)
    if linprog([0] * 4, matrix, levels, bounds=(None, None)).status:
        return "infeasible"
    answer = linprog(list(document["criteria"]["z"].values()), matrix, levels, bounds=(None, None))
    return "unbounded" if answer.status else answer.fun


def levers(document):
    found = {"/goals/w": document["goals"]["w"]}
    for section in ("variables", "constraints"):
        for name, entry in document[section].items():
            found |= {
                f"/{section}/{name.replace('/', '~1')}/{s}": entry[s] for s in ("min", "max") if s in entry
            }
    return found


@pytest.mark.parametrize("seed", SEEDS)
def test_results_prices_conflicts_and_repairs_agree_with_highs(seed):
    document = random_problem(seed)
    result, expected = solved(document), by_highs(document)
    if expected == "infeasible":
        others = dict.fromkeys(levers(document).keys() - {each.path for each in result.conflict})
        assert by_highs(edited(document, others)) == "infeasible"
        assert all(
            by_highs(edited(document, others | {each.path: None})) != "infeasible" for each in result.conflict
        )
        assert solved(edited(document, result.repair)).status in ("optimal", "unbounded")
    elif expected == "unbounded":
        assert result.status == "unbounded"
    else:
        assert (result.criteria["z"], result.prices_complete) == (approx(expected, abs=1e-9), True)
        prices = {price.path: price for price in result.prices}
        for path, level in levers(document).items():
            price, beyond = prices.get(path), level + (-50 if path.endswith("min") else 50)
            to = price.up_to if price and price.up_to is not None else beyond
            gain = price.gain * abs(to - level) if price else 0
            assert expected - by_highs(edited(document, {path: to})) == approx(gain, abs=1e-7), path


def test_the_seeds_reach_every_status():
    assert {solved(random_problem(seed)).status for seed in SEEDS} == {
        "optimal",
        "infeasible",
        "unbounded",
    }


@pytest.mark.parametrize(
    ("changes", "pointer"),
    [
        ({"/constraints/c1/terms/x3": 1}, "/constraints/c1/terms/x3"),
        ({"/constraints/c1/mxa": 1}, "/constraints/c1/mxa"),
        ({"/variables/x1/min": True}, "/variables/x1/min"),
        ({"/minimize": "y"}, "/minimize"),
        ({"/goals/y": 1}, "/goals/y"),
    ],
)
def test_a_wrong_value_is_pointed_to(changes, pointer):
    with pytest.raises(BadInput) as refusal:
        parse_problem(edited(case("redundancy"), changes))
    assert [each.pointer for each in refusal.value.faults] == [pointer]

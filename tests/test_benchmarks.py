import pytest

from benchmarks.contest import contest
from benchmarks.factories import three_levels, tight_line
from benchmarks.peers import PEERS
from benchmarks.plants import plant


def test_every_peer_solves_the_same_problem():
    standings = contest(list(PEERS), [plant(12, 4, 2, 1, "everything")])
    optima = [each.answers[0]["optimum"] for each in standings.values()]
    assert optima == pytest.approx([optima[0]] * len(PEERS))


def test_differing_optima_stop_the_benchmark():
    needs_the_rule = plant(12, 2, 3, 5) | {"rules": {}}
    assert contest(["mcapp", "bare HiGHS"], [needs_the_rule])
    with pytest.raises(SystemExit, match="optima differ"):
        contest(["mcapp", "bare GLOP"], [needs_the_rule])


def test_the_peer_solves_the_same_factories():
    ours, theirs = contest(["mcapp", "PuLP + HiGHS"], [three_levels(6, 20, 0), tight_line(5, 5, 0)]).values()
    assert (ours.proven, theirs.proven) == (2, 2)
    assert [each["optimum"] for each in ours.answers] == pytest.approx([a["optimum"] for a in theirs.answers])

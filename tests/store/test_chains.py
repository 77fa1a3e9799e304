"""A chain of trials costs the same for each, and gives the goals that the whole lineage would."""

import json
import random

import pytest

from ledger.trials import first_trial, next_trial
from schemas.reading import parse_problem
from schemas.studies import TrialRequest
from store.jobs import unpack
from tests.support.scenarios import case, small
from worker.lp.clock import Clock
from worker.running.kinds import KINDS, Work

READY = "mcapp:queued:trials"


def work_off(store):
    while ready := store.redis.zrange(READY, 0, 0):
        claim = store.claims.claim(ready[0].decode(), "a")
        work = Work(
            store.tenant("default"), json.loads(unpack(claim.packed_input)), None, lambda _: Clock(60)
        )
        store.claims.succeed(claim, KINDS["trial"](work))


def test_the_last_trial_of_a_chain_costs_what_an_early_one_does(store):
    studies = store.tenant("default").studies
    study = studies.create(parse_problem(small()), None, None, None)

    def cost_of_one_more():
        before = store.redis.info("stats")
        job = studies.add_trial(study, TrialRequest(), None)
        after = store.redis.info("stats")
        traffic = [
            after[name] - before[name] for name in ("total_net_output_bytes", "total_commands_processed")
        ]
        return [*traffic, store.redis.hstrlen(f"mcapp:job:{job}", "input")]

    costs = [cost_of_one_more() for _ in range(80)]
    assert costs[-1] == pytest.approx(costs[9], rel=0.2)


@pytest.mark.parametrize("seed", range(3))
def test_goals_are_those_of_the_whole_lineage_whatever_is_cancelled(store, seed):
    rng, studies, problem = (
        random.Random(seed),
        store.tenant("default").studies,
        parse_problem(case("orrbeck")),
    )
    study = studies.create(problem, None, None, None)
    whole = [first_trial(problem, studies.record(study).trials[0]["job"])]
    for _ in range(20):
        parent = max(1, len(whole) - (rng.random() < 0.2))
        asked = {
            "from": parent,
            "minimize": rng.choice(["inventory_cost", "workforce_cost", "overtime_cost"]),
        }
        asked |= {"rebase": rng.random() < 0.1, "set": {"/goals/total_cost": rng.uniform(9e5, 1e6)}}
        request = TrialRequest.model_validate(asked if rng.random() < 0.5 else asked | {"set": {}})
        whole.append(next_trial(whole[parent - 1], request, studies.add_trial(study, request, None))[0])
        if rng.random() < 0.5:
            store.jobs.cancel(rng.choice(whole[-3:]).lineage[-1].job)
        if rng.random() < 0.15:
            work_off(store)
    work_off(store)
    for entry, trial in zip(studies.record(study).trials, whole, strict=True):
        jobs = [store.jobs.get(step.job, "digest", "solved") for step in trial.lineage]
        reached = [(job.parsed("digest") or {}).get("criteria") for job in jobs]
        assert studies.goals_after(studies.input_of(entry)) == trial.goals(reached)
        if jobs[-1].summary.state != "cancelled":
            assert jobs[-1].parsed("solved") == trial.to_solve(reached[:-1])
            assert all(job.summary.ended_at <= jobs[-1].summary.started_at for job in jobs[:-1])

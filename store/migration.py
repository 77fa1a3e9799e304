"""Brings a plant from format 1 to format 2, in one transaction, when it is first opened.

Nothing else that format 1 stored needs a change: studies and jobs only gained fields.
"""

import json
from typing import Any

from ledger.facts import Decision, RunEntry
from ledger.uploads import VersionEntry
from schemas.plants import Carried, ForecastVersion
from store.connection import tenant_key
from store.freeing import even_if_full
from store.records import Fields, PlantRecord, cell_fields


def migrate(record: PlantRecord, tenant: str) -> None:
    def write(pipeline: Any) -> None:
        if pipeline.hget(record.key, "format") != b"1":
            return
        fields = _forecasts(record) | _runs(record) | _decisions(record, tenant)
        sums = [name for name in pipeline.hkeys(record.key) if name.startswith(b"demand:")]
        pipeline.multi()
        record.stage(pipeline, fields)
        pipeline.hdel(record.key, "sources", "carried", *sums)
        pipeline.hset(record.key, "format", 2)

    even_if_full(record.redis, write, record.key)


def _forecasts(record: PlantRecord) -> Fields:
    """Format 1 knew no items, so each of its figures is for a whole family."""
    shown, _ = record.page("forecast", None, record.read("forecasts", 0))
    versions = [
        VersionEntry(
            version=each.version,
            source=each.source,
            first_period=each.report.first_period,
            last_period=each.report.last_period,
        )
        for each in map(ForecastVersion.model_validate, reversed(shown))
    ]
    return {"versions": versions} | cell_fields(record.replayed(versions, {}, []))


def _runs(record: PlantRecord) -> Fields:
    """Format 1 kept only the last 200 starts as standing, and named accepted trials only there."""
    accepted = {each["job"]: each.get("accepted") for each in record.read("standing", [])}
    runs: list[RunEntry] = [
        each.model_copy(update={"accepted": accepted.get(each.job)}) for each in record.all_runs()
    ][::-1]
    return {"standing": runs} | {f"run:{each.number}": each for each in runs if each.accepted}


def _decisions(record: PlantRecord, tenant: str) -> Fields:
    if not (stored := record.read("carried")):
        return {}
    carried = Carried(**stored, job=trial_job(record, tenant, Carried(**stored)))
    run = record.redis.hget(tenant_key(tenant, "study", carried.study), "source")
    # Without its study, the decision is taken to be that on the newest run that has one.
    runs = [each["job"] for each in record.read("standing", []) if each.get("accepted")]
    return {"decisions": [Decision(run=run.decode() if run else next(reversed(runs), None), carried=carried)]}


def trial_job(record: PlantRecord, tenant: str, carried: Carried) -> str | None:
    """Format 1 named only the study and the trial's number, and lost the trial with the study."""
    trial = record.redis.hget(tenant_key(tenant, "study", carried.study), f"trial:{carried.trial}")
    return str(json.loads(trial)["job"]) if trial else None

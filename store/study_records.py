"""A study and its trials as they are stored, and as they are shown."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ledger.documents import aimed_at
from ledger.trials import (
    TrialInput,
)
from schemas.errors import BadInput, fault
from schemas.studies import (
    StudySummary,
    Trial,
    TrialRequest,
)
from store.connection import (
    check_format,
)
from store.jobs import StoredJob, moment

SUMMARY = ("format", "name", "kind", "created_at", "accepted", "acceptance", "plant", "currency")


@dataclass(frozen=True)
class Record:
    summary: StudySummary
    source: str | None  # the job that it was opened from
    trials: Sequence[dict[str, Any]]
    alternatives: Sequence[dict[str, Any]]

    def trial(self, number: int | None, field: str) -> dict[str, Any]:
        """The last one if `number` is None. `field` is where the request gave the number."""
        if number is not None and number > len(self.trials):
            raise BadInput([fault([field], f"expected the number of a trial, from 1 to {len(self.trials)}")])
        return self.trials[(number or 0) - 1]


def with_outcome(summary: StudySummary, job: StoredJob | None) -> StudySummary:
    digest = (job and job.parsed("digest")) or {}
    return summary.model_copy(update={name: digest.get(name) for name in ("status", "criteria")})


def trial_view(entry: dict[str, Any], job: StoredJob) -> Trial:
    return Trial.model_validate(entry | {"state": job.summary.state} | (job.parsed("digest") or {}))


def trial_entry(number: int, job: str, parent: int | None, trial: TrialInput, asked: TrialRequest) -> str:
    aim = aimed_at(trial.scenario, trial.lineage[-1].criterion)
    return json.dumps(
        {
            "number": number,
            "job": job,
            "from": parent,
            "minimize": aim.get("minimize"),
            "maximize": aim.get("maximize"),
            "set": asked.set,
            "rebase": asked.rebase,
        }
        | {name: value for name in ("name", "scale", "add") if (value := getattr(asked, name))}
    )


def summary_of(study_id: str, fields: dict[str, str]) -> StudySummary:
    check_format(int(fields["format"]))
    values = {name: fields.get(name) for name in SUMMARY[1:]} | {
        "created_at": moment(int(fields["created_at"]))
    }
    return StudySummary.model_validate(values | {"id": study_id, "acceptance": _acceptance(fields)})


def _acceptance(fields: dict[str, str]) -> dict[str, Any] | None:
    """An earlier release records only the number, and may have done so since."""
    if "accepted" not in fields:
        return None
    number, noted = int(fields["accepted"]), json.loads(fields.get("acceptance", "{}"))
    return dict(noted, at=moment(noted["at"])) if noted.get("trial") == number else {"trial": number}

"""Which of a plant's runs stand, and what may be done to them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from ledger.documents import Document, bucket_of
from ledger.facts import Decision, NotNow, RunEntry
from schemas.periods import moved
from schemas.plants import Carried

Outcome = Literal["unfinished", "planned", "no plan"]


@dataclass(frozen=True)
class Runs:
    entries: Sequence[RunEntry]  # oldest first
    outcomes: Mapping[str, Outcome]  # by job

    def outcome(self, run: RunEntry) -> Outcome:
        return "planned" if run.accepted else self.outcomes[run.job]

    @cached_property
    def relevant(self) -> list[RunEntry]:
        """Those that stand, and for a start that has no plan, its newest attempt."""
        with_plan = {run.start for run in self.standing if self.outcome(run) == "planned"}
        attempts = {
            run.start: run
            for run in self.entries
            if not run.withdrawn and run.start not in with_plan and self.outcome(run) == "no plan"
        }
        return sorted([*self.standing, *attempts.values()], key=lambda run: run.number)

    @cached_property
    def standing(self) -> list[RunEntry]:
        """For each start the newest run with a plan, and any newer one that has not ended."""
        planned, kept = set[str](), []
        for run in reversed(self.entries):
            if not run.withdrawn and run.start not in planned and self.outcome(run) != "no plan":
                kept.append(run)
                planned |= {run.start} if self.outcome(run) == "planned" else set()
        return kept[::-1]

    @property
    def planned(self) -> list[RunEntry]:
        return [run for run in self.standing if self.outcome(run) == "planned"]

    def next_start(self, scenario: Document) -> str:
        following = [moved(run.start, bucket_of(scenario), 1) for run in self.standing]
        return max([str(scenario["start"]), *following])

    def check_start(self, start: str) -> None:
        if start < (latest := max((run.start for run in self.standing), default=start)):
            raise NotNow(
                f"The latest run starts in {latest}; an earlier period cannot be planned again "
                "unless that run is withdrawn."
            )

    def check_withdrawal(self, run: RunEntry) -> None:
        if run.withdrawn:
            raise NotNow("This run has already been withdrawn.")
        if not self.standing:
            raise NotNow("This run has no plan, so there is nothing to withdraw.")
        if (newest := self.standing[-1]).job != run.job:
            raise NotNow(f"Only the newest standing run can be withdrawn: {_named(newest)}.")

    def check_acceptance(self, run: RunEntry) -> None:
        if run.withdrawn:
            raise NotNow(
                "The run that this study is of has been withdrawn, so accepting would change nothing."
            )
        if self.standing and (newest := self.standing[-1]).number > run.number:
            raise NotNow(
                f"The run that this study is of has been superseded by {_named(newest)}. "
                "Open a study of that one, or withdraw it."
            )


def _named(run: RunEntry) -> str:
    return f"run {run.number}, from {run.start} (job {run.job})"


def is_superseded(run: RunEntry, outcome: Outcome, standing: Sequence[RunEntry]) -> bool:
    same_start = [each.job for each in standing if each.start == run.start]
    has_plan = bool(run.accepted) or outcome == "planned"
    return has_plan and not run.withdrawn and bool(same_start) and run.job not in same_start


def carried_by(decisions: Sequence[Decision]) -> Carried | None:
    return decisions[-1].carried if decisions and not decisions[-1].ended else None


def all_ended(decisions: Sequence[Decision]) -> list[Decision]:
    """All of them, so that withdrawing the last does not bring back the one before."""
    return [each.model_copy(update={"ended": True}) for each in decisions]

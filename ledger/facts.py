"""What a plant keeps of its runs and decisions, and what it hands to a run."""

from typing import Any

from pydantic import Field

from ledger.naming import Renaming
from schemas.outputs import Output
from schemas.plants import Actuals, Carried


class CannotRun(Exception):
    """The job fails, and this is its reason."""


class NotNow(Exception):
    """The request is sound, but not for the plant as it now is."""


class RunEntry(Output):
    job: str
    start: str
    number: int = 0
    trigger: str = "request"
    naming: int = 0  # how many renamings came before it
    lead_time: int = 0  # the longest in its plan
    accepted: str | None = None  # the job of the trial accepted in a study of this run
    withdrawn: bool = False


class Decision(Output):
    run: str | None  # its job; None only where an earlier release has lost it
    carried: Carried
    ended: bool = False


class Restated(Output):
    """Opening figures that a PUT gave after actuals had come for the same moment. The later word holds."""

    period: str = ""
    stock: frozenset[str] = frozenset()
    workers: frozenset[str] = frozenset()


class RunInput(Output):
    """What is stored for a run: the plant as it stood when the run was asked for."""

    start: str
    settings: dict[str, Any]
    forecast: dict[str, dict[str, float]]  # by period and product, summed over sources
    actuals: dict[str, Actuals]  # by period
    carried: Carried | None
    earlier: list[RunEntry]  # oldest first; some may have no plan, or none yet
    has_older_actuals: bool = False  # format 1 gave a run only those of the periods just closed
    restated: Restated = Restated()
    renamings: list[Renaming] = Field([])
    warnings: list[str] = Field([])  # on the forecast

"""Plants, their schedules, actuals and runs, as the API takes and shows them."""

from datetime import UTC, datetime
from typing import Annotated, Any, Literal

from cronsim import CronSim, CronSimError
from pydantic import AfterValidator, Field, field_validator

from schemas.errors import BadInput, Fault, describe, fault, suggestion
from schemas.forecasts import ImportReport
from schemas.inputs import Input, validate
from schemas.jobs import State
from schemas.outputs import Output
from schemas.periods import EXAMPLES, first_day, period_labels
from schemas.reading import parse_scenario
from schemas.result import Status
from schemas.scenario import Scenario
from schemas.values import MAX_PERIODS, Amount, Name, NullsLeftOut, read_zone, whole_number

Periods = Annotated[int, whole_number(0, MAX_PERIODS)]
ByName = Annotated[dict[str, Amount], NullsLeftOut]
Mode = Literal["replace", "update"]


class Schedule(Input):
    cron: str = Field(max_length=200, description="Five fields, or six with seconds first.")
    timezone: Annotated[str, AfterValidator(read_zone)] = Field("UTC", max_length=100)
    lead: Periods = Field(1, description="A firing plans from its own period plus this many.")

    @field_validator("cron")
    @classmethod
    def _fires(cls, cron: str) -> str:
        try:
            next(CronSim(cron, datetime.now(UTC)))
        except (CronSimError, StopIteration, ValueError) as error:
            reason = str(error) or "it never fires"
            raise ValueError(f"expected a cron expression such as '0 6 25 * *': {reason}") from None
        return cron


class PlantSettings(Input):
    scenario: dict[str, Any] = Field(description="The first horizon, with `start`, and the opening state.")
    frozen: Periods = Field(0, description="Leading periods that keep the hiring and firing already planned.")
    schedule: Schedule | None = None
    overtime_before_hiring: Periods = Field(
        0, description="Periods of overtime in a row that must precede a hire."
    )
    idle_before_firing: Periods = Field(
        0, description="Periods in a row with a worker idle that must precede a layoff."
    )
    learn_error: bool = Field(False, description="Set each family's `demand_sd` from its forecasts' errors.")
    item_map: dict[str, Name] = Field({}, description="The family of each item code in forecasts.")
    renamed: dict[str, Name] = Field(
        {}, description="By its old name, the new name of a product or class that is to keep its history."
    )


class Actuals(Input):
    """At the close of a period. Whatever is left out is taken to have gone as planned."""

    period: str
    inventory: ByName = Field({})
    backlog: ByName = Field({})
    workers: ByName = Field({})
    demand: ByName = Field({}, description="What customers really ordered in the period, by product.")
    receipts: Annotated[dict[str, ByName], NullsLeftOut] = Field(
        {}, description="What is under way, by product and by the period in which it arrives."
    )
    overtime: Amount | None = Field(None, description="Overtime work done in the period.")
    idle: Amount | None = Field(None, description="Workers who were idle in the period.")


class RunRequest(Input):
    start: str | None = Field(None, description="By default, the period after the latest run's start.")


class Carried(Output):
    """What an accepted trial hands on to later runs."""

    study: str
    trial: int
    job: str | None = Field(None, description="The trial's job, which is kept when its study is deleted.")
    minimize: str | None = Field(description="The criterion, unless it is under `maximize`.")
    maximize: str | None = None
    goals: dict[str, float]
    limits: dict[str, dict[str, float | None]] = Field(description="By field and period; null lifts a limit.")
    until: str = Field(description="The trial's last period. A limit that it changed there continues.")
    constant: list[str] = Field(description="The limits that had one value throughout the trial.")
    left_behind: list[str] = Field(description="Other edits, which belong in the plant's scenario.")

    @property
    def criterion(self) -> str:
        return self.maximize or self.minimize or ""


class PlantSummary(Output):
    key: str
    name: str | None
    currency: str | None = None
    created_at: datetime
    next_run_at: datetime | None = Field(description="The schedule's next firing.")


class Plant(PlantSummary):
    scenario: dict[str, Any]
    frozen: int
    schedule: Schedule | None
    overtime_before_hiring: int
    idle_before_firing: int
    learn_error: bool
    item_map: dict[str, str]
    file_options: dict[str, dict[str, Any]] = Field(description="Those remembered, by source.")
    next_start: str = Field(description="Where a run starts if it names no start.")
    carried: Carried | None
    warnings: list[str] = Field(description="In the answer to a PUT: what it left behind.")


class PlantPage(Output):
    items: list[PlantSummary]
    next_cursor: str | None


class Effect(Output):
    """A family's demand from all sources, summed over the periods posted."""

    product: str
    before: float
    after: float


class ForecastVersion(Output):
    version: int
    source: str
    created_at: datetime
    mode: Mode = "replace"
    withdrawn: bool = False
    options: dict[str, Any] = Field({}, description="The file options that applied, given or remembered.")
    effect: list[Effect] = Field([], description="When it was posted.")
    first_figures: dict[str, float] = Field(
        {}, description="By family, the part of `after` that is in periods which had no figure before."
    )
    report: ImportReport


class ForecastInFull(ForecastVersion):
    quantities: dict[str, dict[str, float]] = Field(description="By family and period, as posted.")
    items: dict[str, dict[str, float]] = Field(description="By item code and period.")


class ForecastPage(Output):
    items: list[ForecastVersion]
    next_cursor: str | None


class ActualsPage(Output):
    items: list[Actuals]
    next_cursor: str | None


class Accuracy(Output):
    """Actual demand against the forecast that the standing runs used."""

    product: str
    lag: int = Field(description="Periods from a run's start to the period forecast.")
    count: int
    bias: float | None = Field(description="The sum of forecast minus actual, over the sum of actuals.")
    wape: float | None = Field(description="The same, of the errors' sizes. Null if the actuals sum to 0.")
    sd: float = Field(description="The root mean square of the errors, in units.")


class AccuracyReport(Output):
    items: list[Accuracy]


class News(Output):
    """What planning the current plan's start again would use, and its run did not."""

    forecast: list[str] = Field([], description="The families whose forecast differs.")
    actuals: list[str] = Field([], description="The periods whose actuals differ.")
    settings: bool = False


class Run(Output):
    number: int
    job: str
    start: str
    trigger: Literal["request", "schedule"]
    created_at: datetime
    state: State
    error: str | None
    status: Status | None
    criteria: dict[str, float] | None
    superseded: bool = Field(description="A later run has planned from the same start.")
    withdrawn: bool
    accepted: str | None = Field(description="The job of the trial that was accepted in place of its plan.")


class RunPage(Output):
    items: list[Run]
    next_cursor: str | None


def parse_plant(document: Any) -> tuple[PlantSettings, Scenario]:
    settings = validate(PlantSettings, document)
    try:
        scenario = parse_scenario(settings.scenario)
    except BadInput as error:
        raise error.within("scenario") from None
    names = {product.name for product in scenario.products}
    faults = _unknown(
        names, "product", [(("item_map", item), name) for item, name in settings.item_map.items()]
    )
    faults += _unknown(
        names | _class_names(scenario),
        "product or class of this scenario",
        [(("renamed", old), new) for old, new in settings.renamed.items()],
    )
    if scenario.start is None:
        faults.append(fault(["scenario", "start"], "missing; a plant's periods need dates"))
    if settings.frozen > len(scenario.periods):
        faults.append(fault(["frozen"], f"expected at most the horizon, {len(scenario.periods)} periods"))
    if faults:
        raise BadInput(faults)
    return settings.model_copy(update={"scenario": scenario.to_document()}), scenario


def parse_actuals(document: Any, scenario: Scenario) -> Actuals:
    actuals = validate(Actuals, document)
    products, classes = {each.name for each in scenario.products}, _class_names(scenario)
    faults = period_faults("period", actuals.period, scenario)
    for field, known, noun in (
        ("inventory", products, "product"),
        ("backlog", products, "product"),
        ("demand", products, "product"),
        ("receipts", products, "product"),
        ("workers", classes, "class"),
    ):
        faults += _unknown(known, noun, [((field, name), name) for name in getattr(actuals, field)])
    faults += [] if faults else _arrival_faults(actuals, scenario)
    for name, count in actuals.workers.items():
        if scenario.rules.whole_workers and not count.is_integer():
            faults.append(
                fault(["workers", name], "expected a whole number, since rules.whole_workers is on")
            )
    if faults:
        raise BadInput(faults)
    return actuals


def _arrival_faults(actuals: Actuals, scenario: Scenario) -> list[Fault]:
    periods = period_labels(actuals.period, scenario.bucket, len(scenario.periods) + 1)
    return [
        fault(["receipts", name, due], f"expected a period of arrival from {periods[0]} to {periods[-1]}")
        for name, by_period in actuals.receipts.items()
        for due in by_period
        if due not in periods
    ]


def _class_names(scenario: Scenario) -> set[str]:
    return {each.name for each in scenario.workforce.classes} if scenario.workforce else set()


def period_faults(field: str, label: str, scenario: Scenario) -> list[Fault]:
    expected = f"expected a {scenario.bucket} such as {EXAMPLES[scenario.bucket]!r}, got {describe(label)}"
    return [] if first_day(label, scenario.bucket) else [fault([field], expected)]


def _unknown(known: set[str], noun: str, uses: list[tuple[tuple[str, str], str]]) -> list[Fault]:
    faults: list[Fault] = []
    for place, name in uses:
        if name not in known:
            hint = suggestion(name, known) if len(faults) < 20 else ""
            faults.append(fault(place, f"expected the name of a {noun}, got {describe(name)}{hint}"))
    return faults

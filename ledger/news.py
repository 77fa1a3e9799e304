"""What a plant knows that its current plan did not."""

from collections.abc import Mapping, Sequence

from ledger.actuals import needed_actuals
from ledger.demand import own_demand, periods_wanted
from ledger.documents import Document
from ledger.facts import RunInput
from ledger.naming import Renaming, renamed, renamed_actuals
from schemas.plants import Actuals, News, PlantSettings


def news(
    run: RunInput,
    names: Renaming,
    settings: PlantSettings,
    forecast: Mapping[str, Mapping[str, float]],
    actuals: Sequence[Actuals],
) -> News:
    """`forecast` is what a run from the same start would get now. `actuals` are all, the newest first."""
    own, families = own_demand(settings.scenario), set[str]()
    for label in set(periods_wanted(settings.scenario, run.start)) & set(
        periods_wanted(run.settings["scenario"], run.start)
    ):
        then, now = renamed(run.forecast.get(label, {}), names.products), forecast.get(label, {})
        families |= {
            name
            for name, each in own.items()
            if then.get(name, each.get(label)) != now.get(name, each.get(label))
        }
    return News(
        forecast=[name for name in own if name in families],
        actuals=_other_actuals(run, names, settings, actuals),
        settings=_planned_with(PlantSettings(**run.settings)) != _planned_with(settings),
    )


def _other_actuals(
    run: RunInput, names: Renaming, settings: PlantSettings, actuals: Sequence[Actuals]
) -> list[str]:
    """An older one that newer ones have made needless has not been taken back."""
    used = {period: renamed_actuals(each, names).model_dump() for period, each in run.actuals.items()}
    needed = needed_actuals(actuals, settings, run.start)
    changed = {period for period, each in needed.items() if each.model_dump() != used.get(period)}
    cleared = used.keys() - {each.period for each in actuals}
    return sorted(period for period in changed | cleared if period < run.start)


def _planned_with(settings: PlantSettings) -> Document:
    scenario = settings.scenario | {"name": None, "currency": None}
    return settings.model_dump(exclude={"scenario", "schedule", "item_map", "renamed"}) | {
        "scenario": scenario
    }

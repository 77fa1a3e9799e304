"""What one more forecast does to a plant: whose it is, how it is read, and what it changes."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import Field

from ledger.demand import own_demand
from ledger.forecasts import Book, Remarks, Upload, added, demand_in, post
from ledger.naming import folded
from schemas.errors import BadInput, fault
from schemas.forecasts import WHOLE_FAMILY
from schemas.outputs import Output
from schemas.plants import Effect, Mode, PlantSettings
from schemas.wording import listed, number

MAX_SOURCES = 200
Options = dict[str, Any]  # as `ImportOptions` writes them


class VersionEntry(Output):
    """A version that stands, without its figures."""

    version: int
    source: str
    first_period: str
    last_period: str
    naming: int = 0  # how many renamings came before it
    options: Options = Field({})  # those that came with it
    forgets: bool = False  # whether those of earlier versions end here


@dataclass(frozen=True)
class Posted:
    book: Book
    effect: list[Effect]
    warnings: list[str]
    first_figures: dict[str, float]


def source_for(name: str, versions: Sequence[VersionEntry]) -> str:
    """As it was first spelled. An earlier release may have stored two spellings, and they stay apart."""
    sources = list(dict.fromkeys(each.source for each in versions))
    known = (
        name if name in sources else next((each for each in sources if folded(each) == folded(name)), None)
    )
    if known is None and len(sources) >= MAX_SOURCES:
        raise BadInput([fault(["source"], f"a plant has at most {MAX_SOURCES} sources, and they add up")])
    return known or name


def remembered_options(versions: Sequence[VersionEntry]) -> dict[str, Options]:
    """By source. A year or a dated version would be wrong for the next file, so it is never remembered."""
    found: dict[str, Options] = {}
    for each in versions:
        options = ({} if each.forgets else found.get(each.source, {})) | each.options
        options.pop("year", None)
        if sum(map(str.isdigit, options.get("version", ""))) >= 2:
            del options["version"]
        found[each.source] = options
    return {source: options for source, options in found.items() if options}


def options_for(source: str, mode: Mode, versions: Sequence[VersionEntry]) -> Options:
    """What a correction leaves out is not zero, whatever the source's full exports mean by it."""
    options = remembered_options(versions).get(source_for(source, versions), {})
    return {name: value for name, value in options.items() if mode == "replace" or name != "missing"}


def posted(before: Book, upload: Upload, settings: PlantSettings, versions: Sequence[VersionEntry]) -> Posted:
    """`before` has a page for each of the upload's periods."""
    after = {period: {name: dict(cells) for name, cells in page.items()} for period, page in before.items()}
    post(after, upload, settings.item_map, {})
    own, sources = own_demand(settings.scenario), list({each.source for each in versions})
    remarks, sizes = Remarks(), Counter(settings.item_map.values())
    remarks.on_sources([each for each in sources if folded(each) == folded(upload.source)])
    for (period, family), items in upload.figures(settings.item_map, {}).items():
        stand_in = own.get(family, {}).get(period)
        remarks.on_cell(after[period], upload.source, family, period, stand_in)
        earlier = {name: cells[family] for name, cells in before[period].items() if family in cells}
        if upload.source in earlier:
            now = after[period][upload.source][family]
            if WHOLE_FAMILY in earlier[upload.source].items and WHOLE_FAMILY not in now.items:
                remarks.note(Remarks.LOST_WHOLE, family, period)
        elif earlier and upload.source not in sources:
            remarks.note(_overlap(upload.source), listed([repr(name) for name in earlier]), period)
        elif not earlier and stand_in and upload.mode == "update" and _lacks_items(items, sizes[family]):
            remarks.note(Remarks.LOST_WHOLE, family, period)
    changes = [_Change.of(family, before, after, own.get(family, {})) for family in upload.quantities]
    firsts = {each.effect.product: each.new_units for each in changes if each.new_periods}
    return Posted(after, [each.effect for each in changes], remarks.warnings() + _large(changes), firsts)


def _lacks_items(items: Mapping[str, float], family_size: int) -> bool:
    return WHOLE_FAMILY not in items and len(items) < family_size


def _overlap(source: str) -> str:
    name = repr(source).replace("{", "{{").replace("}", "}}")
    return (
        f"The new source {name} overlaps {{}}, and sources add up. "
        "If it is meant to replace that forecast, withdraw it and post it under the same source."
    )


@dataclass(frozen=True)
class _Change:
    effect: Effect
    known_periods: int
    new_periods: int
    new_units: float

    @classmethod
    def of(cls, family: str, before: Book, after: Book, own: Mapping[str, float]) -> "_Change":
        old, new = (
            {
                period: each
                for period, page in book.items()
                if (each := demand_in(page, family, own.get(period))) is not None
            }
            for book in (before, after)
        )
        effect = Effect(product=family, before=added([*old.values()]), after=added([*new.values()]))
        firsts = [units for period, units in new.items() if period not in old]
        return cls(effect, len(old), len(firsts), added(firsts))

    def __str__(self) -> str:
        new = (
            f" (with {self.new_periods} new period{'s' * (self.new_periods > 1)})" if self.new_periods else ""
        )
        return f"{self.effect.product} from {number(self.effect.before)} to {number(self.effect.after)}{new}"


def _large(changes: Sequence[_Change]) -> list[str]:
    """A first figure is no change."""
    large = [
        str(each)
        for each in changes
        if each.known_periods and 3 * abs(each.effect.after - each.effect.before) > each.effect.before
    ]
    return [f"Demand in the periods posted changes by over a third: {listed(large, 12)}."] if large else []

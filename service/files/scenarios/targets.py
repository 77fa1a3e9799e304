"""The fields that a column of a user's own workbook can be matched to."""

from functools import cache

from schemas import catalogue
from schemas.catalogue import ScenarioField
from schemas.matching import LABEL, PERIOD, VALUE, Target
from service.files.scenarios.layout import DEMAND, START, kind_of, label_of


@cache
def matchable() -> dict[str, ScenarioField]:
    def fits(field: ScenarioField) -> bool:
        is_list = field.kind in ("list", "section") or (field.kind == "numbers" and field.path != DEMAND)
        return not (
            is_list or (field.kind == "map" and not kind_of(field).path) or field.path in (START, "/kind")
        )

    return {path: field for path, field in catalogue.fields().items() if fits(field)}


def nouns_of(field: ScenarioField) -> list[str]:
    """What has to be named to say whose value this is."""
    kind = kind_of(field)
    owners = [each.noun for each in kind.lineage if each.naming]
    return [] if field is kind.naming else owners + [field.names or ""] * (field.kind == "map")


def targets() -> list[Target]:
    roles = {PERIOD: "Period", LABEL: "What the row holds", VALUE: "The row's value"}
    found = [
        Target(field=role, label=label, group="Layout", unit="", per_period=False, name_of=[])
        for role, label in roles.items()
    ]
    for path, field in matchable().items():
        kind = kind_of(field)
        label = f"{kind.noun.capitalize()} name" if field is kind.naming else label_of(path)
        words = {"label": label, "group": kind.label, "unit": field.unit}
        found.append(Target(field=path, per_period=field.per_period, name_of=nouns_of(field), **words))
    return found

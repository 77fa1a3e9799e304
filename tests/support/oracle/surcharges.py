"""Tiers and squares."""

from tests.support.oracle.model import times

_OF_PEOPLE = ("hire", "fire", "idle", "overtime")
_COUNTS_IN = {
    **dict.fromkeys(("hire", "fire", "idle"), "workforce_cost"),
    **dict.fromkeys(("output_rise", "output_fall"), "production_cost"),
    **{name: f"{name}_cost" for name in ("overtime", "inventory", "subcontract")},
    "backlog": "shortage_cost",
}


def add_surcharges(model):
    for section, add in (("tiers", _tier), ("squares", _square)):
        for number, entry in enumerate(model.document.get(section, [])):
            for t in model.periods[entry["on"].startswith("output") :]:
                add(model, (section, number, t), entry, t)


def _quantity(model, entry, on, t):
    """A change in output is signed here."""
    if on in _OF_PEOPLE:
        return model.activity[on, None, t]
    if on.startswith("output_"):
        rise = _quantity(model, entry, "output", t) + times(-1, _quantity(model, entry, "output", t - 1))
        return times(1 if on == "output_rise" else -1, rise)
    names = (
        [entry["product"]] if entry.get("product") else [each["name"] for each in model.document["products"]]
    )
    return [term for name in names for term in model.activity[on, name, t]]


def _tier(model, key, tier, t):
    above, below, extra = (model.at(tier, field, t) for field in ("above", "below", "extra"))
    if extra is None or (above is None and below is None):
        return
    terms, surcharge = _quantity(model, tier, tier["on"], t), model.variable(key)
    if above is not None:
        model.require([(surcharge, -1), *times(extra, terms)], most=extra * above)
    else:
        owed = _quantity(model, tier, "backlog", t) if tier["on"] == "inventory" else []
        model.require([(surcharge, 1), *times(extra, terms), *times(-extra, owed)], least=extra * below)
    model.charge(_COUNTS_IN[tier["on"]], surcharge, 1)


def _square(model, key, square, t):
    weight, target = model.at(square, "weight", t), model.at(square, "target", t, 0)
    if not weight:
        return
    size = model.variable(("size", *key))
    model.require(
        [(size, 1), *times(-1, _quantity(model, square, square["on"], t))], 0, 0 if target else None
    )
    around = [
        target + side * step for step in (1, 4, 16, 64, 256) for side in (-1, 1) if target + side * step > 0
    ]
    cost = model.curve(
        key, size, lambda x: weight * (x - target) ** 2, lambda x: 2 * weight * (x - target), around
    )
    model.charge(_COUNTS_IN[square["on"]], cost, 1)

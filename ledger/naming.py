"""Carries the history of a product or class over to its new name."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import TypeVar

from pydantic import Field

from ledger.documents import Document, classes_of
from schemas.errors import BadInput, Fault, fault, suggestion
from schemas.outputs import Output
from schemas.plants import Actuals

Value = TypeVar("Value")


class Renaming(Output):
    """New names by old, from one PUT."""

    products: dict[str, str] = Field({})
    classes: dict[str, str] = Field({})


class Names(Output):
    products: frozenset[str] = frozenset()
    classes: frozenset[str] = frozenset()

    @classmethod
    def of(cls, scenario: Document) -> "Names":
        return cls(
            products=frozenset(each["name"] for each in scenario["products"]),
            classes=frozenset(each["name"] for each in classes_of(scenario)),
        )


def folded(name: str) -> str:
    return "".join(name.casefold().split())


def renaming_between(before: Names, former: Names, after: Names, asked: Mapping[str, str]) -> Renaming:
    """`former` names were dropped by earlier PUTs, and can still be claimed. Raises BadInput."""
    products = _new_names(before.products, former.products, after.products, asked)
    classes = _new_names(before.classes, former.classes, after.classes, asked)
    faults = _merges(products, before.products, asked) + _merges(classes, before.classes, asked)
    known = before.products | before.classes
    for old, new in asked.items():
        is_repeat = old == new or (old not in known and new in known)
        if not is_repeat and new not in (products.get(old), classes.get(old)):
            hint = "" if old in known or len(faults) > 20 else suggestion(old, known)
            kind = "product" if new in after.products else "class"
            faults.append(fault(["renamed", old], f"expected the name that a {kind} has had so far{hint}"))
    if faults:
        raise BadInput(faults)
    return Renaming(products=products, classes=classes)


def _new_names(
    before: frozenset[str], former: frozenset[str], after: frozenset[str], asked: Mapping[str, str]
) -> dict[str, str]:
    known = before | former
    names = {old: new for old, new in asked.items() if old != new and old in known and new in after}
    for gone in (before - after, former - after):
        claimed = set(names.values())
        olds, news = _by_spelling(gone - names.keys()), _by_spelling(after - before - claimed)
        names |= {old: news[key] for key, old in olds.items() if key in news}
    # A name that is taken over must not bring the history of whatever once had it.
    return names | {new: f"{new} (former)" for new in names.values() if new in former and new not in names}


def _by_spelling(names: Collection[str]) -> dict[str, str]:
    counts = Counter(map(folded, names))
    return {folded(name): name for name in names if counts[folded(name)] == 1}


def _merges(names: Mapping[str, str], before: frozenset[str], asked: Mapping[str, str]) -> list[Fault]:
    counts = Counter(names.values())
    return [
        fault(
            ["renamed", old], f"{new!r} would get two histories; post the merged figures as actuals instead"
        )
        for old, new in names.items()
        if old in asked and (counts[new] > 1 or (old in before and new in before and new not in names))
    ]


def since(renamings: Sequence[Renaming], count: int) -> Renaming:
    """All that came after the first `count`, as one."""
    products: dict[str, str] = {}
    classes: dict[str, str] = {}
    for each in renamings[count:]:
        products = each.products | {old: each.products.get(new, new) for old, new in products.items()}
        classes = each.classes | {old: each.classes.get(new, new) for old, new in classes.items()}
    return Renaming(products=products, classes=classes)


def renamed(by_name: Mapping[str, Value], names: Mapping[str, str]) -> dict[str, Value]:
    """Where a fact has both names, the figure that was given under the new one holds."""
    moved = {names[name]: value for name, value in by_name.items() if name in names}
    return moved | {name: value for name, value in by_name.items() if name not in names}


def renamed_actuals(actuals: Actuals, renaming: Renaming) -> Actuals:
    parts = dict.fromkeys(("inventory", "backlog", "demand", "receipts"), renaming.products) | {
        "workers": renaming.classes
    }
    return actuals.model_copy(
        update={part: renamed(getattr(actuals, part), names) for part, names in parts.items()}
    )

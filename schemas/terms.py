"""What a field is called for people. It is said once, beside the field; `schemas.catalogue` collects it."""

from dataclasses import dataclass
from typing import Any, Literal

from pydantic import Field

Unit = Literal[
    "",
    "units",
    "units per unit",
    "units of work",
    "units of work per unit",
    "units of work per worker",
    "workers",
    "periods",
    "seconds",
    "share",
    "factor",
    "money",
    "money per unit",
    "money per unit of work",
    "money per worker",
    "money per unit squared",
]


@dataclass(frozen=True)
class Lever:
    """A bound that can be priced and repaired. In its words, {} is the product, class or the like."""

    direction: int  # 1: loosened upwards; -1: downwards; 0: a fixed value
    label: str  # "hiring limit"
    one_step: str = ""  # "One more hire allowed"
    steps: str = ""  # "more hires"
    step: float = 1  # how far the value moves in that one step


@dataclass(frozen=True)
class Term:
    label: str
    unit: Unit
    help: str
    lever: Lever | None = None
    rare: bool = False  # a form keeps it folded away
    level: bool = False  # like stock, it has no meaningful sum over periods
    names: str | None = None  # what its value, or else each of its keys, is the name of
    default: str | None = None  # in words, where the value does not say it


def term(default: Any, label: str, unit: Unit, help: str, **more: Any) -> Any:
    """A field with its words; `...` as the default makes it required. `more` is for Term, or else Field."""
    ours = {name: more.pop(name) for name in ("lever", "rare", "level", "names") if name in more}
    if callable(default):
        more["default_factory"], default = default, ...
    described = Term(label, unit, help, default=more.pop("otherwise", None), **ours)
    field: Any = Field(default, title=label, description=help, **more)
    field.metadata.append(described)
    return field

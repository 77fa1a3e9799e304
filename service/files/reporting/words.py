"""Numbers, money and periods as the web page writes them."""

import re
from collections.abc import Sequence
from itertools import groupby

from schemas.periods import MONTHS
from schemas.wording import listed

CENTS_BELOW = 1e6
VERDICTS = {
    "optimal": "This is the best possible plan",
    "feasible": "This plan works, but may not be the best",
    "infeasible": "No plan can meet everything that was asked",
    "no_plan": "No plan was found",
    "unbounded": "No plan was found",
}
_LABEL = re.compile(r"\b(\d{4})-(0[1-9]|1[0-2]|W\d\d|Q[1-4])\b(?!-)")
_FIELD_OF_GAP = re.compile(r"; gap says[^.]*")


def figure(value: float, decimals: int = 0) -> str:
    return f"{round(value, decimals) + 0.0:,.{decimals}f}".replace("-", "\u2212")


def decimals_for(values: Sequence[float]) -> int:
    """None where the figures are large or whole; more where fewer would show them as nothing."""
    largest = max(map(abs, values), default=0)
    if largest >= 100 or all(abs(each - round(each)) < 1e-6 for each in values):
        return 0
    return 1 if largest >= 10 else 2 if largest >= 0.1 else 4


def amount(value: float) -> str:
    return figure(value, decimals_for([value]))


def counted(value: float, noun: str) -> str:
    return f"{amount(value)} {noun}{'' if amount(value) == '1' else 's'}"


def percent(share: float) -> str:
    """Never 100% for what falls short of it."""
    return f"{min(100 * share, 99.9) if share < 1 - 1e-9 else 100 * share:,.1f}".removesuffix(".0") + "%"


def symbol(currency: str | None) -> str:
    if currency and re.fullmatch("[A-Z]{3}", currency):
        from babel.numbers import get_currency_symbol

        return get_currency_symbol(currency, "en_US")
    return currency or ""


def money(value: float, currency: str | None, beside: float | None = None) -> str:
    """Cents are shown unless it, or the total that it stands beside, runs to millions."""
    digits = figure(abs(value), 2 if abs(value if beside is None else beside) < CENTS_BELOW else 0)
    sign = symbol(currency)
    return (
        "\u2212" * (value < 0 and bool(digits.strip("0.,"))) + sign + "\u00a0" * sign[-1:].isalpha() + digits
    )


def period_parts(label: str) -> tuple[str, str]:
    """Its month, week or quarter, and its year."""
    year, _, part = label.partition("-")
    return (MONTHS[int(part) - 1].capitalize() if part.isdecimal() else part, year) if part else (label, "")


def period(label: str) -> str:
    part, year = period_parts(label)
    return f"{part} {year}" if year else f"period {part}"


def spans(labels: Sequence[str], horizon: Sequence[str]) -> str:
    """As in: Jan 2027 and May to Jul 2027."""
    chosen = set(labels)
    runs = [list(run) for is_chosen, run in groupby(horizon, chosen.__contains__) if is_chosen]
    return listed([_span(run[0], run[-1]) for run in runs], 4)


def _span(first: str, last: str) -> str:
    (part, year), (last_part, last_year) = period_parts(first), period_parts(last)
    if first == last:
        return period(first)
    if not year:
        return f"periods {part} to {last_part}"
    return f"{part if year == last_year else period(first)} to {period(last)}"


def reworded(sentence: str) -> str:
    return _LABEL.sub(lambda found: period(found[0]), _FIELD_OF_GAP.sub("", sentence))

"""Numbers and lists as they read in a sentence."""

import math
from collections.abc import Sequence


def number(value: float) -> str:
    """With separators, and two decimals or four digits, whichever says more."""
    decimals = max(2, 3 - math.floor(math.log10(abs(value)))) if value else 0
    text = f"{value:,.{min(decimals, 15)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def listed(items: Sequence[str], most: int = 8) -> str:
    shown = [*items[:most], f"{len(items) - most:,} more"] if len(items) > most + 1 else list(items)
    comma = "; " if any("," in item for item in shown) else ", "
    return shown[0] if len(shown) == 1 else f"{comma.join(shown[:-1])} and {shown[-1]}"

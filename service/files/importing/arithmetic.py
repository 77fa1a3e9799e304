"""When one number counts as the sum of others."""

from collections.abc import Sequence

_EXACT = 1e-9


def allowance(total: float, count: int, share: float = 0.005) -> float:
    """A sheet may show each of the numbers rounded, but that must be a small share of the total."""
    return _EXACT + min(share * abs(total), (count + 1) / 2)


def is_sum(total: float, parts: Sequence[float], share: float = 0.005) -> bool:
    return abs(total - sum(parts)) <= allowance(total, len(parts), share)

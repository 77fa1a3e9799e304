"""Simple forecasters. Each is given only the demand that is known, by family and period."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from schemas.periods import Bucket
from worker.planning.tables import Floats

Forecaster = Literal["seasonal", "smoothing", "last", "perfect"]
SEASON: dict[Bucket, int] = {"month": 12, "quarter": 4, "week": 52}

_LEVEL_WEIGHT, _SEASON_WEIGHT = 0.2, 0.15
_FEWEST_ERRORS, _MOST_ERRORS = 6, 24


def periods_needed(method: Forecaster, season: int) -> int:
    """Before a first forecast can be made."""
    return {"seasonal": season, "smoothing": season, "last": 1, "perfect": 0}[method]


@dataclass(frozen=True)
class Forecasts:
    history: Floats
    method: Forecaster
    season: int
    _errors: dict[int, Floats] = field(default_factory=dict)

    def after(self, known: int, length: int) -> Floats:
        """The periods that follow the first `known` of the history."""
        if self.method == "perfect":
            return self.history[:, known : known + length]
        past = self.history[:, :known]
        if self.method == "last":
            return past[:, -1:].repeat(length, axis=1)
        year = (_last_year_grown if self.method == "seasonal" else _smoothed_year)(past, self.season)
        return year[:, np.arange(length) % self.season]

    def deviation(self, known: int) -> Floats | None:
        """By family, the root mean square of the latest one-step errors; None while there are too few."""
        periods = range(max(periods_needed(self.method, self.season), known - _MOST_ERRORS), known)
        if len(periods) < _FEWEST_ERRORS:
            return None
        return np.asarray(np.sqrt(np.mean([self._error(period) ** 2 for period in periods], axis=0)))

    def _error(self, period: int) -> Floats:
        if period not in self._errors:
            self._errors[period] = self.after(period, 1)[:, 0] - self.history[:, period]
        return self._errors[period]


def _last_year_grown(past: Floats, season: int) -> Floats:
    """Scaled by the last quarter against the same quarter a year before."""
    recent = np.arange(max(season, past.shape[1] - season // 4), past.shape[1])
    lately, year_ago = past[:, recent].sum(axis=1), past[:, recent - season].sum(axis=1)
    growth = np.divide(lately, year_ago, out=np.ones(len(past)), where=year_ago > 0)
    return np.asarray(growth[:, None] * past[:, -season:])


def _smoothed_year(past: Floats, season: int) -> Floats:
    """Exponential smoothing of a level and of each period's distance from it, begun on the first year."""
    level = past[:, :season].mean(axis=1)
    distance = past[:, :season] - level[:, None]
    for period in range(season, past.shape[1]):
        years, place = divmod(period, season)
        level = level + _LEVEL_WEIGHT * (past[:, period] - distance[:, place] - level)
        # While the years are few they count equally, or the first one's noise would linger.
        weight = max(_SEASON_WEIGHT, 1 / (years + 1))
        distance[:, place] += weight * (past[:, period] - level - distance[:, place])
    return np.asarray(np.maximum(level[:, None] + np.roll(distance, -past.shape[1], axis=1), 0))

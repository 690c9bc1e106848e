"""The ONI as cases feel it, and its possible futures. Months are consecutive integers."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from models.arrays import Array

# Cases follow the mean ONI of two to six months before.
SHORTEST_LAG, LONGEST_LAG = 9, 26
_MEMORY_MONTHS = 8
_JUNE = 5  # episodes seldom span it, so history is cut there


def lagged(oni: Array) -> Array:
    """The index that acts in each week. `oni` begins `LONGEST_LAG` weeks before the result."""
    sums = np.zeros((*oni.shape[:-1], oni.shape[-1] + 1))
    np.cumsum(oni, axis=-1, out=sums[..., 1:])
    width, weeks = LONGEST_LAG - SHORTEST_LAG + 1, oni.shape[-1] - LONGEST_LAG
    return (sums[..., width : width + weeks] - sums[..., :weeks]) / width


class OniFutures:
    """The known index; where it is not known, the latest value fading to neutral.

    After the month `present`, or the last known one if that is later, each member also relives
    past years in their order, from a year of its own.
    """

    def __init__(self, monthly: Mapping[int, float], present: int) -> None:
        self._months = np.array(sorted(monthly) or [present])
        self._values = np.array([monthly.get(month, 0.0) for month in self._months.tolist()])
        self._anchor = max(present, int(self._months[-1]))
        years = [
            [monthly.get(june + month, np.nan) for month in range(12)]
            for june in range(self._months[0] // 12 * 12 + _JUNE, self._months[-1], 12)
        ]
        whole = [year for year in years if not np.isnan(year).any()]
        self._history = np.array(whole or [[0.0] * 12]).ravel()

    def expected(self, months: NDArray[np.int64]) -> Array:
        latest = np.searchsorted(self._months, months, side="right") - 1
        age = np.abs(months - self._months[latest])
        return np.where(latest < 0, 0.0, self._values[latest] * np.exp(-age / _MEMORY_MONTHS))

    def drawn(self, months: NDArray[np.int64], members: int) -> Array:
        """One row for each member."""
        distinct, position = np.unique(months, return_inverse=True)
        years = len(self._history) // 12
        offsets = 12 * np.arange(years)[:, None] - _JUNE
        relived = self._history[(offsets + distinct) % len(self._history)]
        at_anchor = self._history[(offsets + self._anchor) % len(self._history)]
        ahead = np.maximum(distinct - self._anchor, 0)
        surprise = np.where(ahead > 0, relived - at_anchor * np.exp(-ahead / _MEMORY_MONTHS), 0.0)
        futures = (self.expected(distinct) + surprise)[:, position]
        return futures[np.arange(members) % years]

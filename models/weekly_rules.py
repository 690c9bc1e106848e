"""INS's rules for one week: its four situations, its Poisson test and its trend by period.

They are from its dengue protocol and weekly bulletins (Instituto Nacional de Salud, 2024).
"""

from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from models.arrays import Array

InsSituation = Literal["below", "within", "alert", "above"]
SITUATIONS: tuple[InsSituation, ...] = get_args(InsSituation)
"""In the order of the channel's zones."""
PeriodTrend = Literal["rise", "stable", "fall"]
PERIOD_WEEKS, TREND_CHANGE = 4, 0.3
SIGNIFICANCE = 0.05
FEW_CASES = 5
"""A week. It is assumed: INS goes by its own list of towns with low transmission."""
_LEAST_USUAL = 0.02  # as if a place that never had a case had had half of one in those weeks


def poisson_tail(cases: Array, usual: Array) -> Array:
    """The chance of a count so far from the usual one, on its side. NaN unless that is few."""
    from scipy.special import pdtr, pdtrc

    mean = np.maximum(usual, _LEAST_USUAL)
    tail = np.where(cases > mean, pdtrc(np.maximum(cases - 1, 0), mean), pdtr(cases, mean))
    return np.where(usual < FEW_CASES, tail, np.nan)


def situations(zones: NDArray[np.int64], cases: Array, usual: Array) -> NDArray[np.int64]:
    """Positions in `SITUATIONS`, or -1: the channel's zone, or the test's where cases are few."""
    tail = poisson_tail(cases, usual)
    tested = np.where(tail < SIGNIFICANCE, np.where(cases > usual, 3, 0), 1)
    return np.where(np.isnan(tail) | (zones < 0), zones, tested)


def period_trend(earlier: float, later: float) -> PeriodTrend | None:
    """Of the four weeks before the current one, against the four before those."""
    if np.isnan(earlier + later):
        return None
    if round(abs(later - earlier) - TREND_CHANGE * earlier, 6) <= 0:
        return "stable"
    return "rise" if later > earlier else "fall"


def may_be_chance(earlier: float, later: float) -> bool:
    """Whether two Poisson counts of one mean would often differ as much."""
    from scipy.special import bdtr

    return bool(bdtr(int(min(earlier, later)), int(earlier + later), 0.5) >= SIGNIFICANCE)

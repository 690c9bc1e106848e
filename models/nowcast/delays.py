"""The share of a week's cases that is notified by each day, learnt from cases cut off in time.

A recent week cannot show its long delays yet. So each day's share is measured among the cases
notified up to that day, in the weeks old enough to show it (Lagakos and others, 1988).
"""

import numpy as np
from numpy.typing import NDArray

from models.arrays import Array
from models.nowcast import OPEN_DAYS

# Only a starting point, for a place with few dated cases: the mean of the public line lists of
# Bucaramanga and Magdalena.
_FIRST_DAYS = [0.01, 0.02, 0.05, 0.09, 0.16, 0.25, 0.38, 0.45, 0.56, 0.65, 0.73, 0.79, 0.84, 0.91]
TYPICAL: Array = np.interp(
    np.arange(OPEN_DAYS),
    [*range(14), 20, 27, 34, 41, 55, OPEN_DAYS - 1],
    [*_FIRST_DAYS, 0.965, 0.98, 0.987, 0.992, 0.996, 1],
)

_HALF_LIVES = np.array([26, 3])  # in weeks: the place's habit, and its drift
# What the curve before is worth, in cases, against the habit and then against the drift.
HABIT_PRIOR_CASES, _DRIFT_PRIOR_CASES = 35.0, 100.0


def delay_sums(
    series: NDArray[np.integer],
    count: int,
    age: NDArray[np.integer],
    delay: NDArray[np.integer],
    longest: NDArray[np.integer],
    cases: Array,
) -> Array:
    """By series, memory, kind and day: the cases notified that day, and those notified by then.

    Each group of `cases` is of a week `age` weeks old, in which delays up to `longest` show.
    Sums of different cases add up.
    """
    sums, width = np.empty((count, len(_HALF_LIVES), 2, OPEN_DAYS)), OPEN_DAYS + 1
    first, stop = series * width + delay, series * width + np.minimum(longest + 1, OPEN_DAYS)
    for memory, half_life in enumerate(_HALF_LIVES):
        weights = cases * 0.5 ** (age / half_life)
        entering, leaving = (
            np.bincount(day, weights, count * width).reshape(count, width)[:, :-1]
            for day in (first, stop)
        )
        sums[:, memory, 0], sums[:, memory, 1] = entering, (entering - leaving).cumsum(axis=1)
    return sums


def learnt_curve(before: Array, sums: Array) -> Array:
    """By series and day. With no cases in `sums` it is `before`, the curve of a larger place."""
    curve = before
    for memory, worth in enumerate((HABIT_PRIOR_CASES, _DRIFT_PRIOR_CASES)):
        that_day, by_then = np.maximum(sums[:, memory], 0).transpose(1, 0, 2)
        earlier = np.maximum(by_then - that_day, 0)[:, 1:] + worth * curve[..., :-1]
        steps = earlier / (by_then[:, 1:] + worth * curve[..., 1:])
        curve = np.ones_like(by_then)
        curve[:, :-1] = np.minimum(steps, 1)[:, ::-1].cumprod(axis=1)[:, ::-1]
    return curve


def cases_behind(sums: Array) -> Array:
    """About how many cases each series' curve rests on."""
    return HABIT_PRIOR_CASES + sums[:, 0, 1, 13]

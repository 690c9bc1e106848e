"""The day on which a line list was cut off, from the days of its notifications."""

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from models.nowcast import OPEN_DAYS
from models.nowcast.delays import TYPICAL

_MISTYPED_A_DAY = 1e-3
# Log odds in favour of a day, before any notification is seen. SIVIGILA closes on Saturdays.
_USUAL_DAY, _STATED_DAY = 3.0, 8.0
_LEVEL_WEEKS = 3
_LEAST_WEEKDAY_SHARE = 0.02


def likeliest_cut_off(
    week: NDArray[np.integer],
    day: NDArray[np.integer],
    cases: NDArray[np.integer],
    possible: range,
    stated: Collection[int] = (),
) -> int:
    """One of the `possible` days. `stated` are those that the file gives for its export.

    Up to the cut-off, notifications come at the pace that the cases lead one to expect. After it
    there are only mistyped dates. So a late date with days of silence before it moves nothing.
    """
    days = np.array(possible)
    inside = (day >= possible.start) & (day < possible.stop)
    seen = np.bincount(day[inside] - possible.start, cases[inside], len(days))
    if seen[7:].any():  # one date alone never takes the cut-off into a later week
        seen[np.flatnonzero(seen)[-1]] -= 1
    pace = np.maximum(_pace(week, cases, days) * _weekdays(day, cases)[days % 7], _MISTYPED_A_DAY)
    odds = np.cumsum(seen * np.log(pace / _MISTYPED_A_DAY) - pace)
    is_usual = (days % 7 == 6) | (days == days[-1])
    is_stated = np.isin(days, list(stated))
    odds += np.where(is_stated, _STATED_DAY, _USUAL_DAY * is_usual)
    return int(days[np.argmax(np.where(is_usual | is_stated | (seen > 0), odds, -np.inf))])


def _pace(
    week: NDArray[np.integer], cases: NDArray[np.integer], days: NDArray[np.int64]
) -> NDArray[np.float64]:
    """The notifications to expect each day, had the file gone on, of the weeks that it has."""
    last = days[0] // 7
    recent = (week <= last) & (week > last - OPEN_DAYS // 7)
    counts = np.bincount(last - week[recent], cases[recent], OPEN_DAYS // 7)
    counts[0] = max(counts[0], counts[1 : 1 + _LEVEL_WEEKS].mean())
    delays = days[:, None] - 7 * (last - np.arange(len(counts)))
    daily = np.r_[np.diff(TYPICAL, prepend=0), 0]
    return np.asarray(daily[np.minimum(delays, OPEN_DAYS)] @ counts)


def _weekdays(day: NDArray[np.integer], cases: NDArray[np.integer]) -> NDArray[np.float64]:
    """Each weekday's notifications over a typical place's: some notify only on one day."""
    typical = np.diff(TYPICAL, prepend=0).reshape(-1, 7).sum(axis=0)
    own = np.bincount(day % 7, cases, 7) + 20 * typical
    return np.asarray(np.maximum(own / own.sum() / typical, _LEAST_WEEKDAY_SHARE))

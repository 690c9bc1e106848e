"""Whether weeks with no row had no case, or are missing from the file."""

import math
from bisect import bisect
from collections.abc import Iterator
from statistics import median

import numpy as np
from numpy.typing import NDArray

from data.case_grid import Counts
from services.imports.stored_cases import quietest_level

Mask = NDArray[np.bool_]

# Bounds on `surprise`. See "Weeks with no row" in docs/data-formats.md for how they were set.
UNBELIEVABLE = 9.0
_UNBELIEVABLE_IN_A_REPORT = 18.0
_NEIGHBOURS, _WIDER = 3, 9
_LONG = 4
_MANY_STORED = 20


def surprise(level: float, weeks: int) -> float:
    """Of so many weeks with no case, where `level` cases a week are usual.

    It grows more slowly than chance alone would have it, as quiet weeks come together.
    """
    return (level - 1) * math.sqrt(weeks)


def runs(mask: Mask) -> Iterator[range]:
    edges = np.flatnonzero(np.diff(np.r_[False, mask, False])).reshape(-1, 2)
    return (range(*edge) for edge in edges.tolist())


def missing_weeks(
    found: Counts, silent: Mask, stored: Counts, history: Counts, *, in_a_report: bool = False
) -> Mask:
    """Those of one series' `silent` weeks that cannot be taken for zeros.

    `found` is NaN where the file has no figure. `stored` has the same weeks, and `history` all
    that the store has. An official report that has the week for other places is more believed.
    """
    missing, given = np.zeros(len(found), dtype=bool), np.flatnonzero(~np.isnan(found))
    figures, usual = found[given].tolist(), quietest_level(history) / 2
    positions, stored_counts = given.tolist(), stored.tolist()
    for run in runs(silent):
        next_one = bisect(positions, run.start)
        before = figures[max(next_one - _NEIGHBOURS, 0) : next_one]
        sides = [side for side in (before, figures[next_one : next_one + _NEIGHBOURS]) if side]
        level = min(map(median, sides), default=0.0)
        held = [count for count in stored_counts[run.start : run.stop] if not math.isnan(count)]
        erased = sum(held)
        is_long = len(run) >= _LONG or not sides
        if is_long and not held:
            level = max(level, usual)
        believed = in_a_report and 2 * erased <= level
        weeks = len(run)
        if believed and len(sides) == 1:  # a brief outbreak may border on a long calm
            wider = figures[-_WIDER:] if before else figures[:_WIDER]
            level, weeks = min(level, median(wider)), min(weeks, _LONG)
        bound = _UNBELIEVABLE_IN_A_REPORT if believed else UNBELIEVABLE
        if surprise(level, weeks) >= bound or (is_long and erased >= _MANY_STORED):
            missing[run.start : run.stop] = True
    return missing

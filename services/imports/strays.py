"""Find the few rows that lie outside the period that a file really covers.

A mistyped date, or a case notified a year late, would stretch that period. Every week between
would then be replaced by next to nothing. A doubt goes to the shorter period: its mistake is a
few rows left out, which the user sees and can take in.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise, takewhile
from statistics import fmean, median

import numpy as np

from data.case_grid import Counts
from data.weeks import this_week, year_of
from services.imports.silences import UNBELIEVABLE, surprise

_FEW_ROWS, _FEW_SHARE = 5, 0.1
_FEWEST_IN_A_PERIOD = 4
_NEAREST = 5
_FAR, _STEADY = 8, 8
_STILL_COMING = 4
_BUSY = 5
_FEWEST_LOST = 5


@dataclass(frozen=True)
class WeeklyRows:
    """A file's dengue rows by week, and what the store has for its territory."""

    rows: Mapping[int, int]
    cases: Mapping[int, int]
    weeks: range
    """From its first row to its last. The two series below have these weeks."""
    own: Counts
    """Its cases inside the territory."""
    stored: Counts
    usual: float
    """The territory's stored cases a week, in a quiet year."""
    is_typed: bool
    """Each figure was written as its week's, and is not a count of whichever rows came."""

    def against_store(self, weeks: Sequence[int]) -> tuple[float, float]:
        """The file's cases and the store's, from the first to the last of these weeks."""
        part = slice(min(weeks) - self.weeks.start, max(weeks) + 1 - self.weeks.start)
        known = ~np.isnan(self.stored[part])
        return float(self.own[part][known].sum()), float(self.stored[part][known].sum())

    def is_confirmed(self, weeks: Sequence[int], across: Sequence[int]) -> bool:
        """The store has these cases too, and few others in the weeks that they would bring in."""
        found, stored = self.against_store(across)
        positions = [week - self.weeks.start for week in weeks]
        has_them = (2 * self.stored[positions] >= self.own[positions]).all()
        return bool(has_them and found and stored - found < max(_FEWEST_LOST, stored / 4))


def stray_weeks(file: WeeklyRows, *, early: bool = True, late: bool = True) -> set[int]:
    """`early` and `late` say at which ends to look."""
    kept, trimmed = sorted(file.rows), True
    while trimmed:
        count = len(kept)
        kept = _without_edge(file, kept) if early else kept
        kept = _without_edge(file, kept[::-1])[::-1] if late else kept
        trimmed = len(kept) < count
    return (file.rows.keys() - kept) | (set() if file.is_typed else _in_holes(file, kept))


def _without_edge(file: WeeklyRows, weeks: list[int]) -> list[int]:
    """`weeks` start at the end in question."""
    outside = list(accumulate(file.rows[week] for week in weeks))
    total = outside[-1] if outside else 0
    most = min(max(_FEW_ROWS, _FEW_SHARE * total), total / 3, total - _FEWEST_IN_A_PERIOD)
    cases = list(accumulate(file.cases[week] for week in weeks))
    most_cases = max(_FEW_ROWS, cases[-1] / 4 if cases else 0)
    cuts = [n + 1 for n in range(len(weeks)) if outside[n] <= most and cases[n] <= most_cases]
    for cut in reversed(cuts):
        if _Edge(file, weeks[:cut][::-1], weeks[cut:]).is_stray():
            return weeks[cut:]
    return weeks


class _Edge:
    """A file's weeks on both sides of a cut, each side in order of distance from it."""

    def __init__(self, file: WeeklyRows, outer: list[int], inner: list[int]) -> None:
        self.file, self.outer, self.inner = file, outer, inner
        self.gap = abs(outer[0] - inner[0]) - 1
        self.across = [inner[0] + (1 if outer[0] > inner[0] else -1), outer[-1]]
        self.length = abs(outer[-1] - inner[0])
        self.in_another_year = year_of(outer[0]) != year_of(inner[0])
        nearest = inner[:_NEAREST]
        density = len(nearest) / (abs(nearest[-1] - nearest[0]) + 1)
        self.level = median(file.cases[week] for week in nearest) * density
        self.peak = max(file.cases[week] for week in outer)

    def is_stray(self) -> bool:
        if self.file.is_confirmed(self.outer, self.across):
            return False
        in_a_row, is_level = _in_a_row(self.outer), self.peak >= self.level / 3
        # Slips of the hand do not line up.
        if self.file.is_typed and (not self.gap or in_a_row + is_level > 2):
            return False
        is_a_period = in_a_row > 2 and is_level
        return (self._is_far() and not is_a_period) or self._is_thin() or self._is_contradicted()

    def _is_far(self) -> bool:
        """Much further from the rest than those are from each other."""
        file = self.file
        if self.gap <= _FAR or sum(file.rows[week] for week in self.outer) > _FEW_ROWS:
            return False
        # Without the other end, which may have strays of its own.
        beyond = list(accumulate(file.rows[week] for week in reversed(self.inner)))
        spare = min(_FEW_ROWS, beyond[-1] - _FEWEST_IN_A_PERIOD)
        bulk = self.inner[: sum(rows > spare for rows in beyond)]
        widest = max((abs(one - other) - 1 for one, other in pairwise(bulk)), default=0)
        if self.in_another_year:
            return self.gap > widest * (1 if year_of(bulk[0]) == year_of(bulk[-1]) else 3)
        return self.gap > 3 * widest and (_in_a_row(self.inner) >= _STEADY or file.usual >= _BUSY)

    def _is_thin(self) -> bool:
        """Far too few cases for weeks so near the busy ones."""
        is_late = self.outer[0] > self.inner[0]
        if is_late and not self.gap:  # the last weeks of any export are short of cases
            is_recent = self.outer[0] > this_week() - _STILL_COMING
            if is_recent or not self.in_another_year:
                return False
        cases, level = self.file.cases, self.level
        if not self.in_another_year:  # an outbreak starts and ends by steps
            level = min(level, fmean(cases[week] for week in self.inner[:2]))
        rate = sum(cases[week] for week in self.outer) / self.length
        if surprise(level - rate, self.length) < UNBELIEVABLE:
            return False
        if self.in_another_year:
            return rate < level / 4 and self.peak < 0.75 * level
        return self.peak < level / (4 if self.gap else 10)

    def _is_contradicted(self) -> bool:
        """Much further below the store than the rest of the file is."""
        found, stored = self.file.against_store(self.across)
        if stored - found < max(_FEWEST_LOST, 2 * math.sqrt(stored)):
            return False
        rest, rest_stored = self.file.against_store(self.inner)
        expected = stored * min(rest / rest_stored, 1) if rest_stored else stored
        if self.in_another_year:
            return found < expected * (0.75 if self.length <= _STILL_COMING else 0.25)
        return found < expected / 2 and self.peak < self.level / 2


def _in_a_row(weeks: list[int]) -> int:
    steps = (abs(one - other) for one, other in pairwise(weeks))
    return 1 + len(list(takewhile(lambda step: step == 1, steps)))


def _in_holes(file: WeeklyRows, weeks: list[int]) -> set[int]:
    """A few rows amid weeks that a busy file otherwise lacks."""
    typical = max((median(file.cases[week] for week in weeks) if weeks else 0), 1)
    solid = [week for week in weeks if file.cases[week] >= typical / 4]
    strays: set[int] = set()
    for position, (before, after) in enumerate(pairwise(solid), 1):
        hole = range(before + 1, after)
        thin = [week for week in hole if week in file.rows]
        if not thin or 2 * len(thin) > len(hole) or file.is_confirmed(thin, hole):
            continue
        sides = solid[:position][-_NEAREST:], solid[position:][:_NEAREST]
        level = min(median(file.cases[week] for week in side) for side in sides)
        is_low = max(file.cases[week] for week in thin) < level / 4
        if is_low and surprise(level, len(hole) - len(thin)) >= 2 * UNBELIEVABLE:
            strays.update(thin)
    return strays

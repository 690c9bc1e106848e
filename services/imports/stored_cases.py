"""What the store knows of a file's places, which helps to tell how far the file is complete."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from data.case_counts import Quantity
from data.case_grid import CaseGrid, Counts

_YEARS_OF_HISTORY, _WEEKS_OF_A_YEAR = 5, 52
# The margin spares a small place, where a few cases already treble the record.
_TIMES_THE_HIGHEST, _MARGIN = 3, 10


@dataclass(frozen=True)
class StoredCases:
    grid: CaseGrid
    quantity: Quantity

    def of(self, codes: Sequence[str], weeks: range) -> Counts:
        """The sum over these places."""
        counts: Counts = getattr(self.grid.series(codes, weeks), self.quantity)
        return counts

    def by_place(self, places: Sequence[str], weeks: range) -> Counts:
        counts: Counts = getattr(self.grid.by_place(places, weeks), self.quantity)
        for row, place in enumerate(places):
            if len(place) == 2:
                counts[row] = self.of([place], weeks)
        return counts


def is_far_beyond(count: int, highest: float) -> bool:
    """Whether a week's count cannot be believed beside the highest that its place has had."""
    return bool(count > _TIMES_THE_HIGHEST * highest + _MARGIN)


def quietest_level(history: Counts) -> float:
    """Cases a week in the quietest of a series' last five years; 0 if less than one is known."""
    known = history[~np.isnan(history)]
    years = min(len(known) // _WEEKS_OF_A_YEAR, _YEARS_OF_HISTORY)
    if not years:
        return 0.0
    return float(known[-years * _WEEKS_OF_A_YEAR :].reshape(years, -1).mean(axis=1).min())

"""People by municipality and year."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from data.places import NEW_TOWNS, municipalities, municipalities_of
from data.weeks import year_of


def years_apart(figure_year: Any, year: int) -> Any:
    """Of two figures as near to a year, the later counts as the nearer."""
    return abs(figure_year - year - 0.1)


class Population:
    """A year with no figure takes the nearest known one, and the later of two equally near.

    A figure of 0, as a municipality has before its founding, counts as no figure only where
    it would leave a whole place empty; else its people would be counted twice.
    """

    def __init__(self, records: Iterable[tuple[str, int, int]]) -> None:
        """`records` are (place, year, people); a later one replaces an earlier."""
        figures = {(place, year): people for place, year, people in records}
        self._rows = {code: row for row, code in enumerate(municipalities())}
        years = [year for _, year in figures] or [2000]
        self._years = np.arange(min(years), max(years) + 1)
        self._is_new = np.isin(municipalities(), NEW_TOWNS)
        self._people = np.full((len(self._rows), len(self._years)), np.nan)
        for (place, year), people in figures.items():
            self._people[self._rows[place], year - self._years[0]] = people

    def by_place(self, codes: Sequence[str], year: int) -> NDArray[np.float64]:
        """The people of each municipality of `codes`; never 0 where any year has a figure."""
        people = self._people[[self._rows[code] for code in codes]]
        return self._nearest(np.where(people > 0, people, np.nan), year)

    def counted(self, codes: Sequence[str], year: int) -> NDArray[np.float64]:
        """As `by_place`, but a figure of 0 stands, so that the places add up to `total`."""
        return self._nearest(self._people[[self._rows[code] for code in codes]], year)

    def nearest_years(self, codes: Sequence[str], year: int) -> NDArray[np.int64]:
        """For each municipality, the year whose figure it takes; 0 if it has none."""
        people = self._people[[self._rows[code] for code in codes]]
        return np.where(np.isnan(people).all(axis=1), 0, self._years[self._columns(people, year)])

    def total(self, codes: Sequence[str], year: int) -> float:
        people = self._nearest(self._people_of(codes), year).sum()
        return float(people or self.by_place(municipalities_of(codes), year).sum())

    def weekly(self, codes: Sequence[str], weeks: range) -> NDArray[np.float64]:
        years = [year_of(week) for week in weeks]
        totals = {year: self.total(codes, year) for year in set(years)}
        return np.array([totals[year] for year in years])

    def known_years(self, codes: Sequence[str]) -> dict[int, int]:
        """The total of each year for which every municipality has a figure."""
        totals = self._people_of(codes).sum(axis=0)
        return {int(y): int(n) for y, n in zip(self._years, totals, strict=True) if not np.isnan(n)}

    def _people_of(self, codes: Sequence[str]) -> NDArray[np.float64]:
        """In a year whose figures lack a new town, its people are in its parent's."""
        rows = [self._rows[code] for code in municipalities_of(codes)]
        people, is_new = self._people[rows], self._is_new[rows]
        others_known = ~np.isnan(people[~is_new]).all(axis=0)
        return np.where(np.isnan(people) & is_new[:, None] & others_known, 0, people)

    def _nearest(self, people: NDArray[np.float64], year: int) -> NDArray[np.float64]:
        nearest: NDArray[np.float64] = people[np.arange(len(people)), self._columns(people, year)]
        return np.nan_to_num(nearest)

    def _columns(self, people: NDArray[np.float64], year: int) -> NDArray[np.intp]:
        """For each row, that of the nearest year with a figure."""
        distance = np.where(np.isnan(people), np.inf, years_apart(self._years, year))
        columns: NDArray[np.intp] = distance.argmin(axis=1)
        return columns

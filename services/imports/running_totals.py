"""Tell running totals from weekly counts, and turn them into weekly counts."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from statistics import median

import numpy as np

from data.case_counts import MAIN_MEASURES, CaseCount
from data.case_grid import CaseGrid
from data.places import all_places
from data.weeks import weeks_of_year, year_and_number, year_of
from services.imports.stored_cases import is_far_beyond

Cell = CaseCount[int]

_FEWEST_WEEKS, _CONVINCING_WEEKS = 5, 8
_FEWEST_RISES = 4
_CORRECTED_SHARE = 0.1


def looks_cumulative(cells: Iterable[Cell], *, hinted: bool) -> bool:
    """Whether most cases are in series that only rise within a year. With a hint, less will do."""
    main = [cell for cell in cells if cell.measure in MAIN_MEASURES and cell.cases is not None]
    rising = 0
    for series in _series(main):
        for _year, own in groupby(series, lambda cell: year_of(cell.week)):
            year = list(own)
            while year and not year[-1].cases:  # a template's weeks to come
                year.pop()
            counts = [cell.cases or 0 for cell in year]
            rising += sum(counts) * ((hinted and counts == sorted(counts)) or _only_rises(year))
    return 2 * rising > sum(cell.cases or 0 for cell in main)


def looks_yearly(cells: Iterable[Cell], stored: CaseGrid) -> bool:
    """Whether the only weeks are years' last ones, with far more cases than any stored week."""
    main = [cell for cell in cells if cell.measure in MAIN_MEASURES and cell.cases]
    if not main or any(year_and_number(cell.week)[1] < 52 for cell in main):
        return False
    largest = max(main, key=lambda cell: cell.cases or 0)
    history = stored.series([largest.place]).cases if largest.place in all_places() else np.empty(0)
    return bool(history.size) and is_far_beyond(largest.cases or 0, np.nanmax(history, initial=0))


def weekly_from_running(cells: Iterable[Cell]) -> tuple[list[Cell], list[int]]:
    """The weekly counts, and the rows where a total falls.

    A total that follows a missing week holds several weeks' cases, so its own are unknown.
    """
    weekly, falling = [], []
    for series in _series(cells):
        totals = {cell.week: cell.cases for cell in series}
        for cell in series:
            before, total = totals.get(cell.week - 1), cell.cases
            if year_and_number(cell.week)[1] == 1 and (before is None or (total or 0) < before):
                before = 0
            if total == 0 and any(
                totals.get(w) for w in range(weeks_of_year(year_of(cell.week)).start, cell.week)
            ):
                total = None
            count = None if before is None or total is None else total - before
            if count is not None and count < 0:
                count = None
                falling += cell.rows
            weekly.append(cell._replace(cases=0 if total == 0 else count))
    return weekly, falling


def _series(cells: Iterable[Cell]) -> list[list[Cell]]:
    found = defaultdict(list)
    for cell in cells:
        found[cell.place, cell.measure].append(cell)
    return [sorted(series, key=lambda cell: cell.week) for series in found.values()]


def _only_rises(year: Sequence[Cell]) -> bool:
    if len(year) < _FEWEST_WEEKS:
        return False
    counts = [cell.cases or 0 for cell in year]
    steps = [later - earlier for earlier, later in pairwise(counts)]
    rises = [step for step in steps if step > 0]
    falls = [step for step in steps if step < 0]
    if len(falls) > _CORRECTED_SHARE * len(steps) or -sum(falls) > _CORRECTED_SHARE * sum(rises):
        return False
    if len(rises) < _FEWEST_RISES or set(steps) == {1}:
        return False
    # The first total must be about what the weeks up to it could have added.
    if counts[0] > 4 * max(rises) * year_and_number(year[0].week)[1]:
        return False
    # An outbreak also rises for some weeks, but faster and faster.
    return len(year) >= _CONVINCING_WEEKS or max(rises) <= 2 * median(rises) <= 4 * counts[0]

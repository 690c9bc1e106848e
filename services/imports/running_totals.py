"""Tell running totals from weekly counts, and turn them into weekly counts."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from statistics import median

from data.case_counts import MAIN_MEASURES, CaseCount
from data.weeks import year_and_number, year_of

Cell = CaseCount[int]

_FEWEST_WEEKS, _CONVINCING_WEEKS = 5, 8
_FEWEST_RISES = 4
_CORRECTED_SHARE = 0.05


def looks_cumulative(cells: Iterable[Cell]) -> bool:
    """Whether most cases are in series that only ever rise within a year."""
    main = [cell for cell in cells if cell.measure in MAIN_MEASURES and cell.cases is not None]
    rising = 0
    for series in _series(main):
        for _year, own in groupby(series, lambda cell: year_of(cell.week)):
            year = list(own)
            rising += sum(cell.cases or 0 for cell in year) * _only_rises(year)
    return 2 * rising > sum(cell.cases or 0 for cell in main)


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

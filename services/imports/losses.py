"""Stored years that an import sharply lowers, which mostly means that its file was incomplete."""

import threading
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from data.case_counts import CaseRow, Quantity, quantity_of
from data.case_grid import CaseGrid, Counts
from data.places import municipalities_of
from data.snapshot import Snapshot, current_snapshot, load_grid
from data.store import open_store
from data.store.case_blocks import weeks_spanned
from data.weeks import weeks_of_year, year_of
from services.imports.history import OFFICIAL, UPLOAD, Import, list_imports, record_lowered
from services.imports.reports import LoweredYear

_SHARP_SHARE, _FEWEST_LOST = 0.3, 10
_checking = threading.Lock()


def is_sharp_fall(before: float, after: float) -> bool:
    return before - after >= max(_FEWEST_LOST, _SHARP_SHARE * before)


def known_cases(
    grid: CaseGrid, codes: Sequence[str], weeks: range, quantity: Quantity = "cases"
) -> Counts:
    """By week. Where some of the places are unknown, the sum of the others."""
    whole = getattr(grid.series(codes, weeks), quantity)
    towns = getattr(grid.by_place(municipalities_of(codes), weeks), quantity)
    return np.where(np.isnan(whole), np.nansum(towns, axis=0), whole)


def lowered_by(
    rows: Sequence[CaseRow], codes: Sequence[str], stored: CaseGrid
) -> list[LoweredYear]:
    if not rows:
        return []
    first, stop = min(r.first_week for r in rows), max(r.first_week + len(r.counts) for r in rows)
    before = stored.during(_whole_years(first, stop - 1))
    return _lowered(before, before.overlaid(rows), codes, quantity_of({r.measure for r in rows}))


def checked_imports() -> list[Import]:
    """The history, newest first, each import with the years that it lowered and that still are."""
    if any(map(_is_unchecked, imports := list_imports())):
        with _checking:
            record_lowered(_replayed(list_imports()))
        imports = list_imports()
    snapshot = current_snapshot()
    return [replace(each, lowered=_still_low(each, snapshot)) for each in imports]


def _is_unchecked(entry: Import) -> bool:
    is_of_cases = entry.source in (UPLOAD, OFFICIAL) and bool(entry.details.get("events"))
    return is_of_cases and entry.lowered is None and not entry.undone_at


def _whole_years(first: int, last: int) -> range:
    return range(weeks_of_year(year_of(first)).start, weeks_of_year(year_of(last)).stop)


def _quantity(entry: Import) -> Quantity:
    return quantity_of(entry.details.get("events", ()))


def _lowered(
    before: CaseGrid, after: CaseGrid, codes: Sequence[str], quantity: Quantity
) -> list[LoweredYear]:
    if not before.weeks:
        return []
    old, new = (known_cases(grid, codes, before.weeks, quantity) for grid in (before, after))
    years = np.array([year_of(week) for week in before.weeks])
    found: list[LoweredYear] = []
    for year in np.unique(years[new < old]).tolist():
        held = years == year
        # Weeks that the import adds do not make up for those that it empties.
        was, left = int(old[held].sum()), int(new[held & (old > 0)].sum())
        if is_sharp_fall(was, left):
            found.append({"year": year, "before": was, "after": int(new[held].sum())})
    return found


def _replayed(imports: list[Import]) -> dict[int, list[LoweredYear]]:
    """For imports from before this was recorded, by laying the layers again one by one."""
    found: dict[int, list[LoweredYear]] = {}
    grid, laid = CaseGrid(), 0
    in_force = [each for each in reversed(imports) if not each.undone_at]
    layers = [each.id for each in in_force]
    with open_store().reading() as connection:
        for at, entry in enumerate(in_force):
            if _is_unchecked(entry):
                before = load_grid(connection, layers[laid:at], grid)
                grid, laid = load_grid(connection, [entry.id], before), at + 1
                span = next(iter(weeks_spanned(connection, [entry.id])), range(1))
                years = _whole_years(span.start, span[-1])
                pair = before.during(years), grid.during(years)
                found[entry.id] = _lowered(*pair, entry.territory, _quantity(entry))
    return found


def _still_low(entry: Import, now: Snapshot) -> list[LoweredYear]:
    def cases_in(year: int) -> float:
        weeks = weeks_of_year(year)
        return float(known_cases(now.grid, entry.territory, weeks, _quantity(entry)).sum())

    if entry.undone_at:
        return []
    return [y for y in entry.lowered or () if is_sharp_fall(y["before"], cases_in(y["year"]))]

"""Stored years that an import sharply lowers, which mostly means that its file was incomplete."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from functools import lru_cache

import numpy as np

from data.case_counts import CaseRow, Quantity, quantity_of
from data.case_grid import CaseGrid, Counts
from data.places import municipalities_of
from data.snapshot import Snapshot, current_snapshot, load_grid
from data.store import Store
from data.weeks import weeks_of_year, year_of
from services.imports.history import OFFICIAL, UPLOAD, Import, list_imports
from services.imports.reports import LoweredYear

_SHARP_SHARE, _FEWEST_LOST = 0.3, 10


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
    quantity = quantity_of({row.measure for row in rows})
    return _lowered(stored, stored.overlaid(rows), codes, quantity) if rows else []


def checked_imports() -> list[Import]:
    """The history, newest first, each import with the years that it lowered and that still are."""
    snapshot, imports = current_snapshot(), list_imports()
    unchecked = tuple(
        (each.id, tuple(each.territory), _quantity(each))
        for each in imports
        if each.lowered is None and not each.undone_at and each.source in (UPLOAD, OFFICIAL)
        if each.details.get("events")
    )
    newest = unchecked[0][0] if unchecked else 0
    stamps = tuple(stamp for stamp in snapshot.stamps if stamp[0] <= newest)
    replayed = _replayed(snapshot.store, stamps, unchecked)
    return [
        replace(each, lowered=_still_low(each, replayed.get(each.id, each.lowered), snapshot))
        for each in imports
    ]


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


@lru_cache(maxsize=4)
def _replayed(
    store: Store,
    stamps: tuple[tuple[int, datetime], ...],
    unchecked: tuple[tuple[int, tuple[str, ...], Quantity], ...],
) -> dict[int, list[LoweredYear]]:
    """For imports from before this was recorded, by laying the layers again one by one."""
    found: dict[int, list[LoweredYear]] = {}
    grid, wanted = CaseGrid(), {each[0]: each[1:] for each in unchecked}
    with store.reading() as connection:
        for layer, _time in stamps:
            before, grid = grid, load_grid(connection, [layer], grid)
            if layer in wanted:
                found[layer] = _lowered(before, grid, *wanted[layer])
    return found


def _still_low(entry: Import, years: list[LoweredYear] | None, now: Snapshot) -> list[LoweredYear]:
    def cases_in(year: int) -> float:
        weeks = weeks_of_year(year)
        return float(known_cases(now.grid, entry.territory, weeks, _quantity(entry)).sum())

    if entry.undone_at:
        return []
    return [year for year in years or () if is_sharp_fall(year["before"], cases_in(year["year"]))]

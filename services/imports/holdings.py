"""What the store holds: which weeks each place has, its series, and a template to add more."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import sqlalchemy as sa
from numpy.typing import NDArray

from data.case_grid import CaseSeries
from data.places import COUNTRY, all_places, departments, lies_in, municipalities, municipalities_of
from data.snapshot import Snapshot, current_snapshot
from data.store import tables
from data.weeks import first_day, this_week, weeks_of_year, year_and_number, year_of
from data.zones import ZONE_LEVELS
from services.imports.reports import ZonesFound

# Headings that the readers know, whatever the user's language, so an export can be imported.
_HEADINGS = (
    "codigo",
    "lugar",
    "año",
    "semana",
    "inicio de la semana",
    "casos",
    "graves",
    "muertes",
)


@dataclass(frozen=True)
class Holdings:
    years: range
    series: CaseSeries
    """Of the whole territory, over those years."""
    places: Sequence[str]
    """Its parts: departments for the country, else municipalities."""
    known: NDArray[np.bool_]
    """By part and week."""


@dataclass(frozen=True)
class ContextHoldings:
    population_years: list[int]
    oni_months: list[int]
    rain_places: list[str]
    outlines: int
    at_risk_years: list[int]
    zones: list[ZonesFound]
    age_years: list[int]
    """In which some municipality has its population by age."""


def holdings(codes: Sequence[str]) -> Holdings:
    grid, now = current_snapshot().grid, this_week()
    by_department = COUNTRY in codes
    places = departments() if by_department else [m for c in codes for m in municipalities(c)]
    whole = range(grid.weeks.start if grid.weeks else now, now + 1)
    whole = range(weeks_of_year(year_of(whole.start)).start, weeks_of_year(year_of(now)).stop)
    if by_department:
        cases = np.array([grid.series([code], whole).cases for code in places])
    else:
        cases = grid.by_place(places, whole).cases
    known = ~np.isnan(cases)
    held = np.flatnonzero(known.any(axis=0) | ~np.isnan(grid.series(codes, whole).cases))
    years = range(year_of(whole[held[0]] if held.size else now), year_of(now) + 1)
    weeks = range(weeks_of_year(years.start).start, whole.stop)
    return Holdings(years, grid.series(codes, weeks), places, known[:, weeks.start - whole.start :])


def context_holdings(codes: Sequence[str]) -> ContextHoldings:
    snapshot = current_snapshot()
    return ContextHoldings(
        population_years=sorted(snapshot.population.known_years(codes)),
        oni_months=sorted(snapshot.oni.loaded),
        rain_places=snapshot.rain_places(codes),
        outlines=snapshot.outline_count,
        at_risk_years=sorted(snapshot.population_at_risk.known_years(codes)),
        zones=_zones_held(snapshot, codes),
        age_years=_age_years(snapshot, codes),
    )


def _age_years(snapshot: Snapshot, codes: Sequence[str]) -> list[int]:
    ages = tables.populations_by_age.c
    held = snapshot.shows(tables.populations_by_age) & ages.place.in_(municipalities_of(codes))
    with snapshot.store.reading() as connection:
        return sorted(connection.scalars(sa.select(ages.year).distinct().where(held)))


def _zones_held(snapshot: Snapshot, codes: Sequence[str]) -> list[ZonesFound]:
    """Imports may name one zone in two ways, so each town counts as in its fullest import."""
    zones = tables.zones.c
    name = zones.name + "|" + zones.code
    counts = [
        sa.func.count(sa.case((column.is_not(None), name)).distinct())
        for column in (zones.geometry, zones.people)
    ]
    query = sa.select(zones.level, zones.place, *counts).where(zones.import_id.in_(snapshot.layers))
    most: dict[str, dict[str, NDArray[np.int64]]] = {level: {} for level in ZONE_LEVELS}
    with snapshot.store.reading() as connection:
        rows = connection.execute(query.group_by(zones.level, zones.place, zones.import_id))
        for level, place, *own in rows:
            if lies_in(place, codes):
                most[level][place] = np.maximum(most[level].get(place, 0), own)
    sums = {level: np.sum([*most[level].values()], axis=0) for level in ZONE_LEVELS if most[level]}
    return [
        {"level": level, "outlines": int(outlines), "populations": int(people)}
        for level, (outlines, people) in sums.items()
    ]


def series_table(codes: Sequence[str]) -> list[Sequence[object]]:
    """The same weeks for each place: on import, an empty cell stays unknown."""
    grid = current_snapshot().grid
    spans = [span for code in codes if (span := grid.series([code]).weeks)] or [range(0)]
    weeks = range(min(span.start for span in spans), max(span.stop for span in spans))
    rows: list[Sequence[object]] = [_HEADINGS]
    for code in codes:
        series = grid.series([code], weeks)
        rows += [[*_labels(code, week), *counts] for week, counts in series.by_week()]
    return rows


def template_table(codes: Sequence[str]) -> list[Sequence[object]]:
    """This year's weeks so far, to be filled in."""
    now = this_week()
    weeks = range(weeks_of_year(year_of(now)).start, now + 1)
    places = departments() if COUNTRY in codes else codes
    return [
        _HEADINGS,
        *([*_labels(code, week), None, None, None] for code in places for week in weeks),
    ]


def _labels(code: str, week: int) -> list[object]:
    return [code, all_places()[code].name, *year_and_number(week), first_day(week)]

"""Feed the forecast's regression from a snapshot, with nothing later than the week it is for.

The regression is fitted anew for each year, on the years before it.
"""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache

import numpy as np
from dateutil.easter import easter
from numpy.typing import NDArray

from data.enso import months_of_weeks
from data.places import COUNTRY, all_places, departments, municipalities
from data.snapshot import Snapshot
from data.weeks import week_of_date, weeks_of_year, year_and_number, year_of
from models.arrays import Array
from models.baseline.climate import OniFutures
from models.forecast import HORIZONS
from models.forecast.distribution import CountForecast
from models.forecast.predictors import SEASON_WEEKS, calendar_changes, predictors
from models.forecast.regression import Regression, fit_regression
from models.windows import carried_forward
from services.snapshot_cache import per_snapshot
from services.surveillance.history import ONI_DELAY_MONTHS, cases_during

# Departments add examples of large counts, which few municipalities ever have.
_MUNICIPALITIES_LEARNT_FROM, _DEPARTMENTS_LEARNT_FROM = 48, 10
_WEEKS_REMEMBERED = SEASON_WEEKS + 8
_NEIGHBOURHOOD_KM = 45.0
_KM_A_DEGREE = 111.0
_LEAST_SHARE_HEARD = 0.25


def forecasts(
    snapshot: Snapshot, codes: tuple[str, ...], origins: range
) -> Iterator[tuple[NDArray[np.intp], CountForecast]]:
    """Year by year, the weeks of `origins` that allow a forecast, and their forecasts."""
    for year in range(year_of(origins[0]), year_of(origins[-1]) + 1):
        whole = weeks_of_year(year)
        weeks = range(whole.start - _WEEKS_REMEMBERED, min(whole.stop, origins.stop))
        cases = cases_during(snapshot, codes, weeks)[None]
        known = predictors(cases, _neighbours(snapshot, [codes], weeks), _oni(snapshot, weeks))
        chosen = np.flatnonzero(known.usable[0])
        chosen = chosen[weeks.start + chosen >= max(whole.start, origins.start)]
        if chosen.size:
            regression = _regression(snapshot, year)
            yield weeks.start + chosen, regression.forecast(known, _calendar(weeks), chosen)


def forecast_from(snapshot: Snapshot, codes: tuple[str, ...], week: int) -> CountForecast | None:
    """None if that week, or too many before it, are unknown."""
    return next((found for _, found in forecasts(snapshot, codes, range(week, week + 1))), None)


def busiest_municipalities(snapshot: Snapshot, before: int, count: int) -> list[str]:
    """Those with most cases before a week, leaving out any with none."""
    totals = np.nansum(
        _all_cases(snapshot)[:, : max(before - snapshot.grid.weeks.start, 0)], axis=1
    )
    return [municipalities()[n] for n in np.argsort(-totals, kind="stable")[:count] if totals[n]]


@per_snapshot(64)
def _regression(snapshot: Snapshot, year: int) -> Regression:
    stop = weeks_of_year(year).start
    weeks = range(min(snapshot.grid.weeks.start, stop - 1), stop)
    totals = {code: np.nansum(cases_during(snapshot, (code,), weeks)) for code in departments()}
    largest = sorted(totals, key=lambda code: -totals[code])[:_DEPARTMENTS_LEARNT_FROM]
    codes = busiest_municipalities(snapshot, stop, _MUNICIPALITIES_LEARNT_FROM) + largest
    cases = np.array([cases_during(snapshot, (code,), weeks) for code in codes])
    neighbours = _neighbours(snapshot, [(code,) for code in codes], weeks)
    known = predictors(cases, neighbours, _oni(snapshot, weeks))
    return fit_regression(cases, known, _calendar(weeks))


@per_snapshot(1)
def _all_cases(snapshot: Snapshot) -> NDArray[np.float32]:
    return snapshot.grid.by_place(municipalities()).cases.astype(np.float32)


@per_snapshot(1)
def _latest_counts(snapshot: Snapshot) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """A late neighbour keeps its last count, so that its silence is not read as a fall."""
    cases = _all_cases(snapshot)
    return np.nan_to_num(carried_forward(cases)), (~np.isnan(cases)).astype(np.float32)


def _neighbours(snapshot: Snapshot, places: Sequence[tuple[str, ...]], weeks: range) -> Array:
    """Other municipalities' cases, weighted by nearness; NaN where too few have reported."""
    held = snapshot.grid.weeks
    low, high = max(weeks.start, held.start), min(weeks.stop, held.stop)
    result = np.full((len(places), len(weeks)), np.nan)
    if low < high:
        weights = np.array([_nearness(codes) for codes in places])
        counts, heard = (
            weights @ table[:, low - held.start : high - held.start]
            for table in _latest_counts(snapshot)
        )
        enough = heard > _LEAST_SHARE_HEARD * weights.sum(axis=1, keepdims=True)
        result[:, low - weeks.start : high - weeks.start] = np.where(enough, counts, np.nan) / 256
    return result


@lru_cache(maxsize=256)
def _nearness(codes: tuple[str, ...]) -> NDArray[np.float32]:
    """In 256ths: whole numbers add up exactly, whatever the shape of the tables."""
    inside = np.array([COUNTRY in codes or c in codes or c[:2] in codes for c in municipalities()])
    nearness = np.zeros(len(inside), dtype=np.float32)
    if not inside.all():
        apart = np.abs(_positions()[~inside, None] - _positions()[inside]).min(axis=1)
        nearness[~inside] = np.round(256 * np.exp(-apart / _NEIGHBOURHOOD_KM))
    return nearness


@cache
def _positions() -> NDArray[np.complex128]:
    places = [all_places()[code] for code in municipalities()]
    return _KM_A_DEGREE * np.array([complex(p.longitude, p.latitude) for p in places])


def _oni(snapshot: Snapshot, weeks: range) -> Array:
    months = months_of_weeks(weeks) - ONI_DELAY_MONTHS
    return OniFutures(snapshot.oni.monthly, months[-1]).expected(months)


@lru_cache(maxsize=32)
def _calendar(origins: range) -> Array:
    marks = []
    for week in range(origins.start, origins.stop + HORIZONS):
        year, number = year_and_number(week)
        marks.append((number, weeks_of_year(year)[-1] - week, week - _easter_week(year)))
    return calendar_changes(*np.array(marks).T)


@cache
def _easter_week(year: int) -> int:
    return week_of_date(easter(year))

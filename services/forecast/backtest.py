"""Forecast from every past week with what was known then, and score the results."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from typing_extensions import TypedDict

from data.messages import InputError, Message
from data.snapshot import Snapshot, current_snapshot
from data.weeks import week_at, week_label, weeks_of_year
from models.forecast import HORIZONS, LEVELS
from models.forecast.scoring import ScoreSums, flat_baseline
from services.forecast.baseline import paths_as_of
from services.forecast.forecaster import busiest_municipalities, forecasts
from services.progress import SILENT, Progress
from services.surveillance.history import cases_during, reported_cases

FORECAST_COLUMNS = ("place", "as_of", "horizon", *(f"q{level}" for level in LEVELS))
ALL_HORIZONS = tuple(range(1, HORIZONS + 1))
_YEAR, _QUARTER = 52, 13


class ForecastScores(TypedDict):
    """How past forecasts of one horizon did. With no forecast to score, the figures are null."""

    wis_ratio: float | None
    """The weighted interval score over that of repeating the last week. Below 1 is better."""
    coverage_90: float | None
    """The share of outcomes inside the 90% interval."""
    coverage_50: float | None
    wis: float | None
    """The mean weighted interval score, in cases."""
    mean_absolute_error: float | None
    forecasts: int


# `from` is a keyword, so this cannot be written as a class.
BacktestScores = TypedDict(
    "BacktestScores",
    {
        "from": int,
        "to": int,
        "places": list[str],
        "horizons": dict[str, ForecastScores],
        "annual_coverage_90": float | None,
        "annual_totals": int,
    },
)


@dataclass(frozen=True)
class PastForecasts:
    origins: NDArray[np.intp]
    quantiles: NDArray[np.float64]
    """By origin, horizon and level."""
    tallies: dict[int, ScoreSums]


@dataclass(frozen=True)
class Backtest:
    years: range
    places: dict[str, PastForecasts]
    years_inside: list[bool]
    """For each place and quarter, whether the planner's 90% band held the next year's total."""

    def tally(self, horizon: int) -> ScoreSums:
        return sum((past.tallies[horizon] for past in self.places.values()), ScoreSums())

    def document(self) -> BacktestScores:
        return {
            "from": self.years[0],
            "to": self.years[-1],
            "places": list(self.places),
            "horizons": {str(h): score_document(self.tally(h)) for h in ALL_HORIZONS},
            "annual_coverage_90": float(np.mean(self.years_inside)) if self.years_inside else None,
            "annual_totals": len(self.years_inside),
        }

    def forecast_rows(self) -> Iterator[Sequence[object]]:
        yield FORECAST_COLUMNS
        for code, past in self.places.items():
            counts = past.quantiles.astype(int).tolist()
            for origin, ahead in zip(past.origins.tolist(), counts, strict=True):
                label = week_label(origin)
                yield from ((code, label, h, *row) for h, row in enumerate(ahead, 1))


def score_document(tally: ScoreSums) -> ForecastScores:
    return {
        "wis_ratio": tally.wis_ratio,
        "coverage_90": tally.mean(tally.inside_90),
        "coverage_50": tally.mean(tally.inside_50),
        "wis": tally.mean(tally.wis),
        "mean_absolute_error": tally.mean(tally.absolute_error),
        "forecasts": tally.forecasts,
    }


def backtest(first_year: int, last_year: int, top: int, progress: Progress = SILENT) -> Backtest:
    """On the `top` municipalities with most cases before the first year."""
    start = week_at(first_year, 1, "from")
    week_at(last_year, 1, "to")
    if last_year < first_year:
        raise InputError("The last year comes before the first.", field="to")
    if top < 1:
        raise InputError("Choose at least one place.", field="top")
    snapshot, years = current_snapshot(), range(first_year, last_year + 1)
    codes = busiest_municipalities(snapshot, start, top)
    if not codes:
        raise InputError(
            "There are no cases before {year} to learn from.", field="from", year=str(first_year)
        )
    origins = range(start, min(weeks_of_year(last_year).stop, snapshot.grid.weeks.stop))
    places: dict[str, PastForecasts] = {}
    inside: list[bool] = []
    for done, code in enumerate(codes):
        progress(done / len(codes), Message("Forecasting past weeks"))
        places[code] = past_forecasts(snapshot, (code,), origins, ALL_HORIZONS)
        inside += _years_inside(snapshot, (code,), origins)
    result = Backtest(years, places, inside)
    if not result.tally(1).forecasts:
        raise InputError("Those years have no reported weeks to score.", field="from")
    return result


def past_forecasts(
    snapshot: Snapshot,
    codes: tuple[str, ...],
    origins: range,
    horizons: Sequence[int],
    as_of: int | None = None,
) -> PastForecasts:
    """Outcomes after `as_of` are not scored."""
    found = list(forecasts(snapshot, codes, origins)) if origins else []
    if not found:
        nothing = np.empty((0, HORIZONS, len(LEVELS)))
        return PastForecasts(np.empty(0, np.intp), nothing, dict.fromkeys(horizons, ScoreSums()))
    made = np.concatenate([weeks for weeks, _ in found])
    quantiles = np.concatenate([forecast.quantiles() for _, forecast in found])
    weeks, cases = reported_cases(snapshot, codes, as_of)
    cases, columns = np.r_[cases, np.full(HORIZONS, np.nan)], made - weeks.start
    tallies = {
        h: ScoreSums.of(quantiles[:, h - 1], flat_baseline(cases, columns, h), cases[columns + h])
        for h in horizons
    }
    return PastForecasts(made, quantiles, tallies)


def _years_inside(snapshot: Snapshot, codes: tuple[str, ...], origins: range) -> Iterator[bool]:
    for origin in origins[::_QUARTER]:
        cases = cases_during(snapshot, codes, range(origin, origin + 1 + _YEAR))
        if not np.isnan(cases).any():
            low, high = np.percentile(
                paths_as_of(snapshot, codes, origin, _YEAR).sum(axis=1), [5, 95]
            )
            yield bool(low <= cases[1:].sum() <= high)

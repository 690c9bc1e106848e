"""Fit each horizon's mean and dispersion to the history of many places.

With no history every coefficient stays at its prior, and the forecast is the recent level with
a spread that grows with the horizon.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from models.arrays import Array
from models.forecast import HORIZONS, LEVELS
from models.forecast.distribution import NORMAL_SCORES, SMALL_MEAN, CountForecast, score
from models.forecast.predictors import Predictors

Single = NDArray[np.float32]

_AHEAD = np.arange(1, HORIZONS + 1, dtype=np.float32)[:, None]
_PRIOR_DISPERSION = 0.03 + 0.02 * _AHEAD
_CALENDAR_PENALTY = 30.0 * _AHEAD**2  # the further off, the more else has happened
_SPREAD_PENALTY = 10.0
_PRIOR_SCORES_WORTH = 200  # examples
# Errors beyond these many standard deviations count as that many, so no one outbreak rules.
_MEAN_ERROR_CAP, _SPREAD_ERROR_CAP = 1.5, 4.0
_MEAN_ABSOLUTE_NORMAL = 0.8
_LARGEST_LOG_GROWTH = 2.5
_DISPERSION_RANGE = (0.002, 5.0)
_STEPS = 4


@dataclass(frozen=True)
class Regression:
    """Coefficients by horizon."""

    growth: Array
    calendar: Array
    spread: Array
    scores: Array

    def forecast(
        self,
        known: Predictors,
        calendar: Array,
        origins: NDArray[np.intp],
        places: NDArray[np.intp] | int = 0,
    ) -> CountForecast:
        """From each week of `origins`, for the place of `known` that goes with it."""
        ahead = calendar[:, origins]
        growth = self.growth @ known.growth[:, places, origins] + _by_horizon(ahead, self.calendar)
        spread = self.spread[:, :-1] @ known.spread[:, places, origins]
        spread += self.spread[:, -1:] * ahead[..., -1]
        growth = np.clip(growth, -_LARGEST_LOG_GROWTH, _LARGEST_LOG_GROWTH)
        dispersion = np.clip(_PRIOR_DISPERSION * np.exp(spread), *_DISPERSION_RANGE)
        return CountForecast(
            (known.level[places, origins] * np.exp(growth)).T, dispersion.T, self.scores
        )


def fit_regression(cases: Array, known: Predictors, calendar: Array) -> Regression:
    """Learn from every place and week whose next `HORIZONS` weeks are among `cases`."""
    examples = known.usable & (known.level > 0.5)
    examples[:, -HORIZONS:] = False
    places, weeks = np.nonzero(examples)
    ahead = cases.astype(np.float32)[places, weeks + np.arange(1, HORIZONS + 1)[:, None]]
    level = known.level[examples].astype(np.float32)
    # Errors are felt in cases, so busy weeks weigh more.
    weight = level / (level + 3) ** 0.25
    weight /= weight.mean() if weight.size else 1
    sample = _Sample(weeks, level, weight, np.nan_to_num(ahead), ~np.isnan(ahead))
    growth, by_calendar, mean = _fit_mean(
        sample, known.growth[:, examples], known.penalties, calendar
    )
    new_year = calendar[:, weeks, -1].astype(np.float32)
    spread, scores = _fit_spread(sample, mean, known.spread[:, examples], new_year)
    return Regression(growth, by_calendar, spread, scores)


@dataclass(frozen=True)
class _Sample:
    """Examples on the last axis; `outcome` and `seen` have horizons on the first."""

    week: NDArray[np.intp]
    level: Single
    weight: Single
    outcome: Single
    seen: NDArray[np.bool_]


def _fit_mean(
    sample: _Sample, design: Single, penalties: Array, calendar: Array
) -> tuple[Array, Array, Single]:
    """Quasi-likelihood with a log link, from a least-squares start on the logarithms."""
    count, weeks, kinds = len(design), *calendar.shape[1:]

    def by_week(rows: Single) -> Array:
        return np.array([np.bincount(sample.week, row, weeks) for row in rows])

    # The calendar is the same for all places, so its sums need only one term a week.
    weighted = design * sample.weight
    ridge = np.hstack([np.tile(penalties, (HORIZONS, 1)), np.tile(_CALENDAR_PENALTY, kinds)])
    curvature = ridge[:, :, None] * np.eye(count + kinds)
    curvature[:, :count, :count] += weighted @ design.T
    curvature[:, :count, count:] = by_week(weighted) @ calendar
    curvature[:, count:, :count] = curvature[:, :count, count:].mT
    curvature[:, count:, count:] += (calendar.mT * by_week(sample.weight[None])) @ calendar

    coefficients = np.zeros((HORIZONS, count + kinds))
    error = np.log((sample.outcome + 0.5) / (sample.level + 0.5))
    for _ in range(_STEPS):
        error *= sample.seen * sample.weight
        slope = np.hstack([error @ design.T, (by_week(error)[:, None] @ calendar)[:, 0]])
        slope -= ridge * coefficients
        coefficients += np.linalg.solve(curvature, slope[..., None])[..., 0]
        growth = coefficients[:, :count].astype(np.float32) @ design
        growth += _by_horizon(calendar, coefficients[:, count:]).astype(np.float32)[:, sample.week]
        mean = sample.level * np.exp(growth)
        cap = _MEAN_ERROR_CAP * np.sqrt(1 / mean + _PRIOR_DISPERSION - 0.02)
        error = np.minimum(sample.outcome / mean - 1, cap)
    return coefficients[:, :count], coefficients[:, count:], mean


def _fit_spread(
    sample: _Sample, mean: Single, shared: Single, new_year: Single
) -> tuple[Array, Array]:
    coefficients = np.zeros((HORIZONS, len(shared) + 1))
    scores = np.empty((HORIZONS, len(LEVELS)))
    penalty = _SPREAD_PENALTY * np.eye(len(shared) + 1)
    for horizon, fitted in enumerate(coefficients):
        design = np.vstack([shared, new_year[horizon]])
        weight = sample.weight * sample.seen[horizon] * (mean[horizon] >= SMALL_MEAN)
        for _ in range(_STEPS + 1):
            dispersion = _PRIOR_DISPERSION[horizon] * np.exp(fitted.astype(np.float32) @ design)
            variance = dispersion + 1 / mean[horizon]
            errors = score(sample.outcome[horizon], mean[horizon], variance)
            excess = np.minimum(np.abs(errors), _SPREAD_ERROR_CAP) / _MEAN_ABSOLUTE_NORMAL - 1
            effect = design * (dispersion / variance)
            weighted = effect * weight
            slope = 2 * (weighted @ excess) - penalty @ fitted
            fitted += np.clip(np.linalg.solve(weighted @ effect.T + penalty, slope), -1.5, 1.5)
        scores[horizon] = _weighted_quantiles(errors, weight)
    return coefficients, scores


def _weighted_quantiles(errors: Array, weight: Single) -> Array:
    """The errors' quantiles at `LEVELS`, drawn toward the normal law's where they are few."""
    worth = float(weight.sum())
    if not worth:
        return NORMAL_SCORES
    mass, edges = np.histogram(np.clip(errors, -6, 6), 600, (-6, 6), weights=weight)
    seen = np.interp(LEVELS, mass.cumsum() / worth, edges[1:])
    return (worth * seen + _PRIOR_SCORES_WORTH * NORMAL_SCORES) / (worth + _PRIOR_SCORES_WORTH)


def _by_horizon(calendar: Array, coefficients: Array) -> Array:
    return (calendar @ coefficients[..., None])[..., 0]

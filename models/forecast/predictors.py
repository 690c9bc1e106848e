"""What the forecast knows in each week. Nothing here looks at a later week."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from models.arrays import Array
from models.forecast import HORIZONS
from models.windows import Trailing, delayed

Columns = list[Array | float]

LEAST_WEEKS, OF_THE_LAST = 4, 13
SEASON_WEEKS = 522  # the longest window
_YEAR = 365.25 / 7
_SEASON_DOUBT = 156  # weeks with no season that are added to those seen
# Cases added to both sides of a ratio, so that a handful of cases makes no trend.
_FEW_CASES, _MANY_A_WEEK, _NEIGHBOURING_CASES = 4, 25, 10
# Ridge penalties. What many places share in a week has few independent examples.
_OWN, _REGIONAL, _NATIONAL = 15.0, 100.0, 500.0


@dataclass(frozen=True)
class Predictors:
    """By place and week; `growth` and `spread` have their predictors on a first axis."""

    level: Array
    usable: NDArray[np.bool_]
    growth: NDArray[np.float32]
    spread: NDArray[np.float32]
    penalties: Array


def predictors(cases: Array, neighbours: Array, oni: Array) -> Predictors:
    """`cases` and `neighbours` are by place and week; `oni` is the latest published each week."""
    own, around = Trailing(cases), Trailing(neighbours)
    yearly = own.mean(52, 0.0)
    level = 0.02 + 0.03 * yearly
    for weeks, weight in (2, 0.4), (4, 0.35), (10, 0.22):
        level += weight * own.mean(weeks, yearly)
    size = level / (level + 20) - 0.5

    past = {n: _ratio(own, n, level, _FEW_CASES) for n in (1, 2, 4, 8, 13, 26, 52, 156)}
    # These vanish at small counts, so a city can follow its latest week and a village cannot.
    large = {n: _ratio(own, n, level, _MANY_A_WEEK * n) for n in (1, 2, 4, 8, 13)}
    local: Columns = [1.0, size, 1 / (1 + level), *past.values(), *large.values()]
    local += [past[n] * size for n in (26, 52, 156)]
    nearby, heard = around.mean(4, 0.0), ~np.isnan(neighbours)
    trends = [_ratio(around, n, nearby, _NEIGHBOURING_CASES) * heard for n in (1, 2, 8, 13, 52)]
    regional: Columns = [*trends, *(trend * size for trend in trends[:4])]
    regional += _season(own)
    warming = np.nan_to_num(oni - delayed(oni, 13))
    regional += [oni * size, warming * size]
    national: Columns = [oni, warming]
    groups = (local, _OWN), (regional, _REGIONAL), (national, _NATIONAL)

    spread: Columns = [1.0, np.clip(np.log(level), 0, 6) - 3, np.abs(past[13]), np.abs(large[1])]
    return Predictors(
        level,
        ~np.isnan(cases) & (own.known(OF_THE_LAST) >= LEAST_WEEKS),
        _stacked([column for columns, _ in groups for column in columns], cases.shape),
        _stacked(spread + _volatility(cases, own, level), cases.shape),
        np.array([penalty for columns, penalty in groups for _ in columns]),
    )


def calendar_changes(number: Array, weeks_left: Array, since_easter: Array) -> Array:
    """How the calendar of each week ahead differs from the latest weeks': (horizon, week, kind).

    Fewer cases are notified around Holy Week and Christmas, and a new year's database starts
    with a step. The inputs run `HORIZONS` weeks past the last origin. The step is the last kind.
    """
    marks = np.array(
        [
            since_easter == -2,
            since_easter == -1,
            (since_easter == 0) | (since_easter == 1),
            weeks_left < 5,
            weeks_left < 2,
            number <= 3,
            np.cumsum(number == 1),
        ],
        dtype=np.float64,
    )
    origins = len(number) - HORIZONS
    latest = Trailing(marks[:, :origins])
    lately = (latest.mean(1) + latest.mean(2) + latest.mean(4)) / 3
    return np.array([(marks[:, h : origins + h] - lately).T for h in range(1, HORIZONS + 1)])


def _ratio(series: Trailing, weeks: int, level: Array, added: float) -> Array:
    return np.log((series.total(weeks) + added) / (series.known(weeks) * level + added))


def _season(own: Trailing) -> list[Array]:
    """The place's yearly and half-yearly waves of growth, now and a quarter of a wave on."""
    month = np.log(own.mean(4) + 2)
    growth = np.nan_to_num(month - delayed(month, 4))
    years = (own.known(SEASON_WEEKS) + _SEASON_DOUBT) / 8
    waves = []
    for harmonic in 1, 2:
        turn = np.exp(2j * np.pi * harmonic / _YEAR * np.arange(growth.shape[-1]))
        wave = Trailing(growth / turn).total(SEASON_WEEKS) * turn / years
        waves += [wave.real, wave.imag]
    return waves


def _volatility(cases: Array, own: Trailing, level: Array) -> Columns:
    """How far the place has lately strayed in one week and in eight, where 1 is ordinary."""
    before = delayed(level, 1)
    weekly = Trailing(
        4 * (np.sqrt(cases + 0.375) - np.sqrt(before + 0.125)) ** 2 / (1 + 0.03 * before)
    )
    month = np.sqrt(own.mean(4) + 0.1)
    slow = Trailing(2 * (month - delayed(month, 8)) ** 2 / (0.25 + 0.1 * own.mean(12)))
    return [
        np.log(weekly.mean(8, 1.0) + 0.5),
        np.log(weekly.mean(52, 1.0) + 0.3),
        np.log(slow.mean(104, 1.0) + 0.3),
    ]


def _stacked(columns: Columns, shape: tuple[int, ...]) -> NDArray[np.float32]:
    stack = np.empty((len(columns), *shape), dtype=np.float32)
    for row, column in zip(stack, columns, strict=True):
        row[:] = column
    return stack

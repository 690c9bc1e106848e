"""The endemic channel: what is usual in each week of the year, and when to raise an alert."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from models.arrays import Array, Flags, Indices

CHANNEL_METHODS = ("bortman", "quartiles", "mean_sd")
ZONES = ("exito", "seguridad", "alerta", "epidemia")
LEAST_YEARS = 3
PER = 100_000
_LONGEST_GAP = 2  # unknown weeks that a run survives
_DECIMALS = 8  # so that rounding error never puts a count above a limit that it equals


@dataclass(frozen=True)
class ChannelLimits:
    """In cases. NaN where fewer than `LEAST_YEARS` baseline years are known."""

    lower: Array
    centre: Array
    upper: Array

    def zones(self, cases: Array) -> NDArray[np.int64]:
        """Positions in `ZONES`; -1 where the cases or the limits are unknown."""
        passed = np.sum([cases >= self.lower, cases > self.centre, cases > self.upper], axis=0)
        return np.where(np.isnan(cases + self.upper), -1, passed)


def channel_limits(
    cases: Array, people: Array, people_now: Array | float, method: str
) -> ChannelLimits:
    """`cases` has the baseline years on its first axis, and `people` broadcasts against it.

    Every method works on rates, so that a growing town is not always in epidemic.
    """
    rates = PER * cases / people
    years = np.count_nonzero(~np.isnan(rates), axis=0)
    count = np.maximum(years, LEAST_YEARS)
    if years.max(initial=0) < LEAST_YEARS:
        limits = np.full((3, *years.shape), np.nan)
    elif method == "quartiles":
        limits = _quartiles(rates, count)
    elif method == "mean_sd":
        mean, deviation = _moments(rates, count)
        limits = np.array([mean - 2 * deviation, mean, mean + 2 * deviation])
    else:
        from scipy.special import stdtrit

        mean, deviation = _moments(np.log1p(rates), count)
        student = stdtrit(np.arange(count.max()), 0.975)[count - 1]
        half = student * deviation / np.sqrt(count)
        limits = np.expm1([mean - half, mean, mean + half])
    in_cases = np.round(np.maximum(limits, 0) * people_now / PER, _DECIMALS)
    return ChannelLimits(*np.where(years < LEAST_YEARS, np.nan, in_cases))


class Level(IntEnum):
    UNKNOWN = 0
    USUAL = 1
    ALERT = 2
    OUTBREAK = 3


@dataclass(frozen=True)
class AlertRule:
    """An ordinary week passes Bortman's limit one time in five, so one week is never enough."""

    alert_weeks: int = 2
    """In a row above the centre."""
    outbreak_weeks: int = 3
    """In a row above the upper limit."""
    outbreak_cases: int = 5
    """In all, during that run."""


@dataclass(frozen=True)
class Alerts:
    """By week: the `Level`, and the length of each run that reaches that week."""

    level: NDArray[np.int64]
    above_centre: NDArray[np.int64]
    above_upper: NDArray[np.int64]


def alerts(cases: Array, limits: ChannelLimits, rule: AlertRule) -> Alerts:
    """Weeks are on the last axis. A short gap in the data neither adds to a run nor ends it."""
    known, long_gap = _gaps(cases, limits.upper)
    high = cases > limits.centre
    above_centre = _since(known & ~high | long_gap, high)
    above_upper, run_cases = _runs_above(cases, limits.upper, known, long_gap)
    outbreak = (above_upper >= rule.outbreak_weeks) & (run_cases >= rule.outbreak_cases)
    level = np.select(
        [~known, outbreak, above_centre >= rule.alert_weeks],
        [Level.UNKNOWN, Level.OUTBREAK, Level.ALERT],
        Level.USUAL,
    )
    return Alerts(level, above_centre, above_upper)


def outbreaks(cases: Array, upper: Array, weeks: Indices, least: Indices, last: int) -> Flags:
    """Where `alerts` would find an outbreak in the `last` weeks: (weeks, rules, series).

    Each rule has its `weeks` in a row and its `least` cases. The runs are counted once for all.
    """
    known, long_gap = _gaps(cases, upper)
    above, run_cases = _runs_above(cases, upper, known, long_gap)
    above, run_cases = (each[:, -last:].T[:, None] for each in (above, run_cases))
    long_enough = (above >= weeks[:, None]) & (run_cases >= least[:, None])
    found: Flags = known[:, -last:].T[:, None] & long_enough
    return found


def _gaps(cases: Array, upper: Array) -> tuple[Flags, Flags]:
    """The weeks that are known, and those that end a run by being unknown for too long."""
    known = ~np.isnan(cases + upper)
    return known, ~known if known.all() else _since(known, ~known) > _LONGEST_GAP


def _runs_above(
    cases: Array, upper: Array, known: Flags, long_gap: Flags
) -> tuple[Indices, Indices]:
    """The weeks and the cases of each run."""
    higher = cases > upper
    ended = known & ~higher | long_gap
    return _since(ended, higher), _since(ended, np.where(higher, cases, 0))


def _since(reset: NDArray[np.bool_], amounts: NDArray[np.generic]) -> NDArray[np.int64]:
    """The running sum of `amounts`, begun again after each `reset`."""
    total = amounts.astype(np.int64).cumsum(axis=-1)
    return total - np.maximum.accumulate(np.where(reset, total, 0), axis=-1)


def _moments(values: Array, count: NDArray[np.int64]) -> tuple[Array, Array]:
    mean = np.nansum(values, axis=0) / count
    return mean, np.sqrt(np.nansum((values - mean) ** 2, axis=0) / (count - 1))


def _quartiles(values: Array, count: NDArray[np.int64]) -> Array:
    """As Excel's QUARTILE.INC. NumPy's `nanquantile` would loop over every place and week."""
    ordered = np.sort(values, axis=0)
    position = np.multiply.outer([0.25, 0.5, 0.75], count - 1)
    below, above = (
        np.take_along_axis(ordered, end(position).astype(int), axis=0)
        for end in (np.floor, np.ceil)
    )
    return below + position % 1 * (above - below)

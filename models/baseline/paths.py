"""Draw paths of weekly cases from a fit, a year at a time."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from models.arrays import Array
from models.baseline.fit import ENSO, LEVEL, SWING_MEMORY, SWING_SHARE, WEEKLY_NOISE, seasons

# Work is always done in blocks of this many weeks, so a longer horizon changes no earlier bit.
BLOCK = 52
# Epidemics have momentum, so a year takes them further than their weekly steps suggest.
_HASTE = 2.0
# The future holds what the history does not: new serotypes, other viruses, new reporting rules.
_WIDENING = 1.3
_SETTLING_WEEKS = 52
_HISTORY_DOUBT = 104  # weeks at which a place's own mean is half trusted
# An epidemic runs out of people, which a log-normal law does not know.
_TIMES_THE_WORST_MONTH, _TIMES_THE_MEAN, _SHARE_OF_PEOPLE, _LEAST_CEILING = 4, 16, 0.01, 3


def ceiling(cases: Array, people: float) -> float:
    """The weekly mean that paths approach and never pass, given the known weeks' cases."""
    width = min(4, len(cases))
    worst = np.convolve(cases, np.ones(width) / width, mode="valid").max()
    generous = max(_TIMES_THE_WORST_MONTH * worst, _TIMES_THE_MEAN * cases.mean())
    return float(max(min(generous, _SHARE_OF_PEOPLE * people), 2 * worst, _LEAST_CEILING))


def level_correction(cases: Array, people: Array, coefficients: Array, sizes: Array) -> float:
    """What brings the paths' long-run mean to that of the known weeks, on the log scale.

    Skewed swings and Laplace's approximation would both leave it too high where cases are few.
    """
    variance = np.mean((_WIDENING * sizes) ** 2) + WEEKLY_NOISE**2
    drawn = coefficients[:, LEVEL].mean() + variance / 2
    seen = np.log((cases.sum() + 0.5) / people.sum())
    return float((seen - drawn) * len(cases) / (len(cases) + _HISTORY_DOUBT))


@dataclass
class Walk:
    """The members on their way from one origin. Each `advance` moves them `BLOCK` weeks on."""

    week: int
    coefficients: Array
    swings: Array
    sizes: Array
    ceiling: float
    correction: float
    random: np.random.Generator
    walked: int = 0

    def advance(self, people: Array, lagged_oni: Array) -> Array:
        weeks = self.week + 1 + np.arange(BLOCK)
        members = len(self.sizes)
        carried, spread = _propagators()
        shocks = self.random.standard_normal((len(SWING_MEMORY), members, BLOCK))
        swings = self.swings.T[:, :, None] * carried + self.sizes[:, None] * (shocks @ spread)
        self.week, self.swings = int(weeks[-1]), swings[:, :, -1].T.copy()  # a view keeps all weeks
        settled = 1 - np.exp(-(self.walked + np.arange(BLOCK)) / _SETTLING_WEEKS)
        self.walked += BLOCK
        mean = people * np.exp(
            self.coefficients[:, [LEVEL]]
            + self.coefficients[:, [ENSO]] * lagged_oni
            + self.coefficients[:, ENSO + 1 :] @ seasons(weeks).T
            + swings.sum(axis=0)
            + self.correction * settled
            + WEEKLY_NOISE * self.random.standard_normal((members, BLOCK))
        )
        mean /= np.sqrt(1 + (mean / self.ceiling) ** 2)
        return self.random.poisson(mean).astype(np.float64)


def joined_to_forecast(
    paths: NDArray[np.float32], quantiles: Array, random: np.random.Generator
) -> NDArray[np.float32]:
    """Make the first weeks those of the forecast, whose `quantiles` are by rank and week.

    Each member keeps its rank in each week, and then drifts back to its own path.
    """
    weeks = quantiles.shape[1]
    own = paths[:, :weeks]
    ranks = (own + random.random(own.shape)).argsort(axis=0).argsort(axis=0)
    start = np.take_along_axis(quantiles, ranks, axis=0)
    gap = (start[:, -3:].mean(axis=1) + 1) / (own[:, -3:].mean(axis=1) + 1)
    fading = gap[:, None] ** np.linspace(1, 0, paths.shape[1] - weeks)
    return np.hstack([start, np.round(paths[:, weeks:] * fading)], dtype=np.float32)


@cache
def _propagators() -> tuple[Array, Array]:
    """What is left in each week of a block of the swings before it, and of each week's shock."""
    keep = np.exp(-_HASTE / SWING_MEMORY)[:, None, None]
    steps = np.arange(BLOCK)
    since = steps - steps[:, None]
    shock = _WIDENING * np.sqrt(SWING_SHARE[:, None, None] * (1 - keep**2))
    return keep ** (steps + 1), np.where(since >= 0, shock * keep ** np.abs(since), 0.0)

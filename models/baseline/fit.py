"""Fit a place's weekly cases as Poisson counts around a Gaussian process on the log scale.

    log mean = log people + level + ENSO effect × lagged ONI + season + swings + weekly noise

The swings are autoregressions of different memories. The posterior is Laplace's approximation,
so it carries the doubt about the coefficients as well as about the present state.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from models.arrays import Array

SWING_MEMORY = np.array([8.0, 40.0, 260.0])  # weeks
SWING_SHARE = np.array([0.08, 0.62, 0.30])  # of the swings' variance
WEEKLY_NOISE = 0.15
LEVEL, ENSO = 0, 1
_YEAR = 365.25 / 7
# The swings' standard deviation is one of these, with a log-normal prior.
_SIZES = np.array([0.45, 0.6, 0.8, 1.05, 1.35, 1.75])
_SIZE_LOG_PRIOR = -0.5 * (np.log(_SIZES / 1.4) / 0.2) ** 2
# Older weeks are pooled into longer blocks, which keeps the matrices small.
_BLOCK_EDGES = np.cumsum([0] + [1] * 4 + [2] * 4 + [4] * 7 + [8] * 700)
_MOST_BLOCKS = 150


@dataclass(frozen=True)
class Prior:
    """Independent normal coefficients: level, ENSO effect, and two harmonics of the year."""

    mean: Array
    spread: Array

    @classmethod
    def vague(cls) -> "Prior":
        mean = np.array([np.log(1e-5), 0.2, 0, 0, 0, 0])
        return cls(mean, np.array([2.5, 0.2, 0.2, 0.2, 0.1, 0.1]))

    @classmethod
    def around(cls, country: "BaselineFit") -> "Prior":
        vague = cls.vague()
        mean = np.r_[vague.mean[LEVEL], country.coefficients[ENSO:]]
        return cls(mean, np.array([vague.spread[LEVEL], 0.12, 0.15, 0.15, 0.08, 0.08]))


@dataclass(frozen=True)
class BaselineFit:
    """A normal posterior of the coefficients, followed by the swings at each origin."""

    mean: Array
    covariance: Array
    size_weights: Array

    @property
    def coefficients(self) -> Array:
        return self.mean[: len(Prior.vague().mean)]

    def draw(self, members: int, random: np.random.Generator) -> tuple[Array, Array, Array]:
        """Each member's coefficients, swings by origin, and size of future swings."""
        root = np.linalg.cholesky(self.covariance + 1e-9 * np.eye(len(self.mean)))
        draws = self.mean + random.standard_normal((members, len(self.mean))) @ root.T
        count = len(self.coefficients)
        swings = draws[:, count:].reshape(members, -1, len(SWING_MEMORY))
        return draws[:, :count], swings, random.choice(_SIZES, members, p=self.size_weights)


def seasons(weeks: NDArray[np.int64]) -> Array:
    angle = 2 * np.pi * weeks / _YEAR
    return np.column_stack([np.sin(angle), np.cos(angle), np.sin(2 * angle), np.cos(2 * angle)])


def fit_history(
    weeks: NDArray[np.int64],
    cases: Array,
    people: Array,
    lagged_oni: Array,
    origins: NDArray[np.int64],
    prior: Prior,
) -> BaselineFit:
    """Fit the known weeks. `origins` are the weeks from which paths will set out."""
    block = np.searchsorted(_BLOCK_EDGES, weeks[-1] - weeks, side="right")
    starts = np.flatnonzero(np.diff(block, prepend=-1))[-_MOST_BLOCKS:]
    lengths = np.diff(starts, append=len(weeks))
    columns = np.column_stack([np.ones(len(weeks)), lagged_oni, seasons(weeks)])
    design = np.add.reduceat(columns, starts) / lengths[:, None]
    times = np.add.reduceat(weeks, starts) / lengths
    counts = np.add.reduceat(cases, starts)
    expected = np.log(np.add.reduceat(people, starts)) + design @ prior.mean

    fixed = (design * prior.spread**2) @ design.T + np.diag(WEEKLY_NOISE**2 / lengths)
    swings = _swing_covariances(times, times).sum(axis=0)
    log_mean = _mode(counts, expected, fixed + swings, np.log(counts + 0.5))
    weights = _size_weights(counts, expected, fixed, swings, log_mean)
    variance = weights @ _SIZES**2
    kernel = fixed + variance * swings
    working, noise = _linearised(counts, _mode(counts, expected, kernel, log_mean))

    # Rows: the coefficients, then each origin's swings.
    to_origins = variance * _swing_covariances(origins, times).transpose(1, 0, 2)
    cross = np.vstack([(design * prior.spread**2).T, to_origins.reshape(-1, len(times))])
    count, kinds = len(prior.mean), len(SWING_MEMORY)
    before = np.zeros((len(cross), len(cross)))
    before[:count, :count] = np.diag(prior.spread**2)
    for kind, among in enumerate(variance * _swing_covariances(origins, origins)):
        before[count + kind :: kinds, count + kind :: kinds] = among
    gain = np.linalg.solve(kernel + np.diag(noise), cross.T).T
    mean = np.r_[prior.mean, np.zeros(len(cross) - count)] + gain @ (working - expected)
    return BaselineFit(mean, before - gain @ cross.T, weights)


def _swing_covariances(rows: NDArray[np.number], columns: NDArray[np.number]) -> Array:
    apart = np.abs(np.subtract.outer(rows, columns))
    return SWING_SHARE[:, None, None] * np.exp(-apart / SWING_MEMORY[:, None, None])


def _linearised(counts: Array, log_mean: Array) -> tuple[Array, Array]:
    """The normal observations, and their variances, that stand in for the counts."""
    variance = np.exp(-log_mean)
    return log_mean + counts * variance - 1, variance


def _mode(counts: Array, expected: Array, kernel: Array, log_mean: Array) -> Array:
    for _ in range(40):
        working, noise = _linearised(counts, log_mean)
        target = expected + kernel @ np.linalg.solve(kernel + np.diag(noise), working - expected)
        step = target - log_mean
        log_mean = log_mean + np.minimum(step, 1.5)  # Newton overshoots upward
        if np.abs(step).max() < 0.05:
            break
    return log_mean


def _size_weights(
    counts: Array, expected: Array, fixed: Array, swings: Array, log_mean: Array
) -> Array:
    working, noise = _linearised(counts, log_mean)
    # With the residuals as a last row, the Cholesky factor ends in their whitened values.
    bordered = np.full((len(_SIZES), len(counts) + 1, len(counts) + 1), 1e12)
    bordered[:, :-1, :-1] = fixed + np.diag(noise) + _SIZES[:, None, None] ** 2 * swings
    bordered[:, -1, :-1] = bordered[:, :-1, -1] = working - expected
    roots = np.linalg.cholesky(bordered)
    half_log_determinant = np.log(np.diagonal(roots, axis1=1, axis2=2)[:, :-1]).sum(axis=1)
    score = _SIZE_LOG_PRIOR - half_log_determinant - 0.5 * (roots[:, -1, :-1] ** 2).sum(axis=1)
    weights: Array = np.exp(score - score.max())
    return weights / weights.sum()

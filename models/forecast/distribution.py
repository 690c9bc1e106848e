"""The law of a week's count: negative binomial, with its tails set by past errors."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from models.arrays import Array
from models.forecast import LEVELS

_NORMAL = NormalDist()
NORMAL_SCORES = np.array([_NORMAL.inv_cdf(level) for level in LEVELS])
# Below this mean the law is summed term by term. Above, a count's cube root is nearly normal
# (Wilson and Hilferty, 1931).
SMALL_MEAN = 2.0
_TERMS = 64
_FAR = 40.0


def score(count: Array, mean: Array, variance: Array) -> Array:
    """A count's distance from its mean in standard deviations; `variance` is relative."""
    return (np.cbrt(count / mean) - 1 + variance / 9) * 3 / np.sqrt(variance)


@dataclass(frozen=True)
class CountForecast:
    """By origin and horizon. The variance is mean + dispersion × mean²."""

    mean: Array
    dispersion: Array
    scores: Array
    """By horizon, the `score` that each of `LEVELS` has had in the past."""

    def quantiles(self, levels: Sequence[float] = LEVELS) -> Array:
        """Whole cases, by origin, horizon and level."""
        normal = np.array([_NORMAL.inv_cdf(level) for level in levels])
        scores = np.array([_stretch(normal, NORMAL_SCORES, past) for past in self.scores])
        mean, variance = self.mean[..., None], self._variance()[..., None]
        root = np.maximum(1 - variance / 9 + scores * np.sqrt(variance) / 3, 0)
        counts: Array = np.round(mean * root**3)
        small = self.mean < SMALL_MEAN
        counts[small] = (self._cumulative(small)[:, :, None] < np.array(levels)).sum(axis=1)
        return counts

    def chance_above(self, limit: Array) -> Array:
        """NaN where the limit is."""
        highest = np.broadcast_to(np.floor(np.nan_to_num(limit)), self.mean.shape)
        chance = np.empty(self.mean.shape)
        scores = score(highest + 0.5, self.mean, self._variance())
        for horizon, past in enumerate(self.scores):
            normal = _stretch(scores[:, horizon], past, NORMAL_SCORES)
            chance[:, horizon] = [_NORMAL.cdf(-value) for value in normal]
        small = self.mean < SMALL_MEAN
        terms = np.minimum(highest[small], _TERMS - 1).astype(int)
        chance[small] = 1 - self._cumulative(small)[np.arange(len(terms)), terms]
        return np.where(np.isnan(limit), np.nan, np.clip(chance, 0, 1))

    def _variance(self) -> Array:
        return self.dispersion + 1 / self.mean

    def _cumulative(self, chosen: NDArray[np.bool_]) -> Array:
        mean, shape = self.mean[chosen][:, None], 1 / self.dispersion[chosen][:, None]
        odds, count = mean / (mean + shape), np.arange(1, _TERMS)
        steps = np.hstack([(1 - odds) ** shape, odds * (count - 1 + shape) / count])
        return steps.cumprod(axis=1).cumsum(axis=1)


def _stretch(values: Array, knots: Array, images: Array) -> Array:
    """Linear between the knots, and with slope 1 beyond them."""
    return np.interp(
        values,
        np.r_[knots[0] - _FAR, knots, knots[-1] + _FAR],
        np.r_[images[0] - _FAR, images, images[-1] + _FAR],
    )

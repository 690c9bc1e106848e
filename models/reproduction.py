"""Rt by the renewal equation (Cori and others, 2013), allowing for noisy notification."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from models.arrays import Array
from models.windows import Trailing, carried_forward, delayed

# From one person's infection to the next person's, through a mosquito. An assumption.
GENERATION_DAYS, GENERATION_SPREAD_DAYS = 21.0, 7.0
WINDOW_WEEKS = 3
LEAST_CASES = 12
_LAGS, _LAGS_KNOWN = 8, 6
_LEAST_SOURCES = 3  # with fewer earlier cases, the new ones were caught elsewhere
_NOISE_WEEKS = 26


@dataclass(frozen=True)
class Reproduction:
    """The median and the 90% interval, by week. NaN where cases are too few or unknown."""

    low: Array
    median: Array
    high: Array


def reproduction_number(cases: Array, doubt: Array | None = None) -> Reproduction:
    """Each week's figure is for the `WINDOW_WEEKS` that end in it, and uses no later week.

    `doubt` is the variance of each count that is itself an estimate.
    """
    from scipy.special import gammaincinv

    filled = np.nan_to_num(carried_forward(cases))
    sources = np.convolve(filled, np.r_[0, generation_weights()])[: len(cases)]
    known = ~np.isnan(cases) & (delayed(Trailing(cases).known(_LAGS), 1) >= _LAGS_KNOWN)
    caused, causing = (
        Trailing(np.where(known, series, np.nan)).total(WINDOW_WEEKS) for series in (cases, sources)
    )
    noise = _excess_variance(cases)
    if doubt is not None:
        noise += Trailing(doubt).total(WINDOW_WEEKS) / np.maximum(caused, 1)
    shape, rate = 1 + caused / noise, 1 + causing / noise  # an exponential prior of mean 1
    quantiles = gammaincinv(shape, np.array([[0.05], [0.5], [0.95]])) / rate
    enough = known & (caused >= LEAST_CASES) & (causing >= _LEAST_SOURCES)
    return Reproduction(*np.where(enough, quantiles, np.nan))


@cache
def generation_weights() -> Array:
    """The chance that a case falls 1, 2, … weeks after its source, whose weekday is any."""
    days = np.arange(1, 7 * (_LAGS + 1))
    shape = (GENERATION_DAYS / GENERATION_SPREAD_DAYS) ** 2
    gamma = days ** (shape - 1) * np.exp(-days * shape / GENERATION_DAYS)
    weights = np.maximum(1 - np.abs(days / 7 - np.arange(1, _LAGS + 1)[:, None]), 0) @ gamma
    return weights / weights.sum()


def _excess_variance(cases: Array) -> Array:
    """Recent weekly noise over a Poisson count's. Without it, a city's interval is a hairline."""
    root = np.sqrt(cases + 0.375)  # of variance 1/4 for a Poisson count
    bend = root - 2 * delayed(root, 1) + delayed(root, 2)
    return np.maximum(Trailing(bend**2 * 4 / 6).mean(_NOISE_WEEKS, 1.0), 1)

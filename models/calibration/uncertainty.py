"""How far the curve moves when the factors do."""

from dataclasses import dataclass

import numpy as np

from models.arrays import Array
from models.calibration.batches import BatchFunction, Box, Work, require_most_solved

QUANTILES = (0.025, 0.25, 0.5, 0.75, 0.975)
_LEVELS = 21


@dataclass(frozen=True)
class Bands:
    quantiles: Array
    """A curve for each of `QUANTILES`."""
    totals: Array
    """The sum over time of each run that was solved."""
    failed: int


@dataclass(frozen=True)
class SingleMoves:
    """A row for each factor. NaN where a solve failed."""

    at_low: Array
    at_high: Array
    least: Array
    most: Array
    """With `least`, the envelope over the factor's whole interval, not only its ends."""


def median_interval(estimates: Array) -> Box:
    """95% for the median of each column (Vélez et al. 2025, equation 23). NaN from one row."""
    count, median = len(estimates), np.median(estimates, axis=0)
    deviation = estimates.std(axis=0, ddof=1) if count > 1 else np.nan
    half = 1.96 * np.sqrt(np.pi / 2) * deviation / np.sqrt(count)
    return Box(median - half, median + half)


def monte_carlo_bands(
    batch: BatchFunction, box: Box, *, samples: int, seed: int, work: Work
) -> Bands:
    curves = work.solve(batch, box.latin_hypercube(samples, np.random.default_rng(seed)))
    solved = ~np.isnan(curves[:, 0])
    require_most_solved(solved)
    curves = curves[solved]
    return Bands(np.quantile(curves, QUANTILES, axis=0), curves.sum(axis=1), samples - len(curves))


def one_at_a_time(batch: BatchFunction, nominal: Array, box: Box, *, work: Work) -> SingleMoves:
    """Move each factor across its interval while the others stay at their nominal values."""
    rows = np.tile(nominal, (len(box), _LEVELS, 1))
    factors = np.arange(len(box))
    rows[factors, :, factors] = np.linspace(box.low, box.high, _LEVELS, axis=1)
    curves = work.solve(batch, rows.reshape(-1, len(box))).reshape(len(box), _LEVELS, -1)
    return SingleMoves(
        curves[:, 0], curves[:, -1], np.fmin.reduce(curves, axis=1), np.fmax.reduce(curves, axis=1)
    )

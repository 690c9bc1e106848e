"""Sobol indices, by the three estimators of Vélez et al. (2025), equations 39 to 41."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from models.arrays import Array
from models.calibration.batches import BatchFunction, Box, Work, curves_of, require_most_solved
from models.errors import ModelError

Estimator = Literal["saltelli", "jansen", "sobol"]
ESTIMATORS: tuple[Estimator, ...] = get_args(Estimator)
CONVERGED_GAP = 0.05
_CHECKPOINTS = 8
_ROWS_A_TASK = 500
_ROUNDING = 1e-10


@dataclass(frozen=True)
class SobolIndices:
    """A row for each factor. A margin is half of a 95% interval. NaN where nothing varies."""

    first: Array
    total: Array
    first_margin: Array
    total_margin: Array


@dataclass(frozen=True)
class Sensitivity:
    scalar: dict[Estimator, SobolIndices]
    """All three estimators read the same runs."""
    over_time: SobolIndices
    sample_sizes: Array
    first_sum: Array
    first_absolute_sum: Array
    """No true index is negative, so this meets `first_sum` once the sample is large enough."""
    failed: int

    @property
    def gap(self) -> float:
        return float(self.first_absolute_sum[-1] - self.first_sum[-1])


def sobol_indices(
    batch: BatchFunction,
    box: Box,
    summary: Callable[[Array], Array],
    *,
    samples: int,
    estimator: Estimator = "saltelli",
    seed: int,
    work: Work,
) -> Sensitivity:
    """Factors are uniform and independent in the box; `summary` gives one number for each curve.

    It takes samples·(factors + 2) runs. A sample with a failed run is left out whole.
    """
    from scipy.stats import qmc

    sequence = qmc.Sobol(2 * len(box), rng=np.random.default_rng(seed))
    unit = sequence.random_base2(int(np.ceil(np.log2(samples))))[:samples]
    a, b = (box.values_at(half) for half in np.hsplit(unit, 2))
    pilot = work.part(0, 0).solve(batch, a[:_ROWS_A_TASK])
    require_most_solved(~np.isnan(pilot[:, 0]))
    centre = np.nanmean(pilot, axis=0)

    def run(rows: slice) -> tuple[Array, Array]:
        """Curves are reduced to sums at once: all of them together can take gigabytes."""
        design = np.tile(a[rows], (len(box) + 2, 1, 1))
        design[1] = b[rows]
        for factor in range(len(box)):
            design[factor + 2, :, factor] = b[rows, factor]
        curves = curves_of(batch, design.reshape(-1, len(box)))
        numbers = np.where(np.isnan(curves[:, 0]), np.nan, summary(curves))
        numbers = numbers.reshape(len(design), -1)
        curves = curves.reshape(*numbers.shape, -1)[:, ~np.isnan(numbers).any(axis=0)]
        return numbers, _moments(curves - centre, estimator)

    step = max(1, 4 * _ROWS_A_TASK // (len(box) + 2))
    parts, moments = [], np.zeros(())
    for part, sums in work.each(run, [slice(n, n + step) for n in range(0, samples, step)]):
        parts.append(part)
        moments = moments + sums
    numbers = np.concatenate(parts, axis=1)
    failed, complete = int(np.isnan(numbers).sum()), ~np.isnan(numbers.sum(axis=0))
    require_most_solved(complete)
    numbers = numbers[:, complete]
    if np.ptp(numbers) <= _ROUNDING * np.abs(numbers).max():
        raise ModelError("The curve does not change within these ranges. Vary other factors.")

    def scalar(name: Estimator, count: int) -> SobolIndices:
        some = numbers[:, :count]
        return _indices(_moments(some - some[:2].mean(), name), count, 0.0)

    count = numbers.shape[1]
    sizes = np.unique(np.geomspace(min(16, count), count, _CHECKPOINTS).round())
    firsts = np.array([scalar(estimator, int(size)).first for size in sizes])
    return Sensitivity(
        scalar={name: scalar(name, count) for name in ESTIMATORS},
        over_time=_indices(moments, count, (_ROUNDING * np.abs(centre).max()) ** 2),
        sample_sizes=sizes,
        first_sum=firsts.sum(axis=1),
        first_absolute_sum=np.abs(firsts).sum(axis=1),
        failed=failed,
    )


def _moments(outputs: Array, estimator: Estimator) -> Array:
    """Sums over samples, from centred outputs shaped (A, B and each A_B; sample; …).

    Each index is mean(term)/mean(variance); the squares and products give its sampling error.
    """
    a, b, mixed = outputs[0], outputs[1], outputs[2:]
    variance = (a**2 + b**2) / 2
    change = mixed - a
    if estimator == "sobol":  # equation 39 with A and B exchanged, which needs no further runs
        terms = b * mixed, -a * change
    elif estimator == "jansen":
        terms = variance - (b - mixed) ** 2 / 2, change**2 / 2
    else:
        terms = b * change, change**2 / 2
    sums = [variance.sum(axis=0), (variance**2).sum(axis=0)]
    for term in terms:
        sums += [
            term.sum(axis=1),
            np.einsum("fs...,fs...->f...", term, term),
            np.einsum("fs...,s...->f...", term, variance),
        ]
    return np.array(np.broadcast_arrays(*sums))


def _indices(moments: Array, count: int, least_variance: float) -> SobolIndices:
    """Margins by the delta method. They assume random sampling, so they err on the wide side."""
    variance, variance_squared, *terms = moments / count
    variance = np.where(variance > least_variance, variance, np.nan)
    indices, margins = [], []
    for mean, squared, product in (terms[:3], terms[3:]):
        index = mean / variance
        spread = np.maximum(squared - 2 * index * product + index**2 * variance_squared, 0)
        indices.append(index)
        margins.append(1.96 * np.sqrt(spread / count) / variance)
    return SobolIndices(indices[0], indices[1], margins[0], margins[1])

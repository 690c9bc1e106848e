"""Uncertainty and sensitivity around a model's nominal values."""

from collections.abc import Callable
from typing import Any

import numpy as np

from data.messages import Message
from models.arrays import Array
from models.calibration.batches import Box, Work, nominal_curve
from models.calibration.sobol import CONVERGED_GAP, SobolIndices, sobol_indices
from models.calibration.subcontour import subcontour_box
from models.calibration.uncertainty import QUANTILES, monte_carlo_bands, one_at_a_time
from services.calibration.factors import Factors
from services.calibration.settings import CurveSummary, MonteCarlo, OneAtATime, Sobol, Subcontour
from services.progress import Progress

_HISTOGRAM_BARS = 30


def run_bands(settings: MonteCarlo, progress: Progress) -> dict[str, Any]:
    factors = Factors.of(settings)
    ranges, basis = factors.ranges(settings.spread), _basis(factors, progress)
    bands = monte_carlo_bands(
        factors.batch(), ranges, samples=settings.samples, seed=settings.seed, work=Work(progress)
    )
    counts, edges = np.histogram(bands.totals.astype(np.float32).astype(float), _HISTOGRAM_BARS)
    return {
        **basis,
        "ranges": factors.intervals(ranges),
        "quantiles": _by_quantile(bands.quantiles),
        "sum": _by_quantile(np.quantile(bands.totals, QUANTILES)),
        "histogram": {"edges": edges, "counts": counts},
        "failed": bands.failed,
    }


def run_one_at_a_time(settings: OneAtATime, progress: Progress) -> dict[str, Any]:
    factors = Factors.of(settings)
    ranges, basis = factors.ranges(settings.spread), _basis(factors, progress)
    moved = one_at_a_time(factors.batch(), factors.nominal, ranges, work=Work(progress))
    return {
        **basis,
        "ranges": factors.intervals(ranges),
        "factors": {
            name: {part: curves[row].astype(np.float32) for part, curves in vars(moved).items()}
            for row, name in enumerate(factors.names)
        },
    }


def run_subcontour(settings: Subcontour, progress: Progress) -> dict[str, Any]:
    factors = Factors.of(settings)
    basis, batch, nominal = _basis(factors, progress), factors.batch(), factors.nominal
    bounds = Box(np.minimum(factors.bounds.low, nominal), np.maximum(factors.bounds.high, nominal))
    found = subcontour_box(
        batch,
        nominal,
        bounds,
        tolerance=settings.tolerance,
        samples=settings.samples,
        seed=settings.seed,
        work=Work(progress),
    )
    bands = monte_carlo_bands(
        batch, found.box, samples=settings.samples, seed=settings.seed, work=Work()
    )
    return {
        "box": factors.intervals(found.box),
        "good_share": found.good_share,
        "converged": found.converged,
        "history": found.history,
        "alone": factors.intervals(found.first_box),
        "quantiles": _by_quantile(bands.quantiles),
        **basis,
    }


def run_sobol(settings: Sobol, progress: Progress) -> dict[str, Any]:
    factors = Factors.of(settings)
    ranges, basis = factors.ranges(settings.spread), _basis(factors, progress)
    found = sobol_indices(
        factors.batch(),
        ranges,
        summary_of(settings.summary, basis["curve"]),
        samples=settings.samples,
        estimator=settings.estimator,
        seed=settings.seed,
        work=Work(progress),
    )

    def named(indices: SobolIndices) -> dict[str, Any]:
        return {part: factors.by_name(values.round(6)) for part, values in vars(indices).items()}

    chosen = found.scalar[settings.estimator]
    return {
        **named(chosen),
        "share_of_total": factors.by_name(chosen.total / chosen.total.sum()),
        "estimators": {name: named(indices) for name, indices in found.scalar.items()},
        "over_time": named(found.over_time),
        "convergence": {
            "samples": found.sample_sizes,
            "sum": found.first_sum,
            "absolute_sum": found.first_absolute_sum,
        },
        "converged": found.gap <= CONVERGED_GAP,
        "ranges": factors.intervals(ranges),
        "failed": found.failed,
        **basis,
    }


def summary_of(name: CurveSummary, nominal: Array) -> Callable[[Array], Array]:
    """One number for each curve."""
    if name == "squared-error":
        return lambda curves: np.sum((curves - nominal) ** 2, axis=1)
    return lambda curves: curves.sum(axis=1) if name == "total" else curves.max(axis=1)


def _basis(factors: Factors, progress: Progress) -> dict[str, Any]:
    progress(0, Message("Simulating {model}", model=factors.setup.model.name))
    return {
        "nominal": factors.by_name(factors.nominal),
        "time": factors.times,
        "curve": nominal_curve(factors.batch(), factors.nominal),
    }


def _by_quantile(rows: Array) -> dict[str, Any]:
    return dict(zip(map(str, QUANTILES), rows.tolist(), strict=True))

"""Uncertainty and sensitivity around a model's nominal values."""

from collections.abc import Callable
from typing import get_args

import numpy as np

from data.messages import Message
from models.arrays import Array
from models.calibration.batches import Box, Work, nominal_curve
from models.calibration.sobol import CONVERGED_GAP, SobolIndices, sobol_indices
from models.calibration.subcontour import subcontour_box
from models.calibration.uncertainty import QUANTILES, monte_carlo_bands, one_at_a_time
from services.calibration.factors import Factors
from services.calibration.results import (
    BandsResult,
    Gapped,
    IndicesByValue,
    IndicesOverTime,
    MovedCurves,
    NominalCurve,
    OneAtATimeResult,
    Quantile,
    SobolResult,
    SubcontourResult,
    gapped,
    listed,
)
from services.calibration.settings import CurveSummary, MonteCarlo, OneAtATime, Sobol, Subcontour
from services.progress import Progress

_HISTOGRAM_BARS = 30
_INDEX_DECIMALS = 6
_QUANTILES: tuple[Quantile, ...] = get_args(Quantile)


def run_bands(settings: MonteCarlo, progress: Progress) -> BandsResult:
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
        "sum": dict(zip(_QUANTILES, listed(np.quantile(bands.totals, QUANTILES)), strict=True)),
        "histogram": {"edges": listed(edges), "counts": counts.tolist()},
        "failed": bands.failed,
    }


def run_one_at_a_time(settings: OneAtATime, progress: Progress) -> OneAtATimeResult:
    factors = Factors.of(settings)
    ranges, basis = factors.ranges(settings.spread), _basis(factors, progress)
    moved = one_at_a_time(factors.batch(), factors.nominal, ranges, work=Work(progress))

    def curves(row: int) -> MovedCurves:
        return {
            "at_low": gapped(moved.at_low[row].astype(np.float32)),
            "at_high": gapped(moved.at_high[row].astype(np.float32)),
            "least": gapped(moved.least[row].astype(np.float32)),
            "most": gapped(moved.most[row].astype(np.float32)),
        }

    return {
        **basis,
        "ranges": factors.intervals(ranges),
        "factors": {name: curves(row) for row, name in enumerate(factors.names)},
    }


def run_subcontour(settings: Subcontour, progress: Progress) -> SubcontourResult:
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
        "history": listed(found.history),
        "alone": factors.intervals(found.first_box),
        "quantiles": _by_quantile(bands.quantiles),
        **basis,
    }


def run_sobol(settings: Sobol, progress: Progress) -> SobolResult:
    factors = Factors.of(settings)
    ranges, basis = factors.ranges(settings.spread), _basis(factors, progress)
    found = sobol_indices(
        factors.batch(),
        ranges,
        summary_of(settings.summary, np.array(basis["curve"])),
        samples=settings.samples,
        estimator=settings.estimator,
        seed=settings.seed,
        work=Work(progress),
    )
    chosen = found.scalar[settings.estimator]
    return {
        **_by_value(factors, chosen),
        "share_of_total": _by_name(factors, chosen.total / chosen.total.sum()),
        "estimators": {name: _by_value(factors, indices) for name, indices in found.scalar.items()},
        "over_time": _over_time(factors, found.over_time),
        "convergence": {
            "samples": listed(found.sample_sizes),
            "sum": gapped(found.first_sum),
            "absolute_sum": gapped(found.first_absolute_sum),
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


def _basis(factors: Factors, progress: Progress) -> NominalCurve:
    progress(0, Message("Simulating {model}", model=factors.setup.model.name))
    return {
        "nominal": factors.by_name(factors.nominal),
        "time": listed(factors.times),
        "curve": listed(nominal_curve(factors.batch(), factors.nominal)),
    }


def _by_quantile(curves: Array) -> dict[Quantile, list[float]]:
    return dict(zip(_QUANTILES, map(listed, curves), strict=True))


def _by_name(factors: Factors, values: Array) -> dict[str, float | None]:
    return dict(zip(factors.names, gapped(values), strict=True))


def _by_value(factors: Factors, indices: SobolIndices) -> IndicesByValue:
    return {
        "first": _by_name(factors, indices.first.round(_INDEX_DECIMALS)),
        "total": _by_name(factors, indices.total.round(_INDEX_DECIMALS)),
        "first_margin": _by_name(factors, indices.first_margin.round(_INDEX_DECIMALS)),
        "total_margin": _by_name(factors, indices.total_margin.round(_INDEX_DECIMALS)),
    }


def _over_time(factors: Factors, indices: SobolIndices) -> IndicesOverTime:
    def named(rows: Array) -> dict[str, Gapped]:
        return dict(zip(factors.names, map(gapped, rows.round(_INDEX_DECIMALS)), strict=True))

    return {
        "first": named(indices.first),
        "total": named(indices.total),
        "first_margin": named(indices.first_margin),
        "total_margin": named(indices.total_margin),
    }

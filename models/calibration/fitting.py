"""Fitting a curve to a series from many starts, with SciPy's optimisers."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from models.arrays import Array, Flags
from models.calibration.batches import BatchFunction, Box, Work, curves_of
from models.calibration.processes import run_tasks
from models.errors import ModelError

Method = Literal["least-squares", "evolution", "nelder-mead"]
FIT_METHODS: tuple[Method, ...] = get_args(Method)
ACCEPTED_EXCESS = 0.3
"""A fit is accepted if its cost exceeds the best by no more than this share."""
ON_BOUND = 1e-3
"""As a share of the interval."""

DIFFERENCE_STEP = 1e-5
ROUGH_EVALUATIONS, FINE_EVALUATIONS, COST_TOLERANCE = 25, 150, 1e-6
_GENERATIONS, _POPULATION = 400, 64
_SIMPLEX_EVALUATIONS_A_FACTOR = 200
_DRAWS_A_START = 8


@dataclass(frozen=True)
class Family:
    """The accepted fits, best first."""

    values: Array
    costs: Array
    """Mean squared error, of every start that ended in a fit, accepted or not."""
    failed: int

    @property
    def best(self) -> Array:
        return self.values[0]

    @property
    def median(self) -> Array:
        return np.median(self.values, axis=0)


def fit(
    batch: BatchFunction,
    observed: Array,
    box: Box,
    *,
    method: Method = "least-squares",
    starts: int,
    guess: Array | None = None,
    seed: int,
    work: Work,
) -> Family:
    """Search the box from Latin-hypercube starts; `guess` replaces the first of them.

    `observed` is NaN where unknown. With more than one core, `batch` must survive pickling.
    """
    points = box.position_of(box.latin_hypercube(starts, np.random.default_rng(seed)))
    if guess is not None:
        points[0] = np.clip(box.position_of(guess), 0, 1)
    answers = run_tasks(_Starts(batch, observed, box, method, points, seed), starts, work)
    ends, costs = map(np.array, zip(*answers, strict=True))
    order = np.argsort(costs, kind="stable")[: np.isfinite(costs).sum()]
    if not len(order):
        raise ModelError("The model could not be solved from any start. Narrow the bounds.")
    accepted = order[costs[order] <= (1 + ACCEPTED_EXCESS) * costs[order[0]]]
    return Family(box.values_at(ends[accepted]), costs[order], starts - len(order))


def on_bounds(values: Array, box: Box) -> tuple[Flags, Flags]:
    """Which values sit on their lower bound, and which on their upper."""
    position = box.position_of(values)
    return position < ON_BOUND, position > 1 - ON_BOUND


@dataclass(frozen=True)
class _Misfit:
    """The model against the series, in the unit cube, where all factors have one scale."""

    batch: BatchFunction
    observed: Array
    box: Box
    pause: Callable[[], None]

    def residuals(self, points: Array, scale: Callable[[Array], Array] = np.asarray) -> Array:
        self.pause()
        known = ~np.isnan(self.observed)
        curves = curves_of(self.batch, self.box.values_at(points))
        return scale(curves[:, known]) - scale(self.observed[known])

    def costs(self, points: Array) -> Array:
        costs = np.mean(self.residuals(points) ** 2, axis=1)
        return np.where(np.isnan(costs), np.inf, costs)


@dataclass(frozen=True)
class _Starts:
    batch: BatchFunction
    observed: Array
    box: Box
    method: Method
    points: Array
    seed: int

    def prepare(self) -> None:
        importlib.import_module("scipy.optimize")
        self.batch(self.box.values_at(self.points[:1]))

    def run(self, index: int, pause: Callable[[], None]) -> tuple[Array, float]:
        misfit = _Misfit(self.batch, self.observed, self.box, pause)
        random, point = np.random.default_rng([self.seed, index]), self.points[index]
        with np.errstate(all="ignore"):  # failed solves reach SciPy as NaN or infinity
            for _ in range(_DRAWS_A_START):
                if np.isfinite(misfit.costs(point[None])[0]):
                    end = _SEARCHES[self.method](misfit, point, random)
                    return end, float(misfit.costs(end[None])[0])
                point = random.random(len(point))
        return point, np.inf


def _least_squares(misfit: _Misfit, point: Array, _random: np.random.Generator) -> Array:
    """An epidemic curve from a random start is often wrong by orders of magnitude, and plain
    squares then pull it flat. So the search begins on a logarithmic scale."""
    typical = np.nanmean(np.abs(misfit.observed)) / 10
    rough = _descend(misfit, point, lambda y: np.arcsinh(y / typical), ROUGH_EVALUATIONS)
    ends = np.array([point, rough])
    return _descend(misfit, ends[misfit.costs(ends).argmin()], np.asarray, FINE_EVALUATIONS)


def _descend(misfit: _Misfit, point: Array, scale: Callable[[Array], Array], most: int) -> Array:
    from scipy.optimize import least_squares

    def jacobian(at: Array) -> Array:
        """By differences, all in one batch. A factor whose solve fails is held for this step."""
        steps = np.where(at > 0.5, -DIFFERENCE_STEP, DIFFERENCE_STEP)
        rows = misfit.residuals(np.vstack([at, at + np.diag(steps)]), scale)
        slopes = (rows[1:] - rows[0]).T / steps
        return np.where(np.isnan(slopes), 0, slopes)

    try:
        return least_squares(
            lambda at: misfit.residuals(at[None], scale)[0],
            point,
            jacobian,
            bounds=(0, 1),
            ftol=COST_TOLERANCE,
            gtol=1e-14,
            max_nfev=most,
        ).x
    except ModelError:
        raise
    except ValueError:  # SciPy moved the start off a bound to where the solve fails
        return point


def _evolution(misfit: _Misfit, point: Array, random: np.random.Generator) -> Array:
    from scipy.optimize import differential_evolution

    cube = Box(np.zeros(len(point)), np.ones(len(point)))
    return differential_evolution(
        lambda points: misfit.costs(points.T),
        [(0, 1)] * len(point),
        init=cube.latin_hypercube(_POPULATION, random),
        x0=point,
        maxiter=_GENERATIONS,
        recombination=0.9,
        mutation=(0.4, 0.9),
        tol=1e-4,
        polish=False,
        vectorized=True,
        updating="deferred",
        rng=random,
    ).x


def _nelder_mead(misfit: _Misfit, point: Array, _random: np.random.Generator) -> Array:
    from scipy.optimize import minimize

    # A simplex clipped to a bound collapses on it. Through a sine, the cube has no walls.
    def inside(angles: Array) -> Array:
        return (1 + np.sin(angles)) / 2

    angles = np.arcsin(2 * point - 1)
    options = {
        "initial_simplex": np.vstack([angles, angles + 0.3 * np.eye(len(point))]),
        "maxfev": _SIMPLEX_EVALUATIONS_A_FACTOR * (len(point) + 2),
        "adaptive": len(point) > 2,
        "xatol": 1e-6,
        "fatol": COST_TOLERANCE * np.nanvar(misfit.observed),
    }
    found = minimize(
        lambda at: misfit.costs(inside(at)[None])[0], angles, method="Nelder-Mead", options=options
    )
    return inside(found.x)


_SEARCHES = {"least-squares": _least_squares, "evolution": _evolution, "nelder-mead": _nelder_mead}

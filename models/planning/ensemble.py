"""What each ensemble member draws, and the bands that summarise the members."""

from collections.abc import Callable, Iterator
from functools import cache
from statistics import NormalDist
from typing import Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from typing_extensions import TypedDict

from models.arrays import Array
from models.planning.kernel import LANES

MEMBERS = 200
_SEED = 2016
_Ranked = TypeVar("_Ranked", float, Array)

BandEnd = Literal["low", "median", "high"]
PERCENTILES: dict[BandEnd, float] = {"low": 0.05, "median": 0.5, "high": 0.95}


class Band(TypedDict):
    """The 5th, 50th and 95th percentiles over the ensemble."""

    low: float
    median: float
    high: float


class OpenBand(TypedDict):
    """A band in which an end that does not exist is null."""

    low: float | None
    median: float | None
    high: float | None


class BandSeries(TypedDict):
    """A band at each step of a series."""

    low: list[float]
    median: list[float]
    high: list[float]


@cache
def positions(name: str) -> Array:
    """Evenly spread over (0, 1), and so is each block of members, which can stand in for all."""
    generator = np.random.default_rng([_SEED, *name.encode()])
    blocks = MEMBERS // LANES
    strata = generator.permuted(np.arange(MEMBERS).reshape(LANES, blocks), axis=1)
    return (generator.permuted(strata.T, axis=1).ravel() + 0.5) / MEMBERS


def draws(name: str, low: float, high: float) -> Array:
    """A uniform draw for each member. Each name has its own, whatever else is drawn."""
    return low + (high - low) * positions(name)


def lognormal(at: Array, median: float, sigma: float) -> Array:
    """The values that lie at these `positions` of the distribution."""
    return median * np.exp(sigma * np.array([NormalDist().inv_cdf(p) for p in at.tolist()]))


def band(values: ArrayLike) -> Band:
    ordered = np.sort(values)
    low, median, high = _percentiles(ordered.item, len(ordered))
    return {"low": float(low), "median": float(median), "high": float(high)}


def band_series(values: ArrayLike) -> BandSeries:
    """`values` is (steps, members)."""
    ordered = np.sort(values).T
    low, median, high = (s.tolist() for s in _percentiles(ordered.__getitem__, len(ordered)))
    return {"low": low, "median": median, "high": high}


def _percentiles(of_rank: Callable[[int], _Ranked], count: int) -> Iterator[_Ranked]:
    """Sorting first is several times faster than the selection that np.quantile uses."""
    for level in PERCENTILES.values():
        below, part = divmod(level * (count - 1), 1)
        lower, upper = of_rank(int(below)), of_rank(min(int(below) + 1, count - 1))
        yield lower + part * (upper - lower)

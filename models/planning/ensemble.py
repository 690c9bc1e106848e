"""What each ensemble member draws, and the bands that summarise the members."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from models.arrays import Array
from models.planning.kernel import LANES

MEMBERS = 200
_SEED = 2016
_BAND = {"low": 0.05, "median": 0.5, "high": 0.95}


@cache
def _positions(name: str) -> Array:
    """Evenly spread over (0, 1), and so is each block of members, which can stand in for all."""
    generator = np.random.default_rng([_SEED, *name.encode()])
    blocks = MEMBERS // LANES
    strata = generator.permuted(np.arange(MEMBERS).reshape(LANES, blocks), axis=1)
    return (generator.permuted(strata.T, axis=1).ravel() + 0.5) / MEMBERS


def draws(name: str, low: float, high: float) -> Array:
    """A uniform draw for each member. Each name has its own, whatever else is drawn."""
    return low + (high - low) * _positions(name)


def band(values: ArrayLike) -> dict[str, Any]:
    """The 5th, 50th and 95th percentiles over the last axis, as plain numbers or lists."""
    # Sorting first is several times faster than the selection that np.quantile uses.
    ordered = np.sort(values, axis=-1)
    last = ordered.shape[-1] - 1
    percentiles = {}
    for name, level in _BAND.items():
        below, part = divmod(level * last, 1)
        lower, upper = ordered[..., int(below)], ordered[..., min(int(below) + 1, last)]
        percentiles[name] = (lower + part * (upper - lower)).tolist()
    return percentiles

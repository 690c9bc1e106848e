"""Score forecasts against what happened, and against the flat baseline."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from models.arrays import Array
from models.forecast import LEVELS

_LEVELS = np.array(LEVELS)


def weighted_interval_score(quantiles: Array, observed: Array) -> Array:
    """Twice the mean pinball loss over `LEVELS`, which are on the last axis."""
    error = observed[..., None] - quantiles
    return 2 * np.maximum(_LEVELS * error, (_LEVELS - 1) * error).mean(axis=-1)


def flat_baseline(cases: Array, origins: NDArray[np.intp], horizon: int) -> Array:
    """The last count plus the quantiles of earlier changes over `horizon`, with both signs."""
    sizes = np.abs(cases[horizon:] - cases[:-horizon])
    order = np.argsort(sizes)[: np.count_nonzero(~np.isnan(sizes))]
    # For each origin, how many of the smallest changes had been seen by then.
    seen = (order + horizon <= origins[:, None]).cumsum(axis=1)
    quantiles = np.full((len(origins), len(LEVELS)), np.nan)
    for row, running in zip(quantiles, seen, strict=True):
        if count := running[-1] if running.size else 0:
            position = _LEVELS * (2 * count - 1)
            ranks = np.array([np.floor(position), np.ceil(position)]) - count + 0.5
            ends = np.sign(ranks) * sizes[order[np.searchsorted(running, np.abs(ranks) + 0.5)]]
            row[:] = ends[0] + (position % 1) * (ends[1] - ends[0])
    return np.maximum(cases[origins, None] + quantiles, 0)


@dataclass(frozen=True)
class ScoreSums:
    """Sums over forecasts of one horizon, which add up across places and years."""

    forecasts: int = 0
    wis: float = 0.0
    flat_wis: float = 0.0
    absolute_error: float = 0.0
    inside_50: int = 0
    inside_90: int = 0
    cases: float = 0.0

    @classmethod
    def of(cls, quantiles: Array, flat: Array, observed: Array) -> "ScoreSums":
        scored = ~np.isnan(observed + flat[:, 0])
        quantiles, flat, observed = quantiles[scored], flat[scored], observed[scored]
        at = dict(zip(LEVELS, quantiles.T, strict=True))
        return cls(
            len(observed),
            float(weighted_interval_score(quantiles, observed).sum()),
            float(weighted_interval_score(flat, observed).sum()),
            float(np.abs(at[0.5] - observed).sum()),
            int(((at[0.25] <= observed) & (observed <= at[0.75])).sum()),
            int(((at[0.05] <= observed) & (observed <= at[0.95])).sum()),
            float(observed.sum()),
        )

    def __add__(self, other: "ScoreSums") -> "ScoreSums":
        return ScoreSums(
            *(a + b for a, b in zip(vars(self).values(), vars(other).values(), strict=True))
        )

    @property
    def wis_ratio(self) -> float:
        return self.wis / self.flat_wis if self.flat_wis else np.nan

    def mean(self, total: float) -> float:
        """One of the sums, for each forecast."""
        return total / self.forecasts if self.forecasts else np.nan

"""Draw paths of weekly cases from a fit, a year at a time."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from models.baseline.fit import ENSO, LEVEL, SWING_MEMORY, SWING_SHARE, WEEKLY_NOISE, seasons

Array = NDArray[np.float64]

# Work is always done in blocks of this many weeks, so a longer horizon changes no earlier bit.
BLOCK = 52
# An epidemic runs out of people, which a log-normal law does not know.
_TIMES_THE_WORST_MONTH, _TIMES_THE_MEAN, _SHARE_OF_PEOPLE, _LEAST_CEILING = 4, 20, 0.01, 3


def ceiling(cases: Array, people: float) -> float:
    """The weekly mean that paths approach and never pass, given the known weeks' cases."""
    width = min(4, len(cases))
    worst = np.convolve(cases, np.ones(width) / width, mode="valid").max()
    generous = max(_TIMES_THE_WORST_MONTH * worst, _TIMES_THE_MEAN * cases.mean())
    return float(max(min(generous, _SHARE_OF_PEOPLE * people), 2 * worst, _LEAST_CEILING))


@dataclass
class Walk:
    """The members on their way from one origin. Each `advance` moves them `BLOCK` weeks on."""

    week: int
    coefficients: Array
    swings: Array
    sizes: Array
    ceiling: float
    random: np.random.Generator

    def advance(self, people: Array, lagged_oni: Array) -> Array:
        weeks = self.week + 1 + np.arange(BLOCK)
        members = len(self.sizes)
        carried, spread = _propagators()
        shocks = self.random.standard_normal((len(SWING_MEMORY), members, BLOCK))
        swings = self.swings.T[:, :, None] * carried + self.sizes[:, None] * (shocks @ spread)
        self.week, self.swings = int(weeks[-1]), swings[:, :, -1].T
        mean = people * np.exp(
            self.coefficients[:, [LEVEL]]
            + self.coefficients[:, [ENSO]] * lagged_oni
            + self.coefficients[:, ENSO + 1 :] @ seasons(weeks).T
            + swings.sum(axis=0)
            + WEEKLY_NOISE * self.random.standard_normal((members, BLOCK))
        )
        mean /= np.sqrt(1 + (mean / self.ceiling) ** 2)
        return self.random.poisson(mean).astype(np.float64)


@cache
def _propagators() -> tuple[Array, Array]:
    """What is left in each week of a block of the swings before it, and of each week's shock."""
    keep = np.exp(-1 / SWING_MEMORY)[:, None, None]
    steps = np.arange(BLOCK)
    since = steps - steps[:, None]
    shock = np.sqrt(SWING_SHARE[:, None, None] * (1 - keep**2))
    return keep ** (steps + 1), np.where(since >= 0, shock * keep ** np.abs(since), 0.0)

"""Sums over the latest weeks, for every week at once. Unknown weeks (NaN) are left out."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from models.arrays import Array

Float = TypeVar("Float", bound=np.floating)


class Trailing:
    """Weeks are on the last axis. No result depends on a later week."""

    def __init__(self, values: Array) -> None:
        known = ~np.isnan(values)
        self._sums = np.where(known, values, 0).cumsum(axis=-1)
        self._counts = known.cumsum(axis=-1, dtype=np.float64)

    def total(self, weeks: int) -> Array:
        return _since(self._sums, weeks)

    def known(self, weeks: int) -> Array:
        return _since(self._counts, weeks)

    def mean(self, weeks: int, otherwise: Array | float = np.nan) -> Array:
        known = self.known(weeks)
        return np.where(known > 0, self.total(weeks) / np.maximum(known, 1), otherwise)


def delayed(values: Array, weeks: int) -> Array:
    """The value that many weeks before; NaN at the start."""
    result = np.full_like(values, np.nan)
    result[..., weeks:] = values[..., : max(values.shape[-1] - weeks, 0)]
    return result


def carried_forward(values: NDArray[Float]) -> NDArray[Float]:
    """An unknown week takes the latest known value, if there is one."""
    latest = np.where(np.isnan(values), 0, np.arange(values.shape[-1]))
    return np.take_along_axis(values, np.maximum.accumulate(latest, axis=-1), axis=-1)


def _since(running: Array, weeks: int) -> Array:
    result = running.copy()
    result[..., weeks:] -= running[..., :-weeks]
    return result

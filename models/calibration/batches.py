"""What every method asks of a model, and how its runs are shared among cores."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from models.arrays import Array, Flags
from models.errors import ModelError

BatchFunction = Callable[[Array], tuple[Array, Flags]]
"""Takes a row of factor values for each run; gives a curve for each, and whether it was solved.

It works on the calling thread, and may be called from several at once.
"""

Item = TypeVar("Item")
Returned = TypeVar("Returned")
_ROWS_A_TASK = 128


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class Box:
    """An interval for each factor."""

    low: Array
    high: Array

    def __len__(self) -> int:
        return len(self.low)

    def values_at(self, unit: Array) -> Array:
        """From the unit cube into the box. Rounding never carries a value past its bound."""
        return np.minimum(self.low + unit * (self.high - self.low), self.high)

    def position_of(self, values: Array) -> Array:
        width = self.high - self.low
        return (values - self.low) / np.where(width > 0, width, 1)

    def within(self, limits: "Box") -> "Box":
        return Box(np.maximum(self.low, limits.low), np.minimum(self.high, limits.high))

    def latin_hypercube(self, count: int, random: np.random.Generator) -> Array:
        from scipy.stats import qmc

        return self.values_at(qmc.LatinHypercube(len(self), rng=random).random(count))


@dataclass(frozen=True)
class Work:
    """How a method runs. Neither field changes its answer."""

    progress: Callable[[float], None] = lambda _share: None
    """Told the share done, on the calling thread. It cancels the method by raising."""
    cores: int = field(default_factory=usable_cores)

    def part(self, start: float, stop: float) -> "Work":
        """For a stage that takes the progress from `start` to `stop`."""
        return Work(lambda share: self.progress(start + share * (stop - start)), self.cores)

    def each(self, task: Callable[[Item], Returned], items: Sequence[Item]) -> Iterator[Returned]:
        """`map` on threads, for tasks that spend their time outside the interpreter."""
        pool = ThreadPoolExecutor(self.cores)
        try:
            for done, answer in enumerate(pool.map(task, items), 1):
                self.progress(done / len(items))
                yield answer
        finally:
            pool.shutdown(cancel_futures=True)

    def solve(self, batch: BatchFunction, rows: Array) -> Array:
        """A curve for each row, all NaN where the solve failed."""
        parts = np.array_split(rows, -(-len(rows) // _ROWS_A_TASK))
        return np.concatenate(list(self.each(lambda part: curves_of(batch, part), parts)))


def curves_of(batch: BatchFunction, rows: Array) -> Array:
    """A curve for each row, all NaN where the solve failed."""
    curves, solved = batch(rows)
    return np.where((solved & np.isfinite(curves).all(axis=1))[:, None], curves, np.nan)


def nominal_curve(batch: BatchFunction, nominal: Array) -> Array:
    curve: Array = curves_of(batch, nominal[None])[0]
    if np.isnan(curve[0]):
        raise ModelError("The model cannot be solved at its nominal values. Change them.")
    return curve


def require_most_solved(solved: Flags) -> None:
    if solved.mean() < 0.5:
        raise ModelError(
            "The model could be solved in only {solved} of {count} runs. Narrow the ranges.",
            solved=int(solved.sum()),
            count=solved.size,
        )

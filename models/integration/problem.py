"""What both integrators are given, and how they read it.

The functions here are plain Python that the driver also compiles, so they may not allocate.
"""

from collections.abc import Mapping, Sequence
from enum import IntEnum
from typing import Any, NamedTuple, Protocol

from models.arrays import Array, Indices

# The columns of a report, which has a row for each row of the batch.
REPORT_COLUMNS = STATUS, STEPS_TRIED, EVALUATIONS, TIME_REACHED = range(4)
# A solve whose step is a smaller share than this of its clock has stalled.
SHORTEST_STEP = 1e-13


class SolveStatus(IntEnum):
    SOLVED = 0
    IMPOSSIBLE = 1  # a value of the row is outside its limits
    TOO_MANY_STEPS = 2
    NEGATIVE = 3  # a state falls below zero
    DIVERGED = 4  # the equations are undefined, or a state grows without bound


class Equations(Protocol):
    """y' = f(y, slots, delayed), where slots stay constant during a step.

    Each function takes the states, then the slots, then the delayed term, as one flat list. They
    use nothing but arithmetic, so the list may hold numbers or `Lanes`.
    """

    size: int
    slot_count: int

    def rates(self, values: Sequence[Any], /) -> Sequence[Any]: ...

    def partials(self, values: Sequence[Any], /) -> Mapping[tuple[int, int], Any]:
        """The Jacobian's non-zero entries. Column `size` is by the delayed term."""

    def negligible(self, values: Sequence[Any], /) -> Sequence[Any]:
        """For each state, the size below which its error is judged absolutely."""


class Problem(NamedTuple):
    """What the rows of a batch share. Every integer in it that names a value indexes `values`."""

    size: int
    values: Array  # the initial states come first
    limits: Array  # (2, values)
    varied: Indices  # which value each column of the batch replaces
    remainders: Indices  # rows of (initial state, value, sign): a state that is a sum of values
    slots: Indices  # the value that each slot holds when no window adds to it
    windows: Indices  # rows of (slot, level, scale, start, length)
    delay: Indices  # empty, or (state, first lag, last lag, decay rate)
    observed: Indices  # rows of (output, state): each output is a sum of states
    times: Array
    tolerance: float
    longest_step: float
    max_steps: int


class Integrator(Protocol):
    def __call__(self, problem: Problem, matrix: Array, outputs: Array, report: Array, /) -> None:
        """Solve each row of `matrix` into `outputs` (rows, times, outputs) and `report`.

        Both must hold zeros. A failed row's outputs become NaN.
        """


def read_row(problem: Problem, matrix: Array, row: int, values: Array) -> bool:
    """Fill `values`, and say whether they are possible."""
    for k in range(len(values)):
        values[k] = problem.values[k]
    for k in range(len(problem.varied)):
        values[problem.varied[k]] = matrix[row, k]
    for k in range(len(problem.remainders)):
        values[problem.remainders[k, 0]] = 0.0
    for k in range(len(problem.remainders)):
        term = values[problem.remainders[k, 1]] * problem.remainders[k, 2]
        values[problem.remainders[k, 0]] += term
    possible = True
    for k in range(len(values)):
        possible &= problem.limits[0, k] <= values[k] <= problem.limits[1, k]
    return possible


def fill_slots(problem: Problem, values: Array, time: float, slots: Array) -> float:
    """Put the inputs in force from `time` in `slots`, and return when they next change."""
    for k in range(len(problem.slots)):
        slots[k] = values[problem.slots[k]]
    stop, windows = problem.times[-1], problem.windows
    for k in range(len(windows)):
        level = values[windows[k, 1]] * values[windows[k, 2]]
        opens = values[windows[k, 3]]
        closes = opens + values[windows[k, 4]]
        if level == 0.0 or closes <= max(time, opens):
            continue
        if opens <= time:
            slots[windows[k, 0]] += level
        stop = min(stop, closes if opens <= time else opens)
    return stop

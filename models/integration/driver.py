"""The loop around a compiled step. It is the same for every model, so numba compiles it once.

Each lane has its own clock and step size, and takes the batch's next row as soon as it is free, so
a row's result does not depend on its neighbours. A step never crosses a jump in an input.
"""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.extending import intrinsic
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

LANES = 8
# The fractions of a step at which the method evaluates the equations.
NODES = (0.0, 0.6358126895828704, 0.4095798393397535, 0.9769306725060716, 0.4288403609558664, 1.0)

# Rows of the table that the driver shares with the step. After the states come, for each state,
# its value before the step and three interpolation coefficients; and then the slots.
STEP, TOLERANCE, ERROR, MARGIN, GROWTH, DELAYED_SLOPE, DELAYED = range(7)
STATES = DELAYED + len(NODES)
CURVE_ROWS = 4

_FIRST_STEP = 1e-3
_SHORTEST_STEP = 1e-13
_kernel = njit(cache=True, nogil=True, error_model="numpy")
_inlined = njit(inline="always", error_model="numpy")


class Status(IntEnum):
    SOLVED = 0
    IMPOSSIBLE = 1  # a value of the row is outside its limits
    TOO_MANY_STEPS = 2
    NEGATIVE = 3  # a state falls below zero
    DIVERGED = 4  # the equations are undefined, or a state grows without bound


class Problem(NamedTuple):
    """What the rows of a batch share. Every integer in it that names a value indexes `values`."""

    size: int
    values: Floats  # the initial states come first
    limits: Floats  # (2, values)
    varied: Integers  # which value each column of the batch replaces
    remainders: Integers  # rows of (initial state, value, sign): a state that is a sum of values
    slots: Integers  # the value that each slot holds when no window adds to it
    windows: Integers  # rows of (slot, level, scale, start, length)
    delay: Integers  # empty, or (state, first lag, last lag, decay rate)
    observed: Integers  # rows of (output, state): each output is a sum of states
    times: Floats
    tolerance: float
    longest_step: float
    max_steps: int


def first_curve(size: int) -> int:
    return STATES + size


def first_slot(size: int) -> int:
    return STATES + size * (1 + CURVE_ROWS)


_first_curve, _first_slot = _inlined(first_curve), _inlined(first_slot)


@intrinsic
def _call(_context: Any, _function: Any, _argument: Any) -> Any:
    """Call `void function(void *argument)` by address, which keeps the caller cacheable."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        pointer = ir.IntType(8).as_pointer()
        kind = ir.FunctionType(ir.VoidType(), [pointer]).as_pointer()
        function, argument = arguments
        builder.call(builder.inttoptr(function, kind), [builder.inttoptr(argument, pointer)])

    return types.void(types.intp, types.uintp), generate


@_kernel
def _read_row(problem: Problem, matrix: Floats, row: int, values: Floats) -> bool:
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


@_kernel
def _set_slots(problem: Problem, values: Floats, time: float, table: Floats, lane: int) -> float:
    """Put the inputs in force from `time` in the table, and return when they next change."""
    first, windows = _first_slot(problem.size), problem.windows
    for k in range(len(problem.slots)):
        table[first + k, lane] = values[problem.slots[k]]
    stop = problem.times[-1]
    if len(problem.delay):  # kinks come back after whole lags; and no step may outrun its history
        stop = min(stop, np.floor(time) + 1.0)
    for k in range(len(windows)):
        level = values[windows[k, 1]] * values[windows[k, 2]]
        opens = values[windows[k, 3]]
        closes = opens + values[windows[k, 4]]
        if level == 0.0 or closes <= max(time, opens):
            continue
        if opens <= time:
            table[first + windows[k, 0], lane] += level
        stop = min(stop, closes if opens <= time else opens)
    return stop


@_inlined
def _interpolate(before: float, after: float, a: float, b: float, c: float, x: float) -> float:
    return (1.0 - x) * before + x * (after + (1.0 - x) * (a + x * (b + x * c)))


@_kernel
def _set_delayed(
    delay: Integers, values: Floats, history: Floats, time: float, table: Floats, lane: int
) -> None:
    """Σ state(t − lag)·exp(−decay·lag) at each node of the coming step, and its slope at the first.

    A row of `history` is a past step: start, length, value before, value after, and coefficients.
    Before time 0 the state keeps its initial value.
    """
    for k in range(DELAYED_SLOPE, STATES):
        table[k, lane] = 0.0
    lag = values[delay[1]]
    while lag <= values[delay[2]]:
        weight = np.exp(-values[delay[3]] * lag)
        first, beyond = 0, len(history)
        while beyond - first > 1:
            middle = (first + beyond) // 2
            if history[middle, 0] <= time - lag:
                first = middle
            else:
                beyond = middle
        for node in range(len(NODES)):
            then = time - lag + NODES[node] * table[STEP, lane]
            if then < 0.0 or len(history) == 0:
                table[DELAYED + node, lane] += weight * values[delay[0]]
                continue
            k = first
            while k + 1 < len(history) and history[k + 1, 0] <= then:
                k += 1
            x = (then - history[k, 0]) / history[k, 1]
            before, after = history[k, 2], history[k, 3]
            a, b, c = history[k, 4], history[k, 5], history[k, 6]
            table[DELAYED + node, lane] += weight * _interpolate(before, after, a, b, c, x)
            if node == 0:
                bend = (1 - 2 * x) * (a + x * (b + x * c)) + x * (1 - x) * (b + 2 * x * c)
                table[DELAYED_SLOPE, lane] += weight * (after - before + bend) / history[k, 1]
        lag += 1.0


@_kernel
def integrate(
    step_function: int, packed: Any, matrix: Floats, outputs: Floats, report: Floats
) -> None:
    """Solve each row of `matrix` into `outputs` (rows, times, outputs), which must hold zeros.

    `packed` is a `Problem` as a plain tuple, which numba recognises much sooner. A row of `report`
    receives the status, the steps tried and the time reached. A failed row's outputs become NaN.
    """
    problem = Problem(*packed)
    size, times, observed, delay = problem.size, problem.times, problem.observed, problem.delay
    height = _first_slot(size) + len(problem.slots)
    memory = np.zeros((height + 1) * LANES)
    skip = (-np.int64(memory.ctypes.data) // 8) % LANES  # so that no row straddles cache lines
    table = memory[skip : skip + height * LANES].reshape((height, LANES))
    values = np.empty((LANES, len(problem.values)))
    history = np.empty((LANES, problem.max_steps if len(delay) else 0, 7))
    clock, stop, wish = np.zeros(LANES), np.zeros(LANES), np.zeros(LANES)
    rows, written = np.full(LANES, -1), np.zeros(LANES, np.int64)
    tried, taken = np.zeros(LANES, np.int64), np.zeros(LANES, np.int64)
    waiting = 0

    while True:
        busy = False
        for lane in range(LANES):
            while rows[lane] < 0 and waiting < len(matrix):
                if _read_row(problem, matrix, waiting, values[lane]):
                    rows[lane], written[lane], tried[lane], taken[lane] = waiting, 0, 0, 0
                    clock[lane], wish[lane] = 0.0, _FIRST_STEP
                    table[TOLERANCE, lane] = problem.tolerance
                    for i in range(size):
                        table[STATES + i, lane] = values[lane, i]
                    stop[lane] = _set_slots(problem, values[lane], 0.0, table, lane)
                else:
                    report[waiting, 0] = Status.IMPOSSIBLE.value
                    outputs[waiting].fill(np.nan)
                waiting += 1
            if rows[lane] < 0:
                continue
            busy = True
            step, left = min(wish[lane], problem.longest_step), stop[lane] - clock[lane]
            table[STEP, lane] = left if left <= 1.05 * step else step
            if len(delay):
                past = history[lane, : taken[lane]]
                _set_delayed(delay, values[lane], past, clock[lane], table, lane)
        if not busy:
            return

        _call(step_function, table.ctypes.data)

        for lane in range(LANES):
            row = rows[lane]
            if row < 0:
                continue
            tried[lane] += 1
            step, began, outcome = table[STEP, lane], clock[lane], -1
            proposal = step * table[GROWTH, lane]
            if table[ERROR, lane] <= 1.0:
                arrived = step == stop[lane] - began
                now = stop[lane] if arrived else began + step
                k = written[lane]
                while k < len(times) and times[k] <= now:
                    x = (times[k] - began) / step
                    for term in range(len(observed)):
                        state = observed[term, 1]
                        curve = _first_curve(size) + state * CURVE_ROWS
                        outputs[row, k, observed[term, 0]] += _interpolate(
                            table[curve, lane],
                            table[STATES + state, lane],
                            table[curve + 1, lane],
                            table[curve + 2, lane],
                            table[curve + 3, lane],
                            x,
                        )
                    k += 1
                if len(delay):
                    curve, n = _first_curve(size) + delay[0] * CURVE_ROWS, taken[lane]
                    history[lane, n, 0], history[lane, n, 1] = began, step
                    history[lane, n, 2] = table[curve, lane]
                    history[lane, n, 3] = table[STATES + delay[0], lane]
                    for i in range(1, CURVE_ROWS):
                        history[lane, n, 3 + i] = table[curve + i, lane]
                written[lane], clock[lane] = k, now
                taken[lane] += 1
                if k == len(times):
                    outcome = Status.SOLVED.value
                elif arrived:
                    proposal = max(proposal, wish[lane])  # a step cut short says little
                    stop[lane] = _set_slots(problem, values[lane], now, table, lane)
            elif proposal < _SHORTEST_STEP * max(began, 1e-3):
                negative = table[MARGIN, lane] < 0.0 and table[ERROR, lane] < np.inf
                outcome = Status.NEGATIVE.value if negative else Status.DIVERGED.value
            wish[lane] = proposal
            if outcome < 0 and tried[lane] >= problem.max_steps:
                outcome = Status.TOO_MANY_STEPS.value
            if outcome >= 0:
                report[row, 0], report[row, 1], report[row, 2] = outcome, tried[lane], clock[lane]
                if outcome != Status.SOLVED.value:
                    outputs[row].fill(np.nan)
                rows[lane] = -1

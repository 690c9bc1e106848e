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

from models.arrays import Array

Integers = NDArray[np.int64]

VECTOR_WIDTH = 8
# The fractions of a step at which the method evaluates the equations.
NODES = (0.0, 0.6358126895828704, 0.4095798393397535, 0.9769306725060716, 0.4288403609558664, 1.0)

# Rows of the table that the driver shares with the step. After the states come, for each state,
# its value before the step and three interpolation coefficients; and then the slots.
STEP, TOLERANCE, ERROR, MARGIN, GROWTH, DELAYED_SLOPE, DELAYED = range(7)
FIRST_STATE = DELAYED + len(NODES)
CURVE_ROWS = 4

_FIRST_STEP = 1e-3
_SHORTEST_STEP = 1e-13
_LANE = np.dtype(
    [(name, np.int64) for name in ("row", "written", "tried", "taken")]
    + [(name, np.float64) for name in ("clock", "stop", "wish")]
)
_IDLE = _RUNNING = -1

# Nothing here allocates. Reference counts and wrappers would be most of the code to compile.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_kernel = njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)


class SolveStatus(IntEnum):
    SOLVED = 0
    IMPOSSIBLE = 1  # a value of the row is outside its limits
    TOO_MANY_STEPS = 2
    NEGATIVE = 3  # a state falls below zero
    DIVERGED = 4  # the equations are undefined, or a state grows without bound


class Problem(NamedTuple):
    """What the rows of a batch share. Every integer in it that names a value indexes `values`."""

    size: int
    values: Array  # the initial states come first
    limits: Array  # (2, values)
    varied: Integers  # which value each column of the batch replaces
    remainders: Integers  # rows of (initial state, value, sign): a state that is a sum of values
    slots: Integers  # the value that each slot holds when no window adds to it
    windows: Integers  # rows of (slot, level, scale, start, length)
    delay: Integers  # empty, or (state, first lag, last lag, decay rate)
    observed: Integers  # rows of (output, state): each output is a sum of states
    times: Array
    tolerance: float
    longest_step: float
    max_steps: int


def first_curve(size: int) -> int:
    return FIRST_STATE + size


def first_slot(size: int) -> int:
    return FIRST_STATE + size * (1 + CURVE_ROWS)


_first_curve, _first_slot = _kernel(first_curve), _kernel(first_slot)


@intrinsic
def _call(_context: Any, _function: Any, _argument: Any) -> Any:
    """Call `void function(void *argument)` by address, which keeps the caller cacheable."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        pointer = ir.IntType(8).as_pointer()
        kind = ir.FunctionType(ir.VoidType(), [pointer]).as_pointer()
        function, argument = arguments
        builder.call(builder.inttoptr(function, kind), [builder.inttoptr(argument, pointer)])

    return types.void(types.intp, types.intp), generate


@_kernel
def _read_row(problem: Problem, matrix: Array, row: int, values: Array) -> bool:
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
def _set_slots(problem: Problem, values: Array, time: float, table: Array, lane: int) -> float:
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


@_kernel
def _interpolate(before: float, after: float, a: float, b: float, c: float, x: float) -> float:
    return (1.0 - x) * before + x * (after + (1.0 - x) * (a + x * (b + x * c)))


@_kernel
def _set_delayed(
    delay: Integers, values: Array, history: Array, at: Any, table: Array, lane: int
) -> None:
    """Σ state(t − lag)·exp(−decay·lag) at each node of the coming step, and its slope at the first.

    A row of `history` is a past step: start, length, value before, value after, and coefficients.
    Before time 0 the state keeps its initial value.
    """
    for k in range(DELAYED_SLOPE, FIRST_STATE):
        table[k, lane] = 0.0
    time, lag = at.clock, values[delay[1]]
    while lag <= values[delay[2]]:
        weight = np.exp(-values[delay[3]] * lag)
        first, beyond = 0, at.taken
        while beyond - first > 1:
            middle = (first + beyond) // 2
            if history[middle, 0] <= time - lag:
                first = middle
            else:
                beyond = middle
        for node in range(len(NODES)):
            then = time - lag + NODES[node] * table[STEP, lane]
            if then < 0.0 or at.taken == 0:
                table[DELAYED + node, lane] += weight * values[delay[0]]
                continue
            k = first
            while k + 1 < at.taken and history[k + 1, 0] <= then:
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
def _read_curve(size: int, state: int, table: Array, lane: int) -> tuple[float, ...]:
    """A state's course over the step just taken, as `_interpolate` takes it."""
    row = _first_curve(size) + state * CURVE_ROWS
    before, after = table[row, lane], table[FIRST_STATE + state, lane]
    return before, after, table[row + 1, lane], table[row + 2, lane], table[row + 3, lane]


@_kernel
def _judge_step(
    problem: Problem, values: Array, past: Array, at: Any, table: Array, lane: int, out: Array
) -> int:
    """Keep the lane's step if it is good, and return its row's `SolveStatus`, or `_RUNNING`."""
    times, observed = problem.times, problem.observed
    step, began, last_wish = table[STEP, lane], at.clock, at.wish
    at.wish = step * table[GROWTH, lane]
    at.tried += 1
    if table[ERROR, lane] <= 1.0:
        arrived = step == at.stop - began
        at.clock = at.stop if arrived else began + step
        while times[at.written] <= at.clock:
            x = (times[at.written] - began) / step
            for term in range(len(observed)):
                curve = _read_curve(problem.size, observed[term, 1], table, lane)
                out[at.written, observed[term, 0]] += _interpolate(*curve, x)
            at.written += 1
            if at.written == len(times):
                return SolveStatus.SOLVED.value
        if len(problem.delay):
            past[at.taken, 0], past[at.taken, 1] = began, step
            curve = _read_curve(problem.size, problem.delay[0], table, lane)
            for k in range(len(curve)):
                past[at.taken, 2 + k] = curve[k]
        at.taken += 1
        if arrived:
            at.wish = max(at.wish, last_wish)  # a step cut short says little
            at.stop = _set_slots(problem, values, at.clock, table, lane)
    elif at.wish < _SHORTEST_STEP * max(began, 1e-3):
        negative = table[MARGIN, lane] < 0.0 and table[ERROR, lane] < np.inf
        return SolveStatus.NEGATIVE.value if negative else SolveStatus.DIVERGED.value
    return SolveStatus.TOO_MANY_STEPS.value if at.tried >= problem.max_steps else _RUNNING


@njit(cache=True, nogil=True, **_OPTIONS)
def _run(
    step_function: int, packed: Any, memory: Any, matrix: Array, outputs: Array, report: Array
) -> None:
    problem = Problem(*packed)
    table, address, values, history, lanes = memory
    for lane in range(VECTOR_WIDTH):
        lanes[lane].row = _IDLE
    waiting, busy = 0, True
    while busy:
        busy = False
        for lane in range(VECTOR_WIDTH):
            at = lanes[lane]
            while at.row == _IDLE and waiting < len(matrix):
                if _read_row(problem, matrix, waiting, values[lane]):
                    at.row, at.written, at.tried, at.taken = waiting, 0, 0, 0
                    at.clock, at.wish = 0.0, _FIRST_STEP
                    table[TOLERANCE, lane] = problem.tolerance
                    for i in range(problem.size):
                        table[FIRST_STATE + i, lane] = values[lane, i]
                    at.stop = _set_slots(problem, values[lane], 0.0, table, lane)
                else:
                    report[waiting, 0] = SolveStatus.IMPOSSIBLE.value
                waiting += 1
            if at.row != _IDLE:
                busy = True
                step, left = min(at.wish, problem.longest_step), at.stop - at.clock
                table[STEP, lane] = left if left <= 1.05 * step else step
                if len(problem.delay):
                    _set_delayed(problem.delay, values[lane], history[lane], at, table, lane)
        if busy:
            _call(step_function, address)
        for lane in range(VECTOR_WIDTH):
            at = lanes[lane]
            if at.row != _IDLE:
                row, past = at.row, history[lane]
                status = _judge_step(problem, values[lane], past, at, table, lane, outputs[row])
                if status != _RUNNING:
                    report[row, 0], report[row, 1], report[row, 2] = status, at.tried, at.clock
                    at.row = _IDLE
    for row in range(len(matrix)):
        if report[row, 0] != SolveStatus.SOLVED.value:
            for k in range(outputs.shape[1]):
                for i in range(outputs.shape[2]):
                    outputs[row, k, i] = np.nan


def integrate(
    step_function: int, problem: Problem, matrix: Array, outputs: Array, report: Array
) -> None:
    """Solve each row of `matrix` into `outputs` (rows, times, outputs), which must hold zeros.

    A row of `report` receives the status, the steps tried and the time reached. A failed row's
    outputs become NaN.
    """
    cells = (first_slot(problem.size) + len(problem.slots)) * VECTOR_WIDTH
    room = np.zeros(cells + VECTOR_WIDTH)
    skip = (
        -(address := room.ctypes.data) // 8 % VECTOR_WIDTH
    )  # so that no row straddles cache lines
    memory = (
        room[skip : skip + cells].reshape(-1, VECTOR_WIDTH),
        address + 8 * skip,
        np.empty((VECTOR_WIDTH, len(problem.values))),
        np.empty((VECTOR_WIDTH, problem.max_steps if len(problem.delay) else 0, 7)),
        np.empty(VECTOR_WIDTH, _LANE),
    )
    # numba recognises a plain tuple much sooner than a named one.
    _run(step_function, tuple(problem), memory, matrix, outputs, report)

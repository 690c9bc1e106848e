"""The loop around a compiled step. It is the same for every model, so numba compiles it once.

Each lane has its own clock and step size, and takes the batch's next row as soon as it is free, so
a row's result does not depend on its neighbours. A step never crosses a jump in an input.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.extending import intrinsic

from models.arrays import Array, Indices
from models.integration.problem import (
    EVALUATIONS,
    SHORTEST_STEP,
    STATUS,
    STEPS_TRIED,
    TIME_REACHED,
    Problem,
    SolveStatus,
    fill_slots,
    read_row,
)
from models.kernel_cache import cached_njit

VECTOR_WIDTH = 8
# The fractions of a step at which the method evaluates the equations.
NODES = (0.0, 0.6358126895828704, 0.4095798393397535, 0.9769306725060716, 0.4288403609558664, 1.0)

# Rows of the table that the driver shares with the step. After the states come, for each state,
# its value before the step and three interpolation coefficients; and then the slots.
STEP, TOLERANCE, ERROR, MARGIN, GROWTH, DELAYED_SLOPE, DELAYED = range(7)
FIRST_STATE = DELAYED + len(NODES)
CURVE_ROWS = 4

_STAGES = 8  # evaluations of the equations in a step
_FIRST_STEP = 1e-3
_LANE = np.dtype(
    [(name, np.int64) for name in ("row", "written", "tried", "taken")]
    + [(name, np.float64) for name in ("clock", "stop", "wish")]
)
_IDLE = _RUNNING = -1

# Nothing here allocates. Reference counts and wrappers would be most of the code to compile.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_kernel = njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)


def first_curve(size: int) -> int:
    return FIRST_STATE + size


def first_slot(size: int) -> int:
    return FIRST_STATE + size * (1 + CURVE_ROWS)


_first_curve, _first_slot = _kernel(first_curve), _kernel(first_slot)
_read_row, _fill_slots = _kernel(read_row), _kernel(fill_slots)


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
def _set_slots(problem: Problem, values: Array, time: float, table: Array, lane: int) -> float:
    """Put the inputs in force from `time` in the table, and return when the lane must stop."""
    stop = _fill_slots(problem, values, time, table[_first_slot(problem.size) :, lane])
    if len(problem.delay):  # kinks come back after whole lags; and no step may outrun its history
        stop = min(stop, np.floor(time) + 1.0)
    return stop


@_kernel
def _interpolate(before: float, after: float, a: float, b: float, c: float, x: float) -> float:
    return (1.0 - x) * before + x * (after + (1.0 - x) * (a + x * (b + x * c)))


@_kernel
def _set_delayed(
    delay: Indices, values: Array, history: Array, at: Any, table: Array, lane: int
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
    elif at.wish < SHORTEST_STEP * max(began, 1e-3):
        negative = table[MARGIN, lane] < 0.0 and table[ERROR, lane] < np.inf
        return SolveStatus.NEGATIVE.value if negative else SolveStatus.DIVERGED.value
    return SolveStatus.TOO_MANY_STEPS.value if at.tried >= problem.max_steps else _RUNNING


@cached_njit(nogil=True, **_OPTIONS)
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
                    report[waiting, STATUS] = SolveStatus.IMPOSSIBLE.value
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
                    report[row, STATUS], report[row, TIME_REACHED] = status, at.clock
                    report[row, STEPS_TRIED], report[row, EVALUATIONS] = (
                        at.tried,
                        _STAGES * at.tried,
                    )
                    at.row = _IDLE
    for row in range(len(matrix)):
        if report[row, STATUS] != SolveStatus.SOLVED.value:
            for k in range(outputs.shape[1]):
                for i in range(outputs.shape[2]):
                    outputs[row, k, i] = np.nan


def integrate(
    step_function: int, problem: Problem, matrix: Array, outputs: Array, report: Array
) -> None:
    """As an `Integrator`, given the address of a compiled step."""
    cells = (first_slot(problem.size) + len(problem.slots)) * VECTOR_WIDTH
    room = np.zeros(cells + VECTOR_WIDTH)
    address = room.ctypes.data
    skip = -address // 8 % VECTOR_WIDTH  # so that no row straddles cache lines
    memory = (
        room[skip : skip + cells].reshape(-1, VECTOR_WIDTH),
        address + 8 * skip,
        np.empty((VECTOR_WIDTH, len(problem.values))),
        np.empty((VECTOR_WIDTH, problem.max_steps if len(problem.delay) else 0, 7)),
        np.empty(VECTOR_WIDTH, _LANE),
    )
    # numba recognises a plain tuple much sooner than a named one.
    _run(step_function, tuple(problem), memory, matrix, outputs, report)

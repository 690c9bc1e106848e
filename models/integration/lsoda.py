"""The plain integrator: SciPy's LSODA, one row after another, with the driver's rules."""

import threading
import warnings
from bisect import bisect_right
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.integrate import LSODA

from models.arrays import Array
from models.integration.problem import (
    SHORTEST_STEP,
    Equations,
    Problem,
    SolveStatus,
    fill_slots,
    read_row,
)

# For the same error, LSODA needs a finer tolerance than the compiled method, and more steps.
_FINER, _MORE_STEPS = 100, 10
_FINEST_TOLERANCE = 1e-13
# LSODA's absolute tolerance is fixed, so it starts anew when an error floor has fallen this far.
_FLOOR_FALL = 100
_LOWEST_FLOOR = 1e-280
_ONE_STEP = 1e-100  # on a shorter stretch, LSODA's own choice of a first step overflows

# Before SciPy 1.17, LSODA has one state for the whole process.
_solving = threading.Lock()
# A row's report already says that it failed.
warnings.filterwarnings("ignore", "lsoda: ", UserWarning)


@dataclass(frozen=True)
class ScipyIntegrator:
    equations: Equations

    @np.errstate(all="ignore")
    def __call__(self, problem: Problem, matrix: Array, outputs: Array, report: Array, /) -> None:
        values = np.empty(len(problem.values))
        for row in range(len(matrix)):
            status, steps, evaluations, time = SolveStatus.IMPOSSIBLE, 0, 0, 0.0
            if read_row(problem, matrix, row, values):
                solve = _RowSolve(self.equations, problem, values, outputs[row])
                with _solving:
                    status = solve.run()
                steps, evaluations, time = solve.steps, solve.evaluations, solve.clock
            report[row] = status, steps, evaluations, time
            if status != SolveStatus.SOLVED:
                outputs[row] = np.nan


class _Past:
    """The delayed term, Σ state(t − lag)·exp(−decay·lag), from the curves of the steps taken."""

    def __init__(self, problem: Problem, values: Array) -> None:
        self._state = problem.delay[0]
        self._initial, self.first_lag, last_lag, decay = values[problem.delay].tolist()
        lags = self.first_lag + np.arange(np.floor(last_lag - self.first_lag) + 1)
        self._terms = list(zip(lags.tolist(), np.exp(-decay * lags).tolist(), strict=True))
        self._starts: list[float] = []
        self._curves: list[tuple[float, Callable[[float], Array]]] = []
        self._latest = (np.nan, 0.0)

    def add(self, start: float, origin: float, curve: Callable[[float], Array]) -> None:
        """A step from `start`, whose curve counts time from `origin`."""
        self._starts.append(start)
        self._curves.append((origin, curve))

    def delayed(self, time: float) -> float:
        if time != self._latest[0]:  # LSODA asks for each time more than once
            self._latest = time, sum(weight * self._at(time - lag) for lag, weight in self._terms)
        return self._latest[1]

    def _at(self, time: float) -> float:
        if time <= 0.0 or not self._starts:
            return self._initial
        origin, curve = self._curves[bisect_right(self._starts, time) - 1]
        return float(curve(time - origin)[self._state])


class _RowSolve:
    """One row, in stretches over which the inputs are constant. LSODA starts anew in each."""

    def __init__(self, equations: Equations, problem: Problem, values: Array, out: Array) -> None:
        self.clock, self.steps, self.evaluations = 0.0, 0, 0
        self._equations, self._problem, self._values, self._out = equations, problem, values, out
        self._state = values[: problem.size].copy()
        self._past = _Past(problem, values) if len(problem.delay) else None
        self._slots: list[float] = []
        self._origin = 0.0  # LSODA counts time from here, or its first steps would round to nothing
        self._written = 0
        self._retry_until = np.inf
        self._sums = np.zeros((out.shape[1], problem.size))
        np.add.at(self._sums, tuple(problem.observed.T), 1.0)

    def run(self) -> SolveStatus:
        slots = np.empty(len(self._problem.slots))
        while self._written < len(self._problem.times):
            jump = fill_slots(self._problem, self._values, self.clock, slots)
            stop = min(float(jump), self._retry_until)
            self._slots, self._origin, self._retry_until = slots.tolist(), self.clock, np.inf
            try:
                failure = self._advance(stop)
            except ArithmeticError:
                failure = SolveStatus.DIVERGED
            if failure is not None:
                return failure
        return SolveStatus.SOLVED

    def _advance(self, stop: float) -> SolveStatus | None:
        problem, floors = self._problem, self._floors(0.0, self._state)
        tolerance = max(problem.tolerance / _FINER, _FINEST_TOLERANCE)
        # No step may outrun the history that it reads.
        longest = min(problem.longest_step, self._past.first_lag if self._past else np.inf)
        span = stop - self._origin
        lsoda = LSODA(
            self._rates,
            0.0,
            self._state.copy(),
            span,
            first_step=span if span < _ONE_STEP else None,
            max_step=longest,
            rtol=tolerance,
            atol=tolerance * floors,
            jac=self._jacobian,
        )
        try:
            return self._follow(lsoda, stop, floors)
        finally:
            _free_work_arrays(lsoda)

    def _follow(self, lsoda: LSODA, stop: float, floors: Array) -> SolveStatus | None:
        """Step until `stop`, a failure, or a reason to start anew."""
        problem, lowest = self._problem, floors / _FLOOR_FALL
        while lsoda.status == "running" and (floors >= lowest).all():
            if self.steps >= _MORE_STEPS * problem.max_steps:
                return SolveStatus.TOO_MANY_STEPS
            self.steps += 1
            lsoda.step()
            if lsoda.status == "failed" or not np.isfinite(lsoda.y).all():
                return SolveStatus.DIVERGED
            if (lsoda.y < -problem.tolerance * floors).any():
                return self._refuse(lsoda.step_size)
            arrived = lsoda.status == "finished"
            if not arrived and lsoda.step_size <= SHORTEST_STEP * lsoda.t:
                return SolveStatus.DIVERGED
            self._keep(lsoda, stop if arrived else min(self._origin + lsoda.t, stop))
            floors = self._floors(lsoda.t, lsoda.y)
        return None

    def _refuse(self, step: float) -> SolveStatus | None:
        """A population below zero is never clamped: half of the step is tried instead."""
        if step < SHORTEST_STEP * max(self.clock, 1e-3):
            return SolveStatus.NEGATIVE
        self._retry_until = self.clock + step / 2
        return None

    def _keep(self, lsoda: LSODA, end: float) -> None:
        times, first = self._problem.times, self._written
        if self._past:
            self._past.add(self.clock, self._origin, lsoda.dense_output())
        if first < len(times) and times[first] <= end:
            self._written = bisect_right(times, end, first)
            states = lsoda.dense_output()(times[first : self._written] - self._origin)
            states[:, times[first : self._written] == self.clock] = self._state[:, None]  # exactly
            self._out[first : self._written] = (self._sums @ states).T
        self.clock, self._state = end, lsoda.y.copy()

    def _arguments(self, elapsed: float, state: Array) -> list[float]:
        delayed = self._past.delayed(self._origin + elapsed) if self._past else 0.0
        return [*state.tolist(), *self._slots, delayed]

    def _rates(self, elapsed: float, state: Array) -> Array:
        self.evaluations += 1
        return np.array(self._equations.rates(self._arguments(elapsed, state)), float)

    def _jacobian(self, elapsed: float, state: Array) -> Array:
        matrix = np.zeros((len(state), len(state) + 1))
        for position, value in self._equations.partials(self._arguments(elapsed, state)).items():
            matrix[position] = value
        return matrix[:, :-1].copy()

    def _floors(self, elapsed: float, state: Array) -> Array:
        return np.maximum(
            self._equations.negligible(self._arguments(elapsed, state)), _LOWEST_FLOOR
        )


def _free_work_arrays(finished: LSODA) -> None:
    """SciPy 1.17 never lets go of them, which would cost a long fit gigabytes."""
    with suppress(AttributeError, ValueError):  # they are private, so they may move
        integrator = finished._lsoda_solver._integrator
        integrator.rwork.resize(0, refcheck=False)
        integrator.iwork.resize(0, refcheck=False)

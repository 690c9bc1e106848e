"""Solves a model: once, or for every row of a matrix of values."""

import math
import os
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from models.arrays import Array, Flags, Indices
from models.errors import N_, ModelError
from models.integration import choice
from models.integration.problem import (
    EVALUATIONS,
    REPORT_COLUMNS,
    STATUS,
    STEPS_TRIED,
    TIME_REACHED,
    Problem,
    SolveStatus,
)
from models.published.declaration import Remainder
from models.published.setup import Setup

BATCH_TOLERANCE = 1e-6
FINE_TOLERANCE = 1e-9
_ROWS_A_TASK = 512
_FAILURES = (
    "",
    N_("A value is outside what is physically possible."),
    N_("The solver gave up at time {time}: these values make the model change too abruptly."),
    N_("A population would fall below zero at time {time}, so these values describe nothing real."),
    N_(
        "The equations have no solution beyond time {time}: a population grows without bound, "
        "or one that is divided by is zero."
    ),
)


@dataclass(frozen=True)
class Batch:
    """`outputs` is (rows, times), or (rows, times, states). A row that is not `solved` is NaN."""

    outputs: Array
    _report: Array

    @property
    def solved(self) -> Flags:
        return self._report[:, STATUS] == SolveStatus.SOLVED.value

    @property
    def status(self) -> Indices:
        """Each row's `SolveStatus`."""
        return self._report[:, STATUS].astype(np.int64)

    @property
    def steps(self) -> Indices:
        return self._report[:, STEPS_TRIED].astype(np.int64)

    @property
    def evaluations(self) -> Indices:
        """How often each row evaluated the equations."""
        return self._report[:, EVALUATIONS].astype(np.int64)

    def failure(self, row: int) -> ModelError:
        status, time = self._report[row, [STATUS, TIME_REACHED]]
        return ModelError(_FAILURES[int(status)], time=round(float(time), 2))


class Solver:
    """Prepared once and then called with matrices that have a column for each of `names`.

    Several threads may call it at once. `times` default to each whole time of the horizon.
    A row fails when it has tried `max_steps` steps.
    """

    def __init__(
        self,
        setup: Setup,
        names: Sequence[str] = (),
        times: ArrayLike | None = None,
        *,
        all_states: bool = False,
        tolerance: float = BATCH_TOLERANCE,
        max_steps: int | None = None,
        longest_step: float = math.inf,
    ) -> None:
        from models.published.symbolic import system_of

        self.setup, self.names = setup, [setup.factor(name).name for name in names]
        self.times = np.array(np.arange(setup.horizon + 1) if times is None else times, float)
        if not _increasing(self.times):
            raise ModelError("The times must increase, from 0 or later.")
        model, system = setup.model, system_of(setup.model)
        states = model.state_names
        summed = states if all_states else model.output.states
        observed = [(i * all_states, states.index(name)) for i, name in enumerate(summed)]
        self._problem = _problem(
            setup,
            self.names,
            system.slots,
            observed=np.array(observed, np.int64),
            times=self.times,
            tolerance=float(tolerance),
            longest_step=float(longest_step),
            max_steps=max_steps or 5_000 + 20 * int(min(self.times[-1], 20_000)),
        )
        self._system = system
        self._width = system.size if all_states else 1
        self._all_states = all_states

    def __call__(self, matrix: ArrayLike, threads: int | None = 1) -> Batch:
        """`threads=None` uses every core; 1 stays on the calling thread."""
        rows = np.array(matrix, np.float64, order="C", ndmin=2)
        if rows.ndim != 2 or rows.shape[1] != len(self.names):
            raise ValueError(f"expected {len(self.names)} columns, got shape {rows.shape}")
        outputs = np.zeros((len(rows), len(self.times), self._width))
        report = np.zeros((len(rows), len(REPORT_COLUMNS)))
        integrate = choice.current.integrator(self._system, self._problem, single=len(rows) == 1)
        if threads == 1:
            integrate(self._problem, rows, outputs, report)
        else:
            threads = threads or os.cpu_count() or 1
            size = min(_ROWS_A_TASK, max(16, math.ceil(len(rows) / threads)))

            def solve(first: int) -> None:
                part = slice(first, first + size)
                integrate(self._problem, rows[part], outputs[part], report[part])

            with ThreadPoolExecutor(threads) as pool:
                list(pool.map(solve, range(0, len(rows), size)))
        return Batch(outputs if self._all_states else outputs[:, :, 0], report)


@dataclass(frozen=True)
class Trajectory:
    times: Array
    states: dict[str, Array]
    output: Array

    def total(self, names: Sequence[str]) -> Array:
        return np.sum([self.states[name] for name in names], axis=0)


def simulate(setup: Setup, times: ArrayLike | None = None) -> Trajectory:
    """One precise solve. Raises `ModelError` if it fails."""
    solver = Solver(
        setup, times=times, all_states=True, tolerance=FINE_TOLERANCE, max_steps=200_000
    )
    batch = solver([[]])
    if not batch.solved[0]:
        raise batch.failure(0)
    states = dict(zip(setup.model.state_names, batch.outputs[0].T.copy(), strict=True))
    output = np.sum([states[name] for name in setup.model.output.states], axis=0)
    return Trajectory(solver.times, states, output)


def _increasing(times: Array) -> bool:
    if times.ndim != 1 or not len(times) or not np.isfinite(times).all():
        return False
    return bool(times[0] >= 0 and times[-1] > 0 and (np.diff(times) > 0).all())


def _problem(
    setup: Setup,
    names: Sequence[str],
    slots: list[str],
    *,
    observed: Indices,
    times: Array,
    tolerance: float,
    longest_step: float,
    max_steps: int,
) -> Problem:
    """With the factors and constants in one vector, and each name as a position in it."""
    positions: dict[str | float, int] = {name: i for i, name in enumerate(setup.factors)}

    def at(term: str | float) -> int:
        return positions.setdefault(term, len(positions))

    def table(rows: list[tuple[int, ...]], width: int) -> Indices:
        return np.array(rows, np.int64).reshape(-1, width)

    remainders: list[tuple[int, ...]] = []
    for i, state in enumerate(setup.model.states):
        rule, name = state.initial, f"{state.name}_0"
        follows = name not in (*setup.changes, *names)
        if follows and isinstance(rule, Remainder) and {rule.total, *rule.less} & set(names):
            remainders += [(i, at(rule.total), 1), *((i, at(other), -1) for other in rule.less)]
    windows: list[tuple[int, ...]] = [
        (slots.index(name), at(w.level), at(w.scale), at(w.start), at(w.length))
        for name, w in setup.windows(float(times[-1]))
        if name in slots
    ]
    constant = setup.factors.keys() - setup.stepped.keys()
    resting = [at(name if name in constant else 0.0) for name in slots]
    delay = setup.model.delay
    lags = (f"{delay.state}_0", delay.first, delay.last, delay.decay) if delay else ()

    limits = np.repeat([[-math.inf], [math.inf]], len(positions), axis=1)
    for i, factor in enumerate(setup.factors.values()):
        limits[:, i] = factor.minimum + factor.positive * sys.float_info.min, factor.maximum
    return Problem(
        size=len(setup.model.states),
        values=np.array([setup.number(term) for term in positions], np.float64),
        limits=limits,
        varied=np.array([at(name) for name in names], np.int64),
        remainders=table(remainders, 3),
        slots=np.array(resting, np.int64),
        windows=table(windows, 5),
        delay=np.array([at(name) for name in lags], np.int64),
        observed=observed,
        times=times,
        tolerance=tolerance,
        longest_step=longest_step,
        max_steps=max_steps,
    )

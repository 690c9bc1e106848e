"""A model as a plain Python function, and the textbook solvers that the papers compare on it."""

import warnings
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from models.arrays import Array
from models.errors import ModelError
from models.published.setup import Setup
from models.published.solver import Solver

Derivative = Callable[[float, Array], Array]

MOST_EVALUATIONS = 50_000
_MATLAB_TOLERANCES = {"rtol": 1e-3, "atol": 1e-6}


@dataclass(frozen=True)
class Trial:
    """One solver's error in the output at its own steps. Both are empty if it failed."""

    method: str
    evaluations: int
    times: Array
    errors: Array


def jump_times(setup: Setup) -> list[float]:
    """0, each time within the horizon at which an input changes, and the horizon."""
    edges = {edge for *_input, start, end in setup.spans(setup.horizon) for edge in (start, end)}
    return sorted({0.0, float(setup.horizon), *(e for e in edges if e < setup.horizon)})


def derivative(setup: Setup) -> Derivative:
    """f(t, y) for SciPy. A delay equation has none."""
    from models.published.symbolic import system_of

    if setup.model.delay:
        raise ModelError("These solvers cannot solve a delay equation.")
    system, starts = system_of(setup.model), jump_times(setup)[:-1]
    rests = [system.arguments([], setup.in_force(start)) for start in starts]
    return lambda t, y: np.array(system.rates(y.tolist() + rests[bisect_right(starts, t) - 1]))


def euler(f: Derivative, t: float, y: Array, h: float) -> Array:
    return y + h * f(t, y)


def runge_kutta(f: Derivative, t: float, y: Array, h: float) -> Array:
    k1 = f(t, y)
    k2 = f(t + h / 2, y + h / 2 * k1)
    k3 = f(t + h / 2, y + h / 2 * k2)
    k4 = f(t + h, y + h * k3)
    return y + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)


def march(
    advance: Callable[[Derivative, float, Array, float], Array],
    f: Derivative,
    start: Array,
    times: Array,
) -> tuple[Array, Array]:
    """The times, and the state at each."""
    states = [start]
    for time, step in zip(times.tolist(), np.diff(times).tolist(), strict=False):
        states.append(advance(f, time, states[-1], step))
    return times, np.array(states)


def _adaptive(method: str, f: Derivative, start: Array, times: Array) -> tuple[Array, Array]:
    from scipy.integrate import solve_ivp

    tolerances = {"rtol": 1.49e-8, "atol": 1.49e-8} if method == "LSODA" else _MATLAB_TOLERANCES
    solution = solve_ivp(f, (0, times[-1]), start, method, **tolerances)
    if not solution.success:
        raise ArithmeticError(solution.message)
    return solution.t, solution.y.T


_METHODS = {
    "Euler": partial(march, euler),
    "RK4": partial(march, runge_kutta),
    **{name: partial(_adaptive, name) for name in ("RK23", "RK45", "DOP853")},
    "odeint": partial(_adaptive, "LSODA"),
}


def compare_solvers(setup: Setup, fixed_step: float) -> list[Trial]:
    """Each method as the papers use it: at default tolerances, and not told of any jump."""
    f, start = derivative(setup), np.array(setup.initial)
    grid = np.linspace(0, setup.horizon, max(round(setup.horizon / fixed_step), 1) + 1)
    shown = [setup.model.state_names.index(name) for name in setup.model.output.states]
    calls = 0

    def counted(t: float, y: Array) -> Array:
        nonlocal calls
        calls += 1
        if calls > MOST_EVALUATIONS:
            raise ArithmeticError
        return f(t, y)

    def trial(method: str, evaluations: int, times: Array, output: Array) -> Trial:
        exact = Solver(setup, times=times, tolerance=1e-12, max_steps=200_000)([[]])
        if not exact.solved[0]:
            raise exact.failure(0)
        return Trial(method, evaluations, times, np.abs(output - exact.outputs[0]))

    trials = []
    for method, solve in _METHODS.items():
        calls = 0
        try:
            with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
                times, states = solve(counted, start, grid)
            if not np.isfinite(states).all():
                raise ArithmeticError
        except ArithmeticError:
            trials.append(Trial(method, min(calls, MOST_EVALUATIONS), np.empty(0), np.empty(0)))
        else:
            trials.append(trial(method, calls, times, states[:, shown].sum(axis=1)))
    own = Solver(setup)
    batch = own([[]])
    if batch.solved[0]:
        trials.append(trial("Zancudo", int(batch.evaluations[0]), own.times, batch.outputs[0]))
    return trials

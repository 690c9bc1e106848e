"""The planning equations, stepped for many ensemble members at once.

Two arms advance together. The reference arm is handed its infections, so its force of infection
is what the inversion asks for; the other arm feels that force, scaled by its own infectious
mosquitoes. With nothing acting on it, the second arm repeats the first bit for bit.
"""

import math
from collections.abc import Sequence
from typing import Any

import numba
import numpy as np

from models.arrays import Array, Indices
from models.kernel_cache import cached_njit

# Rates are per week.
MATURATION = 0.7
EXTRINSIC_INCUBATION = 0.7
BITING = 1.8
INCUBATION = 1.2
RECOVERY = 1.4
CROSS_IMMUNITY_LOSS = 1 / 78
TURNOVER = 1 / 3900
SUSCEPTIBILITY = (1.0, 0.75 * 0.66, 0.5 * 0.66, 0.25 * 0.66)
# Reached only where a baseline asks for more infections than there are people to infect.
HIGHEST_FORCE = 2.0

STATES = 16
A, SV, EV, IV, E, I, S0, S1, S2, S3, C1, C2, C3, R, V, INFECTED = range(STATES)  # noqa: E741
INPUTS = 7
BREEDING, LARVAL_KILL, ADULT_KILL, BITES, COMPETENCE, VACCINATION, EXPOSURE = range(INPUTS)
NO_FORCING = (1.0, 0.0, 0.0, 1.0, 1.0, 0.0, 1.0)

# Members are stepped in blocks of a fixed width, which lets the compiler use SIMD lanes.
LANES = 40
_SIZE = STATES * LANES
_IDLE = np.tile(np.repeat(NO_FORCING, LANES), (2, 1))
# The fastest rate times the step. Runge-Kutta 4 then errs by about 0.1% in a week's cases.
LARGEST_RATE_STEP = 0.7

compiled = cached_njit(nogil=True, error_model="numpy")
# For what allocates nothing: counting references to views would take longer than the sums.
_UNCOUNTED: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}
_uncounted = cached_njit(**_UNCOUNTED)
# It may round a product and a sum once instead of twice.
_fused = cached_njit(**_UNCOUNTED, fastmath={"contract"})


@numba.njit(inline="always")
def _move(start: Array, reach: float, out: Array, at: int, slope: float) -> None:
    out[at] = start[at] + reach * slope


@numba.njit(inline="always")
def _stage(
    start: Array, h: float, y: Array, force: Array, mortality: Array, u: Array, out: Array, on: bool
) -> None:
    """Unless the inputs are `on`, they are at rest, larvae are as usual and nobody is vaccinated.

    Each state is read just before it is used, or the processor runs out of registers.
    """
    m, w, c = TURNOVER, CROSS_IMMUNITY_LOSS, SUSCEPTIBILITY
    for j in range(LANES):
        a, dying, biting, leaving = 1.0, mortality[j], BITING, m
        if on:
            a, v, everybody = y[A * LANES + j], u[VACCINATION * LANES + j], 0.0
            emerging = MATURATION * (u[BREEDING * LANES + j] - a) - u[LARVAL_KILL * LANES + j] * a
            _move(start, h, out, A * LANES + j, emerging)
            for k in range(S0, V):
                everybody += y[k * LANES + j]
            _move(start, h, out, V * LANES + j, v * everybody - m * y[V * LANES + j])
            dying += u[ADULT_KILL * LANES + j]
            biting *= u[BITES * LANES + j]
            leaving += v
        sv, ev, i = y[SV * LANES + j], y[EV * LANES + j], y[I * LANES + j]
        infected = biting * i * sv
        _move(start, h, out, SV * LANES + j, mortality[j] * a - infected - dying * sv)
        _move(start, h, out, EV * LANES + j, infected - (EXTRINSIC_INCUBATION + dying) * ev)
        _move(start, h, out, IV * LANES + j, EXTRINSIC_INCUBATION * ev - dying * y[IV * LANES + j])
        infectious = INCUBATION * y[E * LANES + j]
        _move(start, h, out, I * LANES + j, infectious - RECOVERY * i)
        s = y[S0 * LANES + j]
        total = n = force[j] * s
        _move(start, h, out, S0 * LANES + j, m - n - leaving * s)
        for had in range(1, 4):
            immune, s = y[(C1 - 1 + had) * LANES + j], y[(S0 + had) * LANES + j]
            _move(start, h, out, (C1 - 1 + had) * LANES + j, n - (w + leaving) * immune)
            n = force[j] * c[had] * s
            _move(start, h, out, (S0 + had) * LANES + j, w * immune - n - leaving * s)
            total += n
        _move(start, h, out, R * LANES + j, n - leaving * y[R * LANES + j])
        _move(start, h, out, E * LANES + j, total - infectious)
        _move(start, h, out, INFECTED * LANES + j, total)


@_fused
def stage(
    start: Array, h: float, y: Array, force: Array, mortality: Array, u: Array, out: Array
) -> None:
    """Set `out` to `start` plus `h` times the slopes at `y`. It must be neither of them."""
    _stage(start, h, y, force, mortality, u, out, True)


@_fused
def _calm_stage(
    start: Array, h: float, y: Array, force: Array, mortality: Array, u: Array, out: Array
) -> None:
    _stage(start, h, y, force, mortality, u, out, False)


@_uncounted
def reference_force(y: Array, infections: Array, force: Array) -> None:
    c = SUSCEPTIBILITY
    for j in range(LANES):
        s = y[S0 * LANES + j] + c[1] * y[S1 * LANES + j]
        s += c[2] * y[S2 * LANES + j] + c[3] * y[S3 * LANES + j]
        force[j] = min(infections[j] / s, HIGHEST_FORCE)


@compiled
def felt_force(reference: float, outside: float, relative: float) -> float:
    """The force of infection where infectious bites are `relative` times the reference's."""
    return min(reference * (1 + (1 - outside) * (relative - 1)), HIGHEST_FORCE)


@_uncounted
def _scale_force(reference: Array, y: Array, u: Array, outside: Array, force: Array) -> None:
    for j in range(LANES):
        vectors = y[IV * LANES + j] / reference[IV * LANES + j]
        relative = u[BITES * LANES + j] * u[COMPETENCE * LANES + j] * vectors
        force[j] = felt_force(force[j] * u[EXPOSURE * LANES + j], outside[j], relative)


def advance(
    state: Array,
    infections: Array,
    mortality: Array,
    outside: Array,
    forcing: Array,
    ratio: Array,
    moved: Sequence[int] = range(INPUTS),
    first_week: int = 0,
) -> None:
    """Step `state` (arms, STATES, members) through the weeks of `infections` (weeks, members).

    With two arms, `forcing` (inputs, weeks, members) acts on the second from its `first_week` on,
    and `ratio` (weeks, members) receives that arm's infections over the reference's. With one arm
    neither is touched. Inputs that are not among the `moved` are at rest, and are not read.
    """
    inputs = np.array(moved if len(state) == 2 else (), dtype=np.int64)
    room = _aligned(4, 2, _SIZE), _aligned(2, INPUTS * LANES), _aligned(4, LANES)
    room[1][:] = _IDLE
    _advance(state, infections, mortality, outside, forcing, ratio, inputs, first_week, room)


@_fused
def _mix_stages(y: Array, second: Array, third: Array, fourth: Array) -> None:
    """Turn `second` into all of a Runge-Kutta step from `y` but its last slope."""
    for k in range(_SIZE):
        second[k] = (second[k] - y[k] + 2 * third[k] + fourth[k]) * (1 / 3)


@_uncounted
def _advance(
    state: Array,
    infections: Array,
    mortality: Array,
    outside: Array,
    forcing: Array,
    ratio: Array,
    moved: Indices,
    first_week: int,
    room: tuple[Array, Array, Array],
) -> None:
    arms, members = len(state), state.shape[2]
    points, inputs, lanes = room
    y, u = points[0], inputs[1]
    n, mu, eps, force = lanes[0], lanes[1], lanes[2], lanes[3]
    for first in range(0, members, LANES):
        _load(mortality[first:], mu)
        _load(outside[first:], eps)
        for arm in range(arms):
            for k in range(STATES):
                _load(state[arm, k, first:], y[arm, k * LANES :])
        for week in range(len(infections)):
            _load(infections[week, first:], n)
            for k in moved:
                _load(forcing[k, first_week + week, first:], u[k * LANES :])
            _step_a_week(points, arms, n, mu, eps, inputs, force)
            for j in range(min(LANES, members - first) if arms == 2 else 0):
                ratio[week, first + j] = y[1, INFECTED * LANES + j] / y[0, INFECTED * LANES + j]
        for j in range(min(LANES, members - first)):
            for k in range(arms * STATES):
                state[k // STATES, k % STATES, first + j] = y[k // STATES, k % STATES * LANES + j]


@numba.njit(inline="always")
def _step_a_week(
    points: Array, arms: int, n: Array, mu: Array, eps: Array, inputs: Array, force: Array
) -> None:
    """`points` is (4, arms, _SIZE): the state, and room for Runge-Kutta's three further stages."""
    y, u = points[0], inputs[1]
    for j in range(LANES):
        y[0, INFECTED * LANES + j] = y[1, INFECTED * LANES + j] = 0.0
    steps, calm = _steps(mu, u), _is_calm(y[arms - 1], u)
    for _step in range(steps):
        for k in range(4):
            at, h = points[k], (0.5, 0.5, 1.0, 1 / 6)[k] / steps
            start, out = points[k // 3], points[(k + 1) % 4]
            reference_force(at[0], n, force)
            for arm in range(arms):  # the same code for both, so that they are rounded alike
                if arm:
                    _scale_force(at[0], at[1], u, eps, force)
                if k == 3:
                    _mix_stages(y[arm], start[arm], points[2, arm], at[arm])
                if calm:
                    _calm_stage(start[arm], h, at[arm], force, mu, u, out[arm])
                else:
                    stage(start[arm], h, at[arm], force, mu, inputs[arm], out[arm])


@_uncounted
def _load(members: Array, lanes: Array) -> None:
    """Spare lanes repeat the last member."""
    used = min(len(members), LANES)
    for j in range(used):
        lanes[j] = members[j]
    for j in range(used, LANES):
        lanes[j] = lanes[used - 1]


@_uncounted
def _steps(mortality: Array, u: Array) -> int:
    """Those that a week takes, in the lane that needs most."""
    steps = 0
    for j in range(LANES):
        adults = EXTRINSIC_INCUBATION + mortality[j] + u[ADULT_KILL * LANES + j]
        larvae = MATURATION + u[LARVAL_KILL * LANES + j]
        fastest = max(RECOVERY, adults, larvae, 2 * u[VACCINATION * LANES + j])
        steps = max(steps, int(np.ceil(fastest / LARGEST_RATE_STEP)))
    return steps


@_uncounted
def _is_calm(y: Array, u: Array) -> bool:
    """Whether only the force of infection is acted on, as under field evidence."""
    calm = True
    for j in range(LANES):
        calm &= (y[A * LANES + j] == 1) & (y[V * LANES + j] == 0)
        for k in range(EXPOSURE):
            calm &= u[k * LANES + j] == _IDLE[0, k * LANES]
    return calm


def _aligned(*shape: int) -> Array:
    """SIMD is slower on numbers that straddle the processor's lines of 64 bytes."""
    size = math.prod(shape)
    spare = np.zeros(size + 8)
    return spare[-spare.ctypes.data % 64 // 8 :][:size].reshape(shape)

"""Read transmission off a baseline of cases, and replay it with something changed.

Weekly arrays are (weeks, members).
"""

from dataclasses import dataclass

import numpy as np

from models.arrays import Array
from models.errors import ModelError
from models.planning import kernel
from models.planning.forcing import Forcing

USUAL_REPORTING = 0.1
SMOOTHING_REACH = 6
"""Weeks that smoothing looks ahead, and so needs beyond the horizon."""
_SMOOTHING_WEEKS = 1.5
_FEWEST_CASES = 0.02
_MOST_INFECTIONS_A_LIFETIME = 2.5
_MOST_INFECTED_IN_A_YEAR = 1 / 3


@dataclass(frozen=True)
class Transmission:
    """An inverted ensemble, at the start of a period."""

    state: Array
    infections: Array
    """The share of people infected in each week of the period, with nothing changed."""
    mortality: Array
    outside_share: Array

    def replay(self, forcing: Forcing) -> Array:
        """Each week's infections under `forcing`, over those without it."""
        if not forcing.for_the_kernel()[1]:
            return np.ones_like(self.infections)
        return self.advance(self.both_arms(), forcing, slice(None))

    def both_arms(self) -> Array:
        return np.stack([self.state, self.state])

    def advance(self, arms: Array, forcing: Forcing, weeks: slice) -> Array:
        """`replay` for some weeks only. `arms` is moved on, ready for the next ones."""
        infections = self.infections[weeks]
        ratio = np.empty_like(infections)
        (inputs, moved), first = forcing.for_the_kernel(), weeks.indices(len(self.infections))[0]
        members = self.mortality, self.outside_share
        kernel.advance(arms, infections, *members, inputs, ratio, moved, first)
        if not 0 <= ratio.min(initial=0) <= ratio.max(initial=0) < np.inf:
            raise ModelError("The model cannot be solved with these settings.")
        return ratio

    def first_members(self, count: int) -> "Transmission":
        arrays = self.state, self.infections, self.mortality, self.outside_share
        return Transmission(*(np.ascontiguousarray(array[..., :count]) for array in arrays))


def reporting_rate(incidence: Array) -> float:
    """Cases reported per infection, given weekly cases per person (NaN where unknown)."""
    return max(least_reporting_rate(incidence), USUAL_REPORTING)


def least_reporting_rate(incidence: Array) -> float:
    """Below it, the history would need more infections than people can be expected to have."""
    lifetime = np.nanmean(incidence) / kernel.TURNOVER / _MOST_INFECTIONS_A_LIFETIME
    worst_year = np.convolve(np.nan_to_num(incidence), np.ones(52)).max()
    return float(min(max(lifetime, worst_year / _MOST_INFECTED_IN_A_YEAR), 1))


def invert(
    cases: Array,
    reporting_people: Array,
    *,
    usual_incidence: float,
    start: int,
    mortality: Array,
    outside_share: Array,
    state: Array | None = None,
) -> Transmission:
    """Run through the weeks before `start`, from the steady state of `usual_incidence`.

    `cases` goes `SMOOTHING_REACH` weeks past the period. `reporting_people` is each week's
    population times the reporting rate, and `usual_incidence` is infections a person and week.
    Given the `state` at week `SMOOTHING_REACH`, it goes on from there instead.
    """
    # In a hamlet, the floor alone would otherwise infect everybody several times over.
    floor = np.minimum(_FEWEST_CASES / reporting_people, kernel.TURNOVER / 2)
    infections = smoothed(cases)
    infections /= reporting_people[:, None]
    np.maximum(infections, floor[:, None], out=infections)
    first = 0 if state is None else SMOOTHING_REACH
    if state is None:
        state = steady_state(max(usual_incidence, floor[0]), mortality)
    arms, unused = state[None].copy(), (np.empty((0, 0, 0)), np.empty((0, 0)))
    kernel.advance(arms, infections[first:start], mortality, outside_share, *unused)
    return Transmission(arms[0], infections[start:], mortality, outside_share)


def smoothed(cases: Array) -> Array:
    """A Gaussian average of all but the last `SMOOTHING_REACH` weeks, mirrored at the first."""
    reach = SMOOTHING_REACH
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / _SMOOTHING_WEEKS) ** 2)
    average = np.empty((len(cases) - reach, cases.shape[1]))
    _average(np.ascontiguousarray(cases), weights / weights.sum(), average)
    return average


@kernel.compiled
def _average(cases: Array, weights: Array, out: Array) -> None:
    """Not a matrix product, whose rounding would vary with the horizon."""
    for week in range(len(out)):
        for member in range(out.shape[1]):
            out[week, member] = 0.0
        for k in range(len(weights)):
            source, weight = week + k - SMOOTHING_REACH, weights[k]
            source = max(source, -source - 1)
            for member in range(out.shape[1]):
                out[week, member] += weight * cases[source, member]


def steady_state(incidence: float, mortality: Array) -> Array:
    """The state (STATES, members) in which `incidence` stays as it is."""
    low, high = 0.0, kernel.HIGHEST_FORCE
    for _ in range(60):
        force = (low + high) / 2
        people, infections = _steady_people(force)
        low, high = (force, high) if infections < incidence else (low, force)
    state = np.repeat(people[:, None], len(mortality), axis=1)
    infecting = kernel.BITING * people[kernel.I]
    state[kernel.A] = 1
    state[kernel.SV] = mortality / (infecting + mortality)
    state[kernel.EV] = infecting * state[kernel.SV] / (kernel.EXTRINSIC_INCUBATION + mortality)
    state[kernel.IV] = kernel.EXTRINSIC_INCUBATION * state[kernel.EV] / mortality
    return state


def _steady_people(force: float) -> tuple[Array, float]:
    m, w = kernel.TURNOVER, kernel.CROSS_IMMUNITY_LOSS
    state, arriving, infections = np.zeros(kernel.STATES), m, 0.0
    after = kernel.C1, kernel.C2, kernel.C3, kernel.R
    for had, susceptibility in enumerate(kernel.SUSCEPTIBILITY):
        state[kernel.S0 + had] = arriving / (force * susceptibility + m)
        infected = force * susceptibility * state[kernel.S0 + had]
        state[after[had]] = infected / (m if after[had] == kernel.R else w + m)
        arriving, infections = w * state[after[had]], infections + infected
    state[kernel.E], state[kernel.I] = infections / kernel.INCUBATION, infections / kernel.RECOVERY
    return state, infections

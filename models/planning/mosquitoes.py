"""What a tool does to the infectious mosquitoes where it is applied, and how much reaches people.

People's infection is held fixed here, so the answer is the same in every place and season.
"""

import threading
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import cachetools
import numpy as np

from models.arrays import Array
from models.planning import kernel
from models.planning.forcing import Effects, Lever
from models.planning.kernel import COMPETENCE

MOSQUITO_LEVERS = tuple(Lever)[: COMPETENCE + 1]
_RECOVERY_WEEKS = 52
"""After so long without treatment, nothing is left of it."""
_KEPT_PULSE_CELLS = 1_000_000  # 8 MB


@dataclass(frozen=True)
class Reach:
    """The share of a cut in mosquitoes that people feel as a cut in their risk."""

    low: float
    high: float
    failing: float = 0
    """The share of members in which they feel nothing."""

    def at(self, positions: Array) -> Array:
        working = (positions - self.failing) / (1 - self.failing)
        return np.where(working < 0, 0, self.low + (self.high - self.low) * working)


class TreatedMosquitoes:
    """Each member's mosquitoes where a tool is applied, over their usual numbers."""

    def __init__(self, mortality: Array) -> None:
        self._mortality, self._state = mortality, np.ones((4, len(mortality)))

    def cut(self, effects: Mapping[Lever, Array]) -> Array:
        """Live through the next weeks. Gives the share of infectious bites that each one lacks."""
        cut = np.empty(next(iter(effects.values())).shape)
        _advance(self._state, self._mortality, _inputs(effects, len(self._mortality)), cut)
        return cut


class SprayedAreas:
    """`TreatedMosquitoes` in several areas, in each of which only adults are killed."""

    def __init__(self, mortality: Array, areas: int) -> None:
        self._mortality, self._states = mortality, np.ones((areas, 4, len(mortality)))

    def cuts(self, rates: Array) -> Array:
        """`cut` for each area. Both arrays are (areas, weeks, members)."""
        cuts, at_rest = np.empty(rates.shape), _inputs({}, len(self._mortality))
        _advance_each(self._states, self._mortality, np.ascontiguousarray(rates), at_rest, cuts)
        return cuts


def _inputs(effects: Mapping[Lever, Array], members: int) -> tuple[Array, ...]:
    """By lever. One that is at rest has a single week, which stands for all."""
    return tuple(
        np.ascontiguousarray(effects[lever], dtype=float)
        if lever in effects
        else np.full((1, members), lever.at_rest)
        for lever in MOSQUITO_LEVERS
    )


def mosquito_cut(effects: Effects, mortality: Array) -> Array:
    """`TreatedMosquitoes.cut` from the usual numbers, with no work on the weeks of rest."""
    cut = np.zeros(next(iter(effects.values())).shape)
    moved = [(effect != lever.at_rest).any(axis=1) for lever, effect in effects.items()]
    if (active := np.flatnonzero(np.any(moved, axis=0))).size:
        felt = slice(active[0], active[-1] + 1 + _RECOVERY_WEEKS)
        cut[felt] = TreatedMosquitoes(mortality).cut({k: v[felt] for k, v in effects.items()})
    return cut


def cut_by_killing(
    lever: Lever, rate: Array, uses: Iterable[tuple[slice, float]], weeks: int, mortality: Array
) -> Array:
    """The town's cut (weeks, members) from killing at `rate` for some weeks in parts of it.

    Coverage scales the effect, not the dose. The parts are different ones as far as the town
    goes, and together do no more than treating all of it in those weeks.
    """
    cut, treated, covered = np.zeros((weeks, len(rate))), np.zeros(weeks), 0.0
    for span, coverage in uses:
        pulse = _pulse(lever, span.stop - span.start, rate.tobytes(), mortality.tobytes())
        felt = cut[span.start : span.stop + _RECOVERY_WEEKS]
        felt += coverage * pulse[: len(felt)]
        treated[span] = np.maximum(treated[span], coverage > 0)
        covered += coverage
    if covered <= 1:
        return cut
    return np.minimum(cut, mosquito_cut({lever: treated[:, None] * rate}, mortality))


# Sliders and searches move a campaign's date and coverage, which leave it the same.
@cachetools.cached(cachetools.LRUCache(_KEPT_PULSE_CELLS, np.size), lock=threading.Lock())
def _pulse(lever: Lever, weeks: int, rate: bytes, mortality: bytes) -> Array:
    treated = np.arange(weeks + _RECOVERY_WEEKS)[:, None] < weeks
    return mosquito_cut({lever: treated * np.frombuffer(rate)}, np.frombuffer(mortality).copy())


@kernel.compiled
def _advance(state: Array, mortality: Array, inputs: tuple[Array, ...], cut: Array) -> None:
    """Larvae, then adults that are susceptible, incubating and infectious, by the midpoint rule."""
    larvae, adults, incubating, infectious = state[0], state[1], state[2], state[3]
    omega, sigma = kernel.MATURATION, kernel.EXTRINSIC_INCUBATION
    breeding, larval_kill, adult_kill, biting, competence = inputs
    highest, total = mortality.max(), np.empty(len(mortality))
    larval_most = adult_most = 0.0
    for week in range(len(cut)):
        eggs, bites = _in_week(breeding, week), _in_week(biting, week)
        larval, adult = _in_week(larval_kill, week), _in_week(adult_kill, week)
        if week < len(larval_kill):
            larval_most = larval.max()
        if week < len(adult_kill):
            adult_most = adult.max()
        fastest = max(omega + larval_most, sigma + highest + adult_most)
        steps = int(np.ceil(2 * fastest / kernel.LARGEST_RATE_STEP))
        h = 1 / steps
        total[:] = 0
        for _step in range(steps):
            for j in range(len(mortality)):
                mu, u = mortality[j], adult[j]
                a, s, e, i = larvae[j], adults[j], incubating[j], infectious[j]
                a2 = a + h / 2 * (omega * (eggs[j] - a) - larval[j] * a)
                s2 = s + h / 2 * (mu * (a - s) - u * s)
                e2 = e + h / 2 * ((sigma + mu) * (bites[j] * s - e) - u * e)
                i2 = i + h / 2 * (mu * (e - i) - u * i)
                larvae[j] = a + h * (omega * (eggs[j] - a2) - larval[j] * a2)
                adults[j] = s + h * (mu * (a2 - s2) - u * s2)
                incubating[j] = e + h * ((sigma + mu) * (bites[j] * s2 - e2) - u * e2)
                infectious[j] = i + h * (mu * (e2 - i2) - u * i2)
                total[j] += i2
        infecting = _in_week(competence, week)
        for j in range(len(mortality)):
            cut[week, j] = 1 - total[j] / steps * bites[j] * infecting[j]


@kernel.compiled
def _in_week(weekly: Array, week: int) -> Array:
    values: Array = weekly[min(week, len(weekly) - 1)]
    return values


@kernel.compiled
def _advance_each(
    states: Array, mortality: Array, rates: Array, at_rest: tuple[Array, ...], cuts: Array
) -> None:
    breeding, larval_kill, _adult_kill, biting, competence = at_rest
    for area in range(len(states)):
        inputs = breeding, larval_kill, rates[area], biting, competence
        _advance(states[area], mortality, inputs, cuts[area])

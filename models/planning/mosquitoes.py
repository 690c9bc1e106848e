"""What a tool does to the infectious mosquitoes where it is applied, and how much reaches people.

People's infection is held fixed here, so the answer is the same in every place and season.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from models.arrays import Array
from models.planning import kernel
from models.planning.forcing import AT_REST, Effects, Lever
from models.planning.kernel import ADULT_KILL, BITES, BREEDING, COMPETENCE, LARVAL_KILL

MOSQUITO_LEVERS = tuple(Lever)[: COMPETENCE + 1]
_RECOVERY_WEEKS = 52
"""After so long without treatment, nothing is left of it."""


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
        shape = next(iter(effects.values())).shape
        inputs, left = np.empty((len(MOSQUITO_LEVERS), *shape)), np.empty(shape)
        for lever in MOSQUITO_LEVERS:
            inputs[lever] = effects.get(lever, lever.at_rest)
        _advance(self._state, self._mortality, inputs, left)
        return 1 - left


class SprayedAreas:
    """`TreatedMosquitoes` in several areas, in each of which only adults are killed."""

    def __init__(self, mortality: Array, areas: int) -> None:
        self._mortality, self._states = mortality, np.ones((areas, 4, len(mortality)))

    def cuts(self, rates: Array) -> Array:
        """`cut` for each area. Both arrays are (areas, weeks, members)."""
        inputs, left = np.empty((len(MOSQUITO_LEVERS), *rates.shape[1:])), np.empty(rates.shape)
        inputs[:] = np.reshape(AT_REST[: len(inputs)], (-1, 1, 1))
        _advance_each(self._states, self._mortality, rates, inputs, left)
        return 1 - left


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


@lru_cache(8)  # sliders and searches move a campaign's date and coverage, which leave it the same
def _pulse(lever: Lever, weeks: int, rate: bytes, mortality: bytes) -> Array:
    treated = np.arange(weeks + _RECOVERY_WEEKS)[:, None] < weeks
    return mosquito_cut({lever: treated * np.frombuffer(rate)}, np.frombuffer(mortality).copy())


@kernel.compiled
def _advance(state: Array, mortality: Array, inputs: Array, left: Array) -> None:
    """Larvae, then adults that are susceptible, incubating and infectious, by the midpoint rule."""
    larvae, adults, incubating, infectious = state[0], state[1], state[2], state[3]
    omega, sigma = kernel.MATURATION, kernel.EXTRINSIC_INCUBATION
    for week in range(inputs.shape[1]):
        eggs, bites = inputs[BREEDING, week], inputs[BITES, week]
        larval, adult = inputs[LARVAL_KILL, week], inputs[ADULT_KILL, week]
        fastest = max(omega + larval.max(), sigma + mortality.max() + adult.max())
        steps = int(np.ceil(2 * fastest / kernel.LARGEST_RATE_STEP))
        h, total = 1 / steps, left[week]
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
        for j in range(len(mortality)):
            total[j] = total[j] / steps * bites[j] * inputs[COMPETENCE, week, j]


@kernel.compiled
def _advance_each(
    states: Array, mortality: Array, rates: Array, inputs: Array, left: Array
) -> None:
    for area in range(len(states)):
        for week in range(rates.shape[1]):
            for j in range(len(mortality)):
                inputs[ADULT_KILL, week, j] = rates[area, week, j]
        _advance(states[area], mortality, inputs, left[area])

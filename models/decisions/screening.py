"""Score many plans at once on one typical ensemble member, each plan in a lane of the kernel.

The score only ranks plans, so it can be rough: all lanes share one reference arm, and the steps
are of second order. No figure that is shown comes from here.
"""

import math
from collections.abc import Sequence

import numpy as np

from models.arrays import Array, Indices
from models.planning import kernel
from models.planning.forcing import ADMISSION, AT_REST, ILLNESS, Effects, Forcing
from models.planning.kernel import BITES, COMPETENCE, EXPOSURE, INFECTED, IV, LANES, STATES
from models.planning.transmission import Transmission

_REFERENCE = LANES - 1
"""The lane that nothing acts on. The ones before it hold plans."""


def typical_member(
    transmission: Transmission, cases: Array, *, for_the_mean: bool
) -> tuple[Transmission, Array]:
    """An average of the members, which keeps their season and not the noise.

    To stand for their median, it is that of the middle half.
    """
    order = np.argsort(cases.sum(axis=0), kind="stable")
    middle = order if for_the_mean else order[len(order) // 4 : len(order) - len(order) // 4]

    def average(values: Array) -> Array:
        return np.asarray(values[..., middle].mean(axis=-1, keepdims=True))

    member = Transmission(
        average(transmission.state),
        average(transmission.infections),
        np.median(transmission.mortality, keepdims=True),
        np.median(transmission.outside_share, keepdims=True),
    )
    return member, average(cases)


class Screen:
    """The harm averted in the typical member, for a batch of plans.

    `harm` is (2, weeks): what the baseline's cases do, and what its grave cases do besides.
    `effects` has, for each option, what it does by itself to each lever that it moves: (sizes,
    weeks), at evenly spaced sizes up to 1. Options of one of the `tools` never overlap in time.
    """

    def __init__(
        self,
        member: Transmission,
        harm: Array,
        climate: Forcing,
        effects: Sequence[Effects],
        tools: Indices,
    ) -> None:
        self._member, self._harm = member, np.ascontiguousarray(harm)
        self._calm = np.repeat(climate.values[..., 0].T, LANES, axis=1)
        self._calm[:, _REFERENCE::LANES] = AT_REST
        rows: list[Array] = []
        # An option with fewer levers than another leaves the rest with no weeks.
        self._layout = np.zeros((len(effects), max(map(len, effects)), 5), dtype=np.int64)
        by_tool = np.zeros((tools.max() + 1, len(AT_REST)))
        for option, tool in enumerate(tools):
            for position, (lever, effect) in enumerate(effects[option].items()):
                change = effect - lever.at_rest
                active = np.flatnonzero(change.any(axis=0))
                first, stop = (active[0], active[-1] + 1) if active.size else (0, 0)
                self._layout[option, position] = lever, len(rows), len(change), first, stop
                rows += [np.zeros(harm.shape[1]), *change]
                by_tool[tool, lever] = max(by_tool[tool, lever], change.max())
        self._rows, strongest = np.array(rows), by_tool.sum(axis=0)
        # One step for all plans, so that a plan's score does not depend on its batch.
        fastest = max(
            kernel.RECOVERY,
            kernel.EXTRINSIC_INCUBATION + member.mortality[0] + strongest[kernel.ADULT_KILL],
            kernel.MATURATION + strongest[kernel.LARVAL_KILL],
            2 * strongest[kernel.VACCINATION],
        )
        self._steps = math.ceil(fastest / kernel.LARGEST_RATE_STEP)
        self._untouched = self._total(np.zeros((1, 1), dtype=np.int64), np.zeros((1, 1)))[0]

    def __call__(self, options: Indices, sizes: Array) -> Array:
        return np.asarray(self._untouched - self._total(options, sizes))

    def _total(self, options: Indices, sizes: Array) -> Array:
        member, totals = self._member, []
        for first in range(0, len(options), _REFERENCE):
            plans = slice(first, first + _REFERENCE)
            forcing = self._calm.copy()
            bought = np.ascontiguousarray(sizes[plans])
            _lay(self._layout[options[plans]], bought, self._rows, forcing)
            harm = _harm(
                np.repeat(member.state, LANES),
                member.infections.ravel(),
                member.mortality[0],
                member.outside_share[0],
                forcing,
                self._steps,
                self._harm,
            )
            totals.append(harm[: len(bought)])
        return np.concatenate(totals)


@kernel.compiled
def _lay(layout: Indices, sizes: Array, rows: Array, forcing: Array) -> None:
    """Interpolate each plan's effects to their sizes, and combine them as `Forcing.add` does."""
    for lane in range(sizes.shape[0]):
        for k in range(sizes.shape[1]):
            for lever, row, knots, first, stop in layout[lane, k]:
                below = min(int(sizes[lane, k] * knots), knots - 1)
                part, at = sizes[lane, k] * knots - below, lever * LANES + lane
                is_factor = AT_REST[lever] == 1
                for week in range(first, stop):
                    low, high = rows[row + below, week], rows[row + below + 1, week]
                    change = low + part * (high - low)
                    forcing[week, at] += change * forcing[week, at] if is_factor else change


@kernel.compiled
def _harm(
    y: Array,
    infections: Array,
    mortality: float,
    outside: float,
    forcing: Array,
    steps: int,
    baseline: Array,
) -> Array:
    """Each lane's harm in all the weeks, by the midpoint rule."""
    middle, after = np.empty(STATES * LANES), np.empty(STATES * LANES)
    n, mu, force = np.empty(LANES), np.empty(LANES), np.empty(LANES)
    total = np.zeros(LANES)
    for week in range(len(infections)):
        u = forcing[week]
        for j in range(LANES):
            n[j], mu[j], y[INFECTED * LANES + j] = infections[week], mortality, 0.0
        for half in range(2 * steps):
            at = middle if half % 2 else y
            kernel.reference_force(at, n, force)
            reference, per_vector = force[_REFERENCE], 1 / at[IV * LANES + _REFERENCE]
            for j in range(LANES):
                bites = u[BITES * LANES + j] * u[COMPETENCE * LANES + j] * at[IV * LANES + j]
                exposed = reference * u[EXPOSURE * LANES + j]
                force[j] = kernel.felt_force(exposed, outside, bites * per_vector)
            if half % 2:
                kernel.stage(y, 1 / steps, at, force, mu, u, after)
                y, after = after, y
            else:
                kernel.stage(y, 0.5 / steps, at, force, mu, u, middle)
        infected = y[INFECTED * LANES + _REFERENCE]
        mild, grave = baseline[0, week] / infected, baseline[1, week] / infected
        for j in range(LANES):
            per_infection = mild * u[ILLNESS * LANES + j] + grave * u[ADMISSION * LANES + j]
            total[j] += per_infection * y[INFECTED * LANES + j]
    return total

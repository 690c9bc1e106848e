"""What can act on the planning equations, and how several things that act at once combine."""

from collections.abc import Mapping, Sequence
from enum import IntEnum

import numpy as np

from models.arrays import Array
from models.planning import kernel

# The last two act on what becomes of an infection, and so not on the equations.
AT_REST = (*kernel.NO_FORCING, 1.0, 1.0)
ILLNESS, ADMISSION = range(kernel.INPUTS, len(AT_REST))


class Lever(IntEnum):
    """An input of the model. Factors start at 1 and multiply; rates start at 0 and add."""

    BREEDING = kernel.BREEDING
    """A factor on the eggs that are laid."""
    LARVAL_KILL = kernel.LARVAL_KILL
    """A weekly rate."""
    ADULT_KILL = kernel.ADULT_KILL
    """A weekly rate."""
    BITES = kernel.BITES
    """A factor on bites, which counts in both directions of infection."""
    COMPETENCE = kernel.COMPETENCE
    """A factor on the chance that an infectious bite infects."""
    IMMUNISATION = kernel.VACCINATION
    """The weekly rate at which people who are not yet protected become so."""
    EXPOSURE = kernel.EXPOSURE
    """A factor on the whole force of infection."""
    ILLNESS = ILLNESS
    """A factor on the cases that infections become."""
    ADMISSION = ADMISSION
    """A factor on the admissions, severe cases and deaths that infections become."""

    @property
    def at_rest(self) -> float:
        return AT_REST[self]

    @property
    def is_factor(self) -> bool:
        return self.at_rest == 1


Effects = dict[Lever, Array]
"""What one thing does by itself: (weeks, members) for each lever that it moves."""


def blended(parts: Sequence[Effects], shares: Sequence[float]) -> Effects:
    """The town's effects, from those in its parts and the parts' shares of its cases."""
    whole: Effects = {}
    for lever in dict.fromkeys(lever for part in parts for lever in part):
        moved = [(s, part[lever]) for s, part in zip(shares, parts, strict=True) if lever in part]
        if lever is Lever.IMMUNISATION:  # it is the people protected who add up, not their rates
            lost = sum(share * np.expm1(-rate.cumsum(axis=0)) for share, rate in moved)
            whole[lever] = -np.diff(np.log1p(lost), axis=0, prepend=0)
        else:
            changes = (share * (effect - lever.at_rest) for share, effect in moved)
            whole[lever] = lever.at_rest + np.asarray(sum(changes))
    return whole


class _LeverArray:
    """A forcing's (weeks, members) of one lever."""

    def __init__(self, lever: Lever) -> None:
        self._lever = lever

    def __get__(self, forcing: "Forcing", _owner: type) -> Array:
        return forcing.of(self._lever)

    def __set__(self, forcing: "Forcing", values: Array) -> None:
        forcing.of(self._lever)[:] = values


class Forcing:
    """What acts on an arm, by week and member. It starts as nothing; change the arrays in place.

    Most plans move few levers, so a lever is written out only once it is asked for.
    """

    breeding = _LeverArray(Lever.BREEDING)
    larval_kill = _LeverArray(Lever.LARVAL_KILL)
    adult_kill = _LeverArray(Lever.ADULT_KILL)
    bites = _LeverArray(Lever.BITES)
    competence = _LeverArray(Lever.COMPETENCE)
    vaccination = _LeverArray(Lever.IMMUNISATION)
    exposure = _LeverArray(Lever.EXPOSURE)
    illness = _LeverArray(Lever.ILLNESS)
    admission = _LeverArray(Lever.ADMISSION)

    def __init__(self, weeks: int, members: int) -> None:
        self._values = np.empty((len(Lever), weeks, members))
        self._written: set[Lever] = set()

    def of(self, lever: Lever) -> Array:
        values: Array = self._values[lever]
        if lever not in self._written:
            values[:] = lever.at_rest
            self._written.add(lever)
        return values

    @property
    def values(self) -> Array:
        """(levers, weeks, members)."""
        for lever in Lever:
            self.of(lever)
        return self._values

    def moves(self, lever: Lever) -> bool:
        return lever in self._written and bool((self._values[lever] != lever.at_rest).any())

    def for_the_kernel(self) -> tuple[Array, list[int]]:
        """The values, and the only inputs among them that may be read. The rest are at rest."""
        return self._values, [lever for lever in self._written if lever < kernel.INPUTS]

    def add(self, effects: Mapping[Lever, Array]) -> None:
        for lever, effect in effects.items():
            if lever not in self._written:
                self._values[lever] = effect
                self._written.add(lever)
            elif lever.is_factor:
                self._values[lever] *= effect
            else:
                self._values[lever] += effect

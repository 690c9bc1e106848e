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


class Forcing:
    """What acts on an arm, by week and member. It starts as nothing; change the arrays in place."""

    def __init__(self, weeks: int, members: int) -> None:
        self.values = np.empty((len(AT_REST), weeks, members))
        self.values[:] = np.reshape(AT_REST, (-1, 1, 1))
        self.breeding = self.values[kernel.BREEDING]
        self.larval_kill = self.values[kernel.LARVAL_KILL]
        self.adult_kill = self.values[kernel.ADULT_KILL]
        self.bites = self.values[kernel.BITES]
        self.competence = self.values[kernel.COMPETENCE]
        self.vaccination = self.values[kernel.VACCINATION]
        self.exposure = self.values[kernel.EXPOSURE]
        self.illness = self.values[ILLNESS]
        self.admission = self.values[ADMISSION]

    def add(self, effects: Mapping[Lever, Array]) -> None:
        for lever, effect in effects.items():
            if lever.is_factor:
                self.values[lever] *= effect
            else:
                self.values[lever] += effect

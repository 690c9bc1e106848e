"""What can act on the planning equations, and how several things that act at once combine."""

from collections.abc import Mapping
from enum import IntEnum

import numpy as np

from models.arrays import Array
from models.planning import kernel


class Lever(IntEnum):
    """An input of the equations. Factors start at 1 and multiply; rates start at 0 and add."""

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

    @property
    def at_rest(self) -> float:
        return kernel.NO_FORCING[self]

    @property
    def is_factor(self) -> bool:
        return self.at_rest == 1


Effects = dict[Lever, Array]
"""What one thing does by itself: (weeks, members) for each lever that it moves."""


class Forcing:
    """What acts on an arm, by week and member. It starts as nothing; change the arrays in place."""

    def __init__(self, weeks: int, members: int) -> None:
        self.values = np.empty((kernel.INPUTS, weeks, members))
        self.values[:] = np.reshape(kernel.NO_FORCING, (-1, 1, 1))
        self.breeding = self.values[kernel.BREEDING]
        self.larval_kill = self.values[kernel.LARVAL_KILL]
        self.adult_kill = self.values[kernel.ADULT_KILL]
        self.bites = self.values[kernel.BITES]
        self.competence = self.values[kernel.COMPETENCE]
        self.vaccination = self.values[kernel.VACCINATION]

    def add(self, effects: Mapping[Lever, Array]) -> None:
        for lever, effect in effects.items():
            if lever.is_factor:
                self.values[lever] *= effect
            else:
                self.values[lever] += effect

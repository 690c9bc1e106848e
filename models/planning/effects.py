"""From what a programme does to what the equations feel."""

import numpy as np

from models.arrays import Array

# A perfect vaccine given to everybody would need an infinite rate.
_FEWEST_UNPROTECTED = 1e-3


def vaccinate(offered: Array, efficacy: Array, population: float) -> tuple[Array, Array]:
    """People vaccinated (campaigns, weeks), and the rate of protection (weeks, members).

    `offered` is people by campaign and week; `efficacy` is by campaign and member. Nobody is
    vaccinated twice, so all campaigns stop once everybody is.
    """
    wanted = offered.sum(axis=0)
    given = np.diff(np.minimum(wanted.cumsum(), population), prepend=0)
    vaccinated = offered * np.divide(given, wanted, out=np.zeros_like(given), where=wanted > 0)
    protected = np.einsum("cw,cm->wm", vaccinated, efficacy).cumsum(axis=0)
    unprotected = np.maximum(1 - protected / population, _FEWEST_UNPROTECTED)
    return vaccinated, -np.diff(np.log(unprotected), axis=0, prepend=0)


def transmission_cut(case_cut: Array, outside_share: Array) -> Array:
    """The lasting cut in transmission that settles at a given cut in cases.

    A trial's figure already includes the infections that averted cases would have caused, so
    cutting transmission by that figure would count them twice.
    """
    left = np.maximum(1 - case_cut, outside_share)
    reached = (1 - outside_share) * left
    return 1 - np.divide(left - outside_share, reached, out=np.ones_like(left), where=reached > 0)

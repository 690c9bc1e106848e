"""A second look at a small plan's dates, by the true measure in place of the screen.

Near the best date the screen is flat, and the ensemble's median differs from it by a few percent.
"""

from collections.abc import Callable

import numpy as np

from models.arrays import Indices
from models.decisions.menu import Basket, Menu

TrueScore = Callable[[Basket], float]

_SHIFTS = np.array([-8, -6, -5, -4, -3, -2, -1, 1, 2, 3, 4, 5, 6, 8])
# Beyond these the true measure is too slow, and one date matters less.
_MOST_DATES, _LONGEST_PERIOD = 2, 160


def polished(menu: Menu, plan: Basket, measure: TrueScore) -> Indices:
    """The plan's options, each moved to its best date nearby."""
    dated = np.flatnonzero(np.bincount(menu.tool)[menu.tool[plan.options]] > 1)
    if len(dated) > _MOST_DATES or menu.stop.max() > _LONGEST_PERIOD:
        return plan.options
    best = plan.options
    for position in dated:
        moves = np.outer(_SHIFTS, np.arange(len(plan)) == position)
        nearby = [best, *(best + moves[menu.can_move(best, moves)])]
        best = max(nearby, key=lambda options: measure(Basket(options, plan.sizes)))
    return best

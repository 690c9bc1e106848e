"""The best plans along a fixed ladder of budgets.

A search at the very budget asked for could do worse with more money, by bad luck. The ladder does
not depend on that budget, so a larger one chooses among the same plans, enlarged, and more.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from models.arrays import Array, Indices
from models.decisions.menu import NOTHING, Basket, Menu
from models.decisions.polishing import TrueScore, polished
from models.decisions.search import LocalSearch, Score

_SMALLEST_SIZE = 1 / 16
_MOST_RUNGS_A_DOUBLING = 8
_RUNG_WEEKS = 9000
"""Rungs times weeks: a longer period gets a coarser ladder."""
_FEWEST_RUNGS = 16
# The screen's ranking is never wrong by this much, so lower rungs need no second look.
_WORTH_A_LOOK = 0.8


def rungs(menu: Menu) -> Array:
    paid = menu.price > 0
    if not paid.any():
        return np.zeros(1)
    lowest = (menu.price * np.maximum(menu.least, _SMALLEST_SIZE))[paid].min()
    highest = menu.dearest(np.arange(len(paid)))
    affordable = max(_RUNG_WEEKS // int(menu.stop.max()), _FEWEST_RUNGS)
    count = min(int(_MOST_RUNGS_A_DOUBLING * np.log2(highest / lowest)) + 2, affordable)
    return np.geomspace(lowest, highest, count)


class Ladder:
    """For the `offered` options. The plans of `rivals` are starting points at each rung.

    With a `measure`, dates get a second look by it.
    """

    def __init__(
        self,
        menu: Menu,
        score: Score,
        measure: TrueScore | None,
        offered: Indices,
        rivals: Sequence["Ladder"] = (),
    ) -> None:
        self._menu, self._score, self.offered, self._rivals = menu, score, offered, rivals
        self._measure = measure
        self._polished: dict[bytes, Indices] = {}
        budgets = rungs(menu)
        self._budgets = budgets[: np.searchsorted(budgets, menu.dearest(offered)) + 1]
        self._plans: list[Basket] = []
        self._values: list[float] = []

    def climb(self, budget: float, on_rung: Callable[[float], None]) -> None:
        """Search every rung up to the first at or above `budget`."""
        top = self._rung_above(budget)
        for rung in range(len(self._plans), top + 1):
            on_rung(rung / (top + 1))
            seeds = self._plans[-1:] + [r._plans[: rung + 1][-1] for r in self._rivals]
            search = LocalSearch(self._menu, self._score, self.offered, float(self._budgets[rung]))
            search.run(seeds, rung)
            self._plans.append(search.plan)
            self._values.append(search.value)

    def shortlist(self, budget: float) -> Iterator[Basket]:
        """Plans within the budget. Each plan of a smaller budget's list is here, or enlarged."""
        top = self._rung_above(budget)
        yield from self._between(top, min(budget, self._budgets[top]))
        for rung in range(top):
            if self._values[rung] >= _WORTH_A_LOOK * self._values[top - 1]:
                yield from self._between(rung, self._budgets[rung])

    def first_purchase(self) -> Basket:
        """The plan of the lowest rung that buys anything."""
        for budget in self._budgets:
            self.climb(budget, lambda _share: None)
            if found := next(filter(None, self._plans), None):
                return found
        return NOTHING

    def _between(self, rung: int, budget: float) -> Iterator[Basket]:
        """The rung's plan cut down to the budget, and the one below it grown to the budget."""
        for plan in self._plans[max(rung - 1, 0) : rung + 1]:
            yield from self._menu.stretched(plan, budget)
            yield from self._menu.stretched(self._with_polished_dates(plan), budget)

    def _with_polished_dates(self, plan: Basket) -> Basket:
        """Polished on the lowest rung with these options, which no budget changes."""
        if self._measure is None:
            return plan
        key = plan.options.tobytes()
        if key not in self._polished:
            lowest = next(other for other in self._plans if other.options.tobytes() == key)
            self._polished[key] = polished(self._menu, lowest, self._measure)
        return Basket(self._polished[key], plan.sizes)

    def _rung_above(self, budget: float) -> int:
        return min(int(np.searchsorted(self._budgets, budget)), len(self._budgets) - 1)

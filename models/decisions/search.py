"""Local search for the best plan at one budget."""

from collections.abc import Callable, Iterable
from copy import copy

import numpy as np

from models.arrays import Array, Indices
from models.decisions.menu import NOTHING, Basket, Menu

Score = Callable[[Indices, Array], Array]

_SMALLEST_GAIN = 2e-5
# A further line in the plan has to earn its place.
_SMALLEST_GAIN_OF_A_PURCHASE = 5e-4
_MOST_ROUNDS = 4
_SHIFTS = np.array([-8, -4, -2, -1, 1, 2, 4, 8])
_TRANSFERS = (0.2, 0.07, 0.02)
_ENTRY_SHARES = np.array([0, 0.03, 0.1, 0.3, 1])
_MOST_SCANNED = 60


class LocalSearch:
    """Holds the best plan found so far. It uses no chance, so it always finds the same one."""

    def __init__(self, menu: Menu, score: Score, offered: Indices, budget: float) -> None:
        self._menu, self._score, self._offered, self._budget = menu, score, offered, budget
        self.plan, self.value = NOTHING, 0.0

    def run(self, seeds: Iterable[Basket], turn: int) -> None:
        """`turn` varies, from one budget to the next, which options get the long scans."""
        for seed in filter(None, seeds):
            self._try_funded(*seed.copies(1))
        for round_ in range(_MOST_ROUNDS):
            before = self.value
            self._resize()
            while self._add(turn + round_):
                pass
            self._drop()
            self._relocate(turn + round_)
            self._shift()
            if self.value <= before * (1 + 50 * _SMALLEST_GAIN):
                break

    def _try(self, options: Indices, sizes: Array) -> bool:
        """Keep the best row, if it beats the plan in hand."""
        some = sizes.any(axis=1)
        if not some.any():
            return False
        options, sizes = options[some], sizes[some]
        values = self._score(options, sizes)
        best = int(values.argmax())
        if values[best] <= self.value * (1 + _SMALLEST_GAIN):
            return False
        self.plan, self.value = Basket.of(options[best], sizes[best]), float(values[best])
        return True

    def _try_funded(self, options: Indices, sizes: Array) -> bool:
        """Try each row scaled to the budget, with and without touching what is at full size."""
        scaled = self._menu.fit(options, sizes, self._budget)
        sparing = self._menu.fit(options, sizes, self._budget, sizes >= 1)
        differs = np.abs(scaled - sparing).max(axis=1) > 1e-9
        return self._try(
            np.vstack([options, options[differs]]), np.vstack([scaled, sparing[differs]])
        )

    def _resize(self) -> None:
        for share in _TRANSFERS:
            for _ in range(3):
                if not self._transfer(share):
                    break

    def _transfer(self, share: float) -> bool:
        """Move money from where it does least to where it does most."""
        plan, count = self.plan, len(self.plan)
        if count < 2:
            return False
        price, least = self._menu.price[plan.options], self._menu.least[plan.options]
        amount = share * self._budget / count
        step = np.divide(amount, price, out=np.zeros(count), where=price > 0)
        up, down = np.minimum(step, 1 - plan.sizes), np.minimum(step, plan.sizes - least)
        takers, givers = np.flatnonzero(up > 1e-9), np.flatnonzero(down > 1e-9)
        if not (takers.size and givers.size):
            return False
        changes = np.vstack([np.diag(up)[takers], -np.diag(down)[givers]])
        gains = self._score(plan.copies(len(changes))[0], plan.sizes + changes) - self.value
        rates = gains / (changes @ price)
        takers = takers[np.argsort(-rates[: len(takers)], kind="stable")]
        givers = givers[np.argsort(rates[-len(givers) :], kind="stable")]
        rows = []
        for receiving in _doublings(len(takers)):
            for giving in _doublings(len(givers)):
                more, less = np.zeros((2, count))
                more[takers[:receiving]] = up[takers[:receiving]]
                less[givers[:giving]] = down[givers[:giving]]
                moved = min(more @ price, less @ price)
                rows.append(plan.sizes + moved * (more / (more @ price) - less / (less @ price)))
        return self._try(plan.copies(len(rows))[0], np.clip(rows, least, 1))

    def _add(self, turn: int) -> bool:
        """Each tool's most promising option joins the plan, or replaces a part of it."""
        menu, plan = self._menu, self.plan
        free = menu.open_beside(plan.options, self._offered)
        free = self._thinned(free[menu.price[free] * menu.least[free] <= self._budget], turn)
        if not free.size:
            return False
        options, sizes = plan.copies(len(free))
        spare = max(self._budget - menu.cost(plan), 0.1 * self._budget)
        entry = self._size_for(free, spare)
        gains = self._score(np.c_[options, free], np.c_[sizes, entry]) - self.value
        rates = gains / np.maximum(menu.price[free] * entry, 1e-9)
        tools = menu.tool[free]
        best = np.array([np.where(tools == t, rates, -np.inf).argmax() for t in np.unique(tools)])
        promising = free[best[gains[best] > 0]]
        if not promising.size:
            return False
        trial = self._restarted()
        trial._try(*self._joined(promising))
        if trial.value > 0.97 * self.value:
            trial._shift()
            trial._resize()
        return self._adopt(trial, _SMALLEST_GAIN_OF_A_PURCHASE)

    def _joined(self, newcomers: Indices) -> tuple[Indices, Array]:
        """Each newcomer at several sizes, paid for by all the others or by giving one up."""
        menu, plan, count = self._menu, self.plan, len(self.plan)
        spare = self._budget - menu.cost(plan)
        money = menu.price[plan.options] * plan.sizes
        amounts = np.r_[_ENTRY_SHARES * self._budget, spare, money + spare]
        kept = np.vstack([np.ones((len(_ENTRY_SHARES) + 1, count)), 1 - np.eye(count)])
        joining = np.repeat(newcomers, len(amounts))
        options = np.c_[plan.copies(len(joining))[0], joining]
        entry = self._size_for(joining, np.tile(amounts, len(newcomers)))
        sizes = np.c_[np.tile(kept * plan.sizes, (len(newcomers), 1)), entry]
        newcomer = np.arange(count + 1) == count
        fitted = [
            menu.fit(options, sizes, self._budget, held)
            for held in (newcomer & (sizes > 0), newcomer | (sizes >= 1))
        ]
        distinct = np.unique(np.c_[np.tile(joining, 2), np.vstack(fitted)], axis=0)
        options = np.c_[plan.copies(len(distinct))[0], distinct[:, 0].astype(np.int64)]
        return options, distinct[:, 1:]

    def _drop(self) -> None:
        while len(self.plan) > 1:
            options, sizes = self.plan.copies(len(self.plan))
            np.fill_diagonal(sizes, 0)
            trial = self._restarted()
            trial._try_funded(options, sizes)
            if not self._adopt(trial, -_SMALLEST_GAIN_OF_A_PURCHASE / 4):
                break

    def _relocate(self, turn: int) -> None:
        """Two parts of the plan each try all of their tool's other dates, for the same money."""
        for position in (2 * turn, 2 * turn + 1)[: len(self.plan)]:
            menu, plan = self._menu, self.plan
            moving = position % len(plan)
            option = plan.options[moving]
            own = self._offered[menu.tool[self._offered] == menu.tool[option]]
            free = menu.open_beside(np.delete(plan.options, moving), own[own != option])
            if (free := self._thinned(free, turn)).size:
                options, sizes = plan.copies(len(free))
                options[:, moving] = free
                sizes[:, moving] = self._size_for(free, menu.price[option] * plan.sizes[moving])
                self._try(options, menu.fit(options, sizes, self._budget))

    def _shift(self) -> None:
        """Move campaigns by a few weeks: each alone, those of a group together, and all at once."""
        for _ in range(3):
            menu, plan = self._menu, self.plan
            if not plan:
                return
            groups = menu.group[plan.options]
            sets = np.vstack([np.eye(len(plan)), groups[:, None] == groups, np.ones(len(plan))])
            sets = np.unique(sets.astype(np.int64), axis=0)
            moves = (sets[:, None] * _SHIFTS[:, None]).reshape(-1, len(plan))
            moves = moves[menu.can_move(plan.options, moves)]
            if not len(moves):
                return
            gains = self._score(*self._moved(moves)) - self.value
            combined = [np.zeros(len(plan), dtype=np.int64)]
            for move in moves[np.argsort(-gains, kind="stable")[: (gains > 0).sum()]]:
                untouched = not combined[-1][move != 0].any()
                if untouched and menu.can_move(plan.options, combined[-1] + move[None]):
                    combined.append(combined[-1] + move)
            if len(combined) == 1 or not self._try(*self._moved(np.array(combined[1:]))):
                return

    def _moved(self, moves: Indices) -> tuple[Indices, Array]:
        options, sizes = self.plan.copies(len(moves))
        options += moves
        dearer = (self._menu.price[options] * sizes).sum(axis=1) > self._budget
        if dearer.any():
            sizes[dearer] = self._menu.fit(options[dearer], sizes[dearer], self._budget)
        return options, sizes

    def _size_for(self, options: Indices, money: Array | float) -> Array:
        price = np.maximum(self._menu.price[options], 1e-300)
        return np.maximum(np.minimum(money, price) / price, self._menu.least[options])

    def _thinned(self, options: Indices, turn: int) -> Indices:
        """Some of each tool's options, evenly spread. Shifts reach the ones in between."""
        kept = [options[:0]]
        for tool in np.unique(self._menu.tool[options]):
            own = options[self._menu.tool[options] == tool]
            stride = -(-len(own) // _MOST_SCANNED)
            kept.append(own[turn % stride :: stride])
        return np.concatenate(kept)

    def _restarted(self) -> "LocalSearch":
        trial = copy(self)
        trial.plan, trial.value = NOTHING, 0.0
        return trial

    def _adopt(self, trial: "LocalSearch", gain: float) -> bool:
        if trial.value <= self.value * (1 + gain):
            return False
        self.plan, self.value = trial.plan, trial.value
        return True


def _doublings(count: int) -> list[int]:
    return sorted({min(2**power, count) for power in range(count.bit_length() + 1)})

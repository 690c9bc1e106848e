"""Plans whose purchases come only in some sizes, as an area made of whole comunas does."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np

from models.arrays import Array, Indices
from models.decisions.menu import Basket, Menu
from models.decisions.search import Score

STEP_ROUNDING = 1 + 1e-11
_MOST_TRADED = 8
"""With more purchases than this, one step of one of them matters little."""


def on_steps(
    menu: Menu, score: Score, steps: Sequence[Array], plan: Basket, fillers: Indices
) -> Basket:
    """A plan nearby that costs no more, with each size on one of its tool's `steps`.

    A size below its first step, or of a tool that has none, is free. Free sizes take up what the
    others leave, and so may one of the `fillers`.
    """
    budget = menu.cost(plan)
    spare = [o for o in fillers if menu.tool[o] not in menu.tool[plan.options]]
    options = np.array([*plan.options, *spare], dtype=np.int64)
    own = [steps[tool] for tool in menu.tool[options]]
    sizes = np.r_[plan.sizes, np.zeros(len(spare))]
    levels = np.array(
        [np.sum(s <= size * STEP_ROUNDING) for s, size in zip(own, sizes, strict=True)]
    )
    stepped = [n for n in range(len(plan)) if own[n].size]
    if not stepped:
        return plan
    unit = np.eye(len(options), dtype=np.int64)
    moves = [0 * unit[0], *unit[stepped]]
    if len(stepped) <= _MOST_TRADED:
        moves += [unit[up] - unit[down] for up, down in permutations(stepped, 2)]
    free = np.vstack([sizes, sizes + unit[len(plan) :] * menu.least[options]])
    best, value = plan, -np.inf
    while True:
        tried = levels + np.array(moves)
        tried = tried[((tried >= 0) & (tried <= [len(s) for s in own])).all(axis=1)]
        held = np.transpose([np.r_[0, s][tried[:, n]] for n, s in enumerate(own)])
        held, tried = np.repeat(held, len(free), axis=0), np.repeat(tried, len(free), axis=0)
        rest = np.tile(free, (len(held) // len(free), 1)) * [
            not s.size or size * STEP_ROUNDING < s[0] for s, size in zip(own, sizes, strict=True)
        ]
        rows = np.tile(options, (len(held), 1))
        fitted = menu.fit(rows, np.where(held > 0, held, rest), budget, held > 0)
        values = score(rows, fitted)
        if values[top := int(values.argmax())] <= value:
            return best
        best, value, levels = Basket.of(options, fitted[top]), values[top], tried[top]

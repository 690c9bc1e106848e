"""How much a week's count grows after an upload, learnt by comparing uploads with today."""

import numpy as np

from models.arrays import Array
from models.nowcast import OPEN_WEEKS
from models.nowcast.backlog import excess_noise

PRIOR_CASES = 35.0


def arrived_shares(
    seen: Array, later: Array, later_age: Array, before: Array, worth: float = PRIOR_CASES
) -> tuple[Array, Array]:
    """By series and age in weeks: the share of cases that an upload has, and its variance.

    The inputs are by series, upload and age: what that upload had, and what the same weeks have
    today, when they are `later_age` weeks old. `before` is the share in a larger place, and
    counts as `worth` cases. Older weeks come first, as today's count of a week may itself be short.
    """
    shares = np.ones((len(seen), OPEN_WEEKS + 1))
    final = np.empty_like(later)
    for age in reversed(range(OPEN_WEEKS)):
        ages = np.clip(later_age[..., age], age + 1, OPEN_WEEKS).astype(int)
        final[..., age] = later[..., age] / np.take_along_axis(shares, ages, axis=1)
        had, due = seen[..., age].sum(axis=1), final[..., age].sum(axis=1)
        shares[:, age] = np.maximum((had + worth * before[..., age]) / (due + worth), 0.01)
    # Discards can leave a week with fewer cases than it had, and no count is ever lowered.
    shares = np.minimum(shares[:, :-1], 1)
    noise = excess_noise(seen[..., 0], final[..., 0], shares[:, :1])[:, None]
    uploads = np.maximum((later[..., 0] > 0).sum(axis=1, keepdims=True), 1)
    unsure = noise * (1 + 1 / uploads) + 1 / (final.sum(axis=1) + PRIOR_CASES)
    return shares, shares * (1 - shares) * unsure

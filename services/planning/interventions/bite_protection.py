"""Nets and repellent."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

import numpy as np

from data.messages import N_
from data.weeks import WEEKS_A_YEAR
from models.planning.forcing import Effects, Lever
from models.planning.mosquitoes import Reach
from services.documents.fields import ASSUMED, About, Share, Week, Weeks
from services.planning.assumptions import assumed_price, indexed
from services.planning.intervention import (
    PERCENT,
    Backing,
    Delivery,
    Intervention,
    about_coverage,
    about_duration,
    about_start,
)
from services.planning.setting import Setting


class BiteProtection(Intervention):
    """Nets and repellent for a share of the residents."""

    position = 50
    title = N_("Bite protection")
    in_a_spread = N_("Kept to the end.")
    acts_on = (Lever.BITES,)
    backing = Backing(
        "D",
        N_("A review of trials found no effect of nets or repellent on dengue."),
        Reach(0, 0.3, failing=0.4),  # assumed: studies looked for an effect, and found none
    )
    price = assumed_price(
        "bite_protection_price",
        10,
        About(N_("Nets and repellent"), N_("US$ a person and year"), source=ASSUMED),
        indexed(10, ASSUMED),
    )
    priced_by = N_("a person and year")

    kind: Literal["bite_protection"]
    start: Annotated[Week, about_start(N_("Week in which nets and repellent are handed out."))]
    weeks: Annotated[
        Weeks | None, about_duration(N_("If empty, to the end of the period."), 260)
    ] = None
    coverage: Annotated[Share, about_coverage(N_("Residents who use them."))] = 0.1
    efficacy: Annotated[
        Share,
        About(N_("Efficacy"), "%", N_("Bites that a user avoids (assumption)."), slider=PERCENT),
    ] = 0.3

    @classmethod
    def deliver(cls, entries: Sequence[Self], setting: Setting, effects: Effects) -> Delivery:
        users = np.zeros(len(setting.weeks))
        bites = effects[Lever.BITES]
        for entry in sorted(entries, key=lambda entry: not entry.zones):
            span = entry.span(setting.weeks)
            avoided = np.minimum(entry.efficacy * cls.strength(setting), 1)
            left = 1 - entry.coverage * avoided
            # In a comuna that is named twice at once, a second net adds nothing.
            bites[span] = np.minimum(bites[span], left) if entry.zones else bites[span] * left
            users[span] += entry.coverage * setting.epidemic.population[span]
        return Delivery(users * entries[0].unit_price(setting) / WEEKS_A_YEAR)

    @classmethod
    def is_paid_by_the_week(cls, setting: Setting) -> bool:
        return True

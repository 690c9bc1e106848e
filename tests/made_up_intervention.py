"""A made-up intervention, with made-up figures. A test copies this file among the real kinds.

It has two effects. Fumigation has one of them too, and ovillantas the other. Its price has a name
like those of the costs of a case.
"""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

import numpy as np

from models.planning.forcing import Effects, Lever
from services.documents.fields import ASSUMED, About, Share, Week
from services.planning.assumptions import PER_RESIDENT, assumed_price
from services.planning.intervention import (
    PERCENT,
    Delivery,
    Intervention,
    about_coverage,
    about_start,
)
from services.planning.setting import Setting


class Dragonflies(Intervention):
    """Dragonflies, which eat adult mosquitoes and keep the rest from laying."""

    title = "Dragonflies"
    in_a_spread = "Released once."
    acts_on = (Lever.ADULT_KILL, Lever.BREEDING)
    price = assumed_price(
        "dragonfly_cost", 0.2, About("Dragonfly release", PER_RESIDENT, source=ASSUMED)
    )
    priced_by = "a covered resident"

    kind: Literal["dragonflies"]
    start: Annotated[Week, about_start("Week of the release.")]
    coverage: Annotated[Share, about_coverage("Residents who live near a release.")] = 0.5
    appetite: Annotated[Share, About("Appetite", "%", slider=PERCENT)] = 0.3
    deterrence: Annotated[Share, About("Deterrence", "%", slider=PERCENT)] = 0.4

    @classmethod
    def deliver(cls, entries: Sequence[Self], setting: Setting, effects: Effects) -> Delivery:
        outlay = np.zeros(len(setting.weeks))
        for entry in entries:
            span, reach = entry.span(setting.weeks), entry.coverage * cls.strength(setting)
            effects[Lever.ADULT_KILL][span] += entry.appetite * reach
            effects[Lever.BREEDING][span] *= 1 - np.minimum(entry.deterrence * reach, 1)
            residents = entry.coverage * setting.epidemic.population[span.start]
            outlay[span.start] += residents * entry.unit_price(setting)
        return Delivery(outlay)

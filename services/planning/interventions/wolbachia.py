"""Releases of mosquitoes that carry Wolbachia."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

import numpy as np

from data.messages import N_
from models.planning.effects import transmission_cut
from models.planning.forcing import Effects, Lever
from services.documents.fields import ASSUMED, About, Share, Week, Weeks
from services.planning.assumptions import PER_RESIDENT, assumed_price
from services.planning.intervention import (
    PERCENT,
    Delivery,
    Intervention,
    Preset,
    about_coverage,
    about_duration,
    about_start,
)
from services.planning.setting import Setting


class Wolbachia(Intervention):
    """Releases over a share of the residents. Once it is established, the effect lasts."""

    position = 60
    target_position = 45
    title = N_("Wolbachia")
    title_is_a_name = True
    in_a_spread = N_("Established in a year.")
    presets = (
        Preset(N_("Aburrá Valley"), {"efficacy": 0.47}),
        Preset(N_("Yogyakarta"), {"efficacy": 0.77}),
    )
    acts_on = (Lever.COMPETENCE,)
    outlasts_its_weeks = True
    price = assumed_price(
        "wolbachia_price", 5, About(N_("Wolbachia releases"), PER_RESIDENT, source=ASSUMED)
    )
    priced_by = N_("a covered resident")

    kind: Literal["wolbachia"]
    start: Annotated[Week, about_start(N_("Week of the first releases."))]
    weeks: Annotated[
        Weeks, about_duration(N_("Weeks until it is established. The effect then lasts."), 156)
    ] = 52
    coverage: Annotated[Share, about_coverage(N_("Residents in the release areas."))] = 1.0
    efficacy: Annotated[
        Share,
        About(
            N_("Efficacy"),
            "%",
            N_("Fewer cases under full coverage, as trials measure it."),
            slider=PERCENT,
        ),
    ] = 0.47

    @classmethod
    def deliver(cls, entries: Sequence[Self], setting: Setting, effects: Effects) -> Delivery:
        outlay, uncovered = np.zeros(len(setting.weeks)), 1.0
        for entry in sorted(entries, key=lambda entry: entry.start):
            first = entry.span(setting.weeks).start
            covered = min(entry.coverage, uncovered)  # no area is treated twice
            uncovered -= covered
            established = np.clip((np.arange(len(outlay)) - first + 0.5) / entry.weeks, 0, 1)
            cut = transmission_cut(
                entry.efficacy * cls.strength(setting),
                setting.epidemic.transmission.outside_share,
            )
            effects[Lever.COMPETENCE] -= covered * established[:, None] * cut
            residents = covered * setting.epidemic.population[first]
            outlay[first] += residents * entry.unit_price(setting)
        return Delivery(outlay)

"""The lasting interventions, and the list of all kinds. A class has fields, effect and cost."""

from collections.abc import Sequence
from typing import Annotated, ClassVar, Literal, Self, get_args

import numpy as np
from pydantic import Field

from data.messages import N_
from data.weeks import WEEKS_A_YEAR
from models.planning.effects import transmission_cut, vaccinate
from models.planning.transmission import Forcing
from services.documents.fields import About, Count, Number, Price, Share, Week, Weeks, Whole
from services.planning.campaigns import Fumigation, LarvalControl, TriggeredFumigation
from services.planning.delivery import (
    PERCENT,
    Delivery,
    Intervention,
    about_coverage,
    about_duration,
    about_start,
)
from services.planning.setting import Setting


class Ovillantas(Intervention):
    title = N_("Ovillantas")
    size_field = "count"

    kind: Literal["ovillantas"]
    start: Annotated[Week, about_start(N_("Week in which they are all in place."), main=False)]
    weeks: Annotated[
        Weeks | None, about_duration(N_("If empty, to the end of the period."), 260, main=False)
    ] = None
    count: Annotated[
        Count,
        About(
            N_("Number"),
            N_("traps"),
            N_("Egg traps made from tyres, spread over the urban area."),
            slider=(0, 1, 1),
        ),
    ]

    @classmethod
    def deliver(cls, entries: Sequence[Self], setting: Setting, forcing: Forcing) -> Delivery:
        prices = setting.assumptions
        traps, outlay = np.zeros((2, len(setting.weeks)))
        for entry in entries:  # counts add, so that splitting a purchase changes nothing
            span = entry.span(setting.weeks)
            traps[span] += entry.count
            outlay[span.start] += entry.count * prices.ovillanta_price
        covered = np.minimum(traps / setting.ovillantas_for_full_cover, 1)
        removed = np.minimum(prices.ovillanta_effect * setting.effect("ovillantas"), 1)
        forcing.breeding *= 1 - covered[:, None] * removed
        return Delivery(outlay + traps * prices.ovillanta_upkeep / WEEKS_A_YEAR)


class Vaccination(Intervention):
    title = N_("Vaccination")
    size_field = "people_per_week"
    presets: ClassVar = {
        N_("Sánchez 2017"): {"efficacy": 0.3, "doses": 1, "price_per_dose": 19},
        N_("TAK-003 (Qdenga)"): {"efficacy": 0.61, "doses": 2, "price_per_dose": 34},
    }

    kind: Literal["vaccination"]
    start: Annotated[Week, about_start(N_("Week in which vaccination begins."), main=False)]
    weeks: Annotated[
        Weeks | None, about_duration(N_("If empty, to the end of the period."), 260)
    ] = None
    people_per_week: Annotated[
        Number,
        Field(ge=0, le=1e9),
        About(
            N_("Pace"),
            N_("people a week"),
            N_("It stops once everybody is vaccinated."),
            slider=(0, 1, 1),
        ),
    ]
    efficacy: Annotated[
        Share,
        About(N_("Efficacy"), "%", N_("Vaccinated people who become immune."), slider=PERCENT),
    ] = 0.3
    doses: Annotated[Whole, Field(ge=1, le=10), About(N_("Doses"), N_("a person"), main=False)] = 1
    price_per_dose: Annotated[Price, About(N_("Price"), N_("US$ a dose"), main=False)] = 19

    @classmethod
    def deliver(cls, entries: Sequence[Self], setting: Setting, forcing: Forcing) -> Delivery:
        offered = np.zeros((len(entries), len(setting.weeks)))
        for row, entry in zip(offered, entries, strict=True):
            row[entry.span(setting.weeks)] = entry.people_per_week
        efficacy = np.outer([entry.efficacy for entry in entries], setting.effect("vaccination"))
        people, rate = vaccinate(offered, np.minimum(efficacy, 1), setting.epidemic.population[0])
        forcing.vaccination += rate
        doses = people * [[entry.doses] for entry in entries]
        outlay = doses * [[entry.price_per_dose] for entry in entries]
        return Delivery(outlay.sum(axis=0), float(doses.sum()))


class BiteProtection(Intervention):
    title = N_("Bite protection")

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
    def deliver(cls, entries: Sequence[Self], setting: Setting, forcing: Forcing) -> Delivery:
        users = np.zeros(len(setting.weeks))
        for entry in entries:
            span = entry.span(setting.weeks)
            avoided = np.minimum(entry.efficacy * setting.effect(entry.kind), 1)
            forcing.bites[span] *= 1 - entry.coverage * avoided
            users[span] += entry.coverage * setting.epidemic.population[span]
        return Delivery(users * setting.assumptions.bite_protection_price / WEEKS_A_YEAR)


class Wolbachia(Intervention):
    title = N_("Wolbachia")
    outlasts_its_weeks = True
    presets: ClassVar = {
        N_("Aburrá Valley"): {"efficacy": 0.47},
        N_("Yogyakarta"): {"efficacy": 0.77},
    }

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
    def deliver(cls, entries: Sequence[Self], setting: Setting, forcing: Forcing) -> Delivery:
        outlay, uncovered = np.zeros(len(setting.weeks)), 1.0
        for entry in sorted(entries, key=lambda entry: entry.start):
            first = entry.span(setting.weeks).start
            covered = min(entry.coverage, uncovered)  # no area is treated twice
            uncovered -= covered
            established = np.clip((np.arange(len(outlay)) - first + 0.5) / entry.weeks, 0, 1)
            cut = transmission_cut(
                entry.efficacy * setting.effect(entry.kind),
                setting.epidemic.transmission.outside_share,
            )
            forcing.competence -= covered * established[:, None] * cut
            residents = covered * setting.epidemic.population[first]
            outlay[first] += residents * setting.assumptions.wolbachia_price
        return Delivery(outlay)


# In order of delivery: the rule comes last, as it reacts to what the others achieve.
AnyIntervention = (
    Fumigation
    | Ovillantas
    | Vaccination
    | LarvalControl
    | BiteProtection
    | Wolbachia
    | TriggeredFumigation
)
INTERVENTIONS: dict[str, type[Intervention]] = {
    get_args(kind.model_fields["kind"].annotation)[0]: kind for kind in get_args(AnyIntervention)
}

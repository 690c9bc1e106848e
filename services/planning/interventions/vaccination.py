"""Vaccination, at any age."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field

from data.messages import N_, Message
from data.weeks import week_label
from models.planning.effects import vaccinate
from models.planning.forcing import Effects, Lever
from services.documents.fields import About, Number, Price, RawDocument, Share, Week, Weeks, Whole
from services.planning.assumptions import SANCHEZ
from services.planning.counted import Counted
from services.planning.intervention import PERCENT, Delivery, Preset, about_duration, about_start
from services.planning.plan_facts import PlanFacts, Writer
from services.planning.purchase import USUAL_SHARE_DOSED_A_WEEK, PurchaseTerms, rounded_down
from services.planning.setting import Setting

_TAK_003 = Preset(N_("TAK-003 (Qdenga)"), {"efficacy": 0.61, "doses": 2, "price_per_dose": 34})
_THESIS = Preset(SANCHEZ, {"efficacy": 0.3, "doses": 1, "price_per_dose": 19})
_FASTEST_ON_A_SLIDER = 1 / 250  # of the people, a week
_WEEKS_IN_A_SPREAD = 52


class Vaccination(Counted):
    """Vaccinating so many people a week. Nobody is vaccinated twice."""

    position = 30
    title = N_("Vaccination")
    product = N_("Vaccine")
    in_a_spread = N_("Over a year, with TAK-003.")
    presets = (_THESIS, _TAK_003)
    acts_on = (Lever.IMMUNISATION,)
    price = "price_per_dose"
    priced_by = N_("a dose")
    size_field = "people_per_week"
    starting_size = 207 / 1.15e6  # the smaller programme of Sánchez (2017), for Bucaramanga
    smallest_share = 1e-4
    knots = 64  # more doses take longer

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
    def deliver(cls, entries: Sequence[Self], setting: Setting, effects: Effects) -> Delivery:
        offered = np.zeros((len(entries), len(setting.weeks)))
        for row, entry in zip(offered, entries, strict=True):
            row[entry.span(setting.weeks)] = entry.people_per_week
        efficacy = np.outer([entry.efficacy for entry in entries], cls.strength(setting))
        people, rate = vaccinate(offered, np.minimum(efficacy, 1), setting.epidemic.population[0])
        effects[Lever.IMMUNISATION] += rate
        doses = people * [[entry.doses] for entry in entries]
        outlay = doses * [[entry.price_per_dose] for entry in entries]
        return Delivery(outlay.sum(axis=0), float(doses.sum()))

    @classmethod
    def full_size(cls, setting: Setting) -> float:
        return float(setting.epidemic.population[0])

    @classmethod
    def slider_end(cls, setting: Setting) -> float:
        return cls.full_size(setting) * _FASTEST_ON_A_SLIDER

    @classmethod
    def covering(cls, share: float, setting: Setting) -> Mapping[str, float]:
        pace = share * cls.full_size(setting) / _WEEKS_IN_A_SPREAD
        return {"people_per_week": pace, "weeks": _WEEKS_IN_A_SPREAD, **_TAK_003.fields}

    @classmethod
    def offers(cls, terms: PurchaseTerms) -> Iterator[range]:
        if _pace(terms):
            yield terms.weeks

    @classmethod
    def purchase(cls, weeks: range, share: float, terms: PurchaseTerms) -> list[RawDocument]:
        """At the fastest pace allowed, and then one week for those who are left."""
        entry, pace = terms.entry(weeks), _pace(terms)
        most = min(int(cls.full_size(terms.setting)), pace * len(weeks))
        full_weeks, rest = divmod(rounded_down(share * most), pace)
        last = {"start": week_label(weeks.start + full_weeks), "weeks": 1}
        parts = (
            {**entry, "weeks": full_weeks, "people_per_week": pace},
            {**entry, **last, "people_per_week": rest},
        )
        return [part for part in parts if part["weeks"] and part["people_per_week"]]

    @classmethod
    def size_text(cls, size: float, write: Writer) -> Message:
        return Message("{count} people a week", count=write.number(size, None))

    @classmethod
    def summary(cls, entries: Sequence[Self], facts: PlanFacts) -> Message:
        count = facts.write.number(cls._people(entries, facts))
        return Message("vaccinating {count} people", count=count)

    @classmethod
    def target_total(cls, entries: Sequence[Self], facts: PlanFacts) -> Message:
        people = cls._people(entries, facts)
        return Message(
            "That is {count} people in all, {share} of the residents, with a vaccine of "
            "{efficacy} efficacy.",
            efficacy=facts.write.share(entries[0].efficacy),
            count=facts.write.number(people),
            share=facts.write.percent(people / facts.basis["population"]),
        )

    @classmethod
    def target_warnings(cls, entries: Sequence[Self], facts: PlanFacts) -> Iterator[Message]:
        if entries[0].people_per_week > USUAL_SHARE_DOSED_A_WEEK * facts.basis["population"]:
            yield Message("This pace is over 1 in 100 residents a week. Check that it can be kept.")

    @classmethod
    def _people(cls, entries: Sequence[Self], facts: PlanFacts) -> float:
        period = facts.period
        offered = sum(entry.people_per_week * len(period[entry.span(period)]) for entry in entries)
        return min(offered, facts.basis["population"])


def _pace(terms: PurchaseTerms) -> int:
    """People a week."""
    return int(terms.doses_a_week // terms.technique["doses"])

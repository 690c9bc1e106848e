"""Interventions that kill mosquitoes for some weeks, by date or on an alarm."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field

from data.messages import N_
from data.weeks import year_of
from models.arrays import Array
from models.channel import AlertRule
from models.planning.ensemble import band
from models.planning.transmission import Forcing
from models.planning.trigger import StandingOrder
from services.documents.fields import About, Count, Number, Share, Week, Weeks, Whole
from services.planning.delivery import (
    Delivery,
    Intervention,
    about_coverage,
    about_duration,
    about_start,
)
from services.planning.result import RuleRecord
from services.planning.rule import LONGEST_RUN, Rule, follow_rules
from services.planning.setting import Setting

KillRate = Annotated[Number, Field(ge=0, le=10)]


def _intensity(help_text: str) -> About:
    return About(N_("Intensity"), N_("a week"), help_text, slider=(0, 2, 0.01))


class _Campaign(Intervention):
    """A pulse of killing, paid for in its first week. Overlapping pulses multiply survival."""

    weeks: Weeks
    intensity: KillRate
    coverage: Share

    @property
    def standard_campaigns(self) -> float:
        """One price buys the default campaign; else length and strength would come free."""
        fields = type(self).model_fields
        standard: float = fields["weeks"].default * fields["intensity"].default
        return max(1.0, self.weeks * self.intensity / standard) if self.intensity else 0.0

    def kill_rate(self, setting: Setting) -> Array:
        return self.intensity * self.coverage * setting.effect(self.kind)

    @classmethod
    def pulse(
        cls, entries: Sequence[Self], setting: Setting, kill: Array, price: float
    ) -> Delivery:
        outlay = np.zeros(len(setting.weeks))
        for entry in entries:
            span = entry.span(setting.weeks)
            kill[span] += entry.kill_rate(setting)
            covered = entry.coverage * setting.epidemic.population[span.start]
            outlay[span.start] += price * covered * entry.standard_campaigns
        return Delivery(outlay)


class _Spraying(_Campaign):
    weeks: Annotated[Weeks, about_duration(N_("Weeks of spraying in a row."), 26)] = 7
    intensity: Annotated[
        KillRate, _intensity(N_("0.69 kills half the adult mosquitoes each week."))
    ] = 0.69
    coverage: Annotated[Share, about_coverage(N_("Residents whose area is sprayed."))] = 1.0


class Fumigation(_Spraying):
    title = N_("Fumigation")

    kind: Literal["fumigation"]
    start: Annotated[Week, about_start(N_("Epidemiological week in which spraying begins."))]

    @classmethod
    def deliver(cls, entries: Sequence[Self], setting: Setting, forcing: Forcing) -> Delivery:
        return cls.pulse(entries, setting, forcing.adult_kill, setting.assumptions.fumigation_price)


class TriggeredFumigation(_Spraying):
    """A campaign whenever the endemic channel shows an outbreak."""

    title = N_("Fumigation on alarm")
    outlasts_its_weeks = True

    kind: Literal["triggered_fumigation"]
    start: Annotated[Week, about_start(N_("The rule holds from this week on."), main=False)]
    delay: Annotated[
        Whole,
        Field(ge=0, le=26),
        About(
            N_("Delay"),
            N_("weeks"),
            N_("From passing the endemic channel to spraying, reporting delay included."),
            slider=(0, 12, 1),
        ),
    ] = 2
    weeks_above: Annotated[
        Whole,
        Field(ge=1, le=LONGEST_RUN),
        About(
            N_("Alarm after"),
            N_("weeks"),
            N_("In a row above the channel's upper limit."),
            slider=(1, 8, 1),
        ),
    ] = 3
    least_cases: Annotated[
        Count,
        About(N_("With at least"), N_("cases"), N_("In those weeks together."), main=False),
    ] = 5
    campaigns_a_year: Annotated[
        Whole,
        Field(ge=1, le=12),
        About(N_("Campaigns"), N_("a year, at most"), slider=(1, 6, 1), main=False),
    ] = 2

    @classmethod
    def deliver(cls, entries: Sequence[Self], setting: Setting, forcing: Forcing) -> Delivery:
        rules = [entry.rule(setting) for entry in entries]
        watched = follow_rules(rules, min(entry.delay for entry in entries), setting, forcing)
        starts = np.array([rule.order.starts for rule in rules])
        bought = np.tensordot([e.coverage * e.standard_campaigns for e in entries], starts, 1)
        price = setting.assumptions.fumigation_price * setting.epidemic.population
        campaigns = starts.sum(axis=(0, 1))
        record: RuleRecord = {
            "campaigns": band(campaigns),
            "chance_of_spraying": float(np.mean(campaigns > 0)),
            "weekly_chance": np.any([r.order.spraying for r in rules], axis=0).mean(1).tolist(),
            **watched,
        }
        return Delivery(price[:, None] * bought, rule=record)

    def rule(self, setting: Setting) -> Rule:
        order = StandingOrder(
            [year_of(week) for week in setting.weeks],
            setting.epidemic.cases.shape[1],
            first=self.span(setting.weeks).start,
            delay=self.delay,
            weeks=self.weeks,
            a_year=self.campaigns_a_year,
        )
        alarm = AlertRule(outbreak_weeks=self.weeks_above, outbreak_cases=self.least_cases)
        return Rule(alarm, order, self.kill_rate(setting))


class LarvalControl(_Campaign):
    title = N_("Larval control")

    kind: Literal["larval_control"]
    start: Annotated[Week, about_start(N_("First week of larvicide or clean-up days."))]
    weeks: Annotated[Weeks, about_duration(N_("Weeks that the effect is kept up."), 52)] = 8
    intensity: Annotated[
        KillRate, _intensity(N_("0.35 removes 3 in 10 larvae each week (assumption)."))
    ] = 0.35
    coverage: Annotated[Share, about_coverage(N_("Residents whose area is treated."))] = 1.0

    @classmethod
    def deliver(cls, entries: Sequence[Self], setting: Setting, forcing: Forcing) -> Delivery:
        price = setting.assumptions.larval_control_price
        return cls.pulse(entries, setting, forcing.larval_kill, price)

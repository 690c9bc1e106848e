"""Spraying by rule, in place of a date."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field

from data.messages import N_
from data.weeks import year_of
from models.channel import AlertRule
from models.planning.ensemble import band
from models.planning.forcing import Forcing
from models.planning.trigger import StandingOrder
from services.documents.fields import About, Count, Week, Whole
from services.planning.evidence import Evidence
from services.planning.intervention import Delivery, about_start
from services.planning.interventions.fumigation import Fumigation, Spraying
from services.planning.result import RuleRecord
from services.planning.rule import LONGEST_RUN, Rule, follow_rules
from services.planning.setting import Setting
from services.planning.zoning import town_parts


class TriggeredFumigation(Spraying):
    """A campaign whenever the endemic channel shows an outbreak."""

    title = N_("Fumigation on alarm")
    in_place_of = Fumigation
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
    def lay(cls, entries: Sequence[Self], setting: Setting, forcing: Forcing) -> Delivery:
        rules, covered = [], []
        parts = town_parts([entry.zones for entry in entries], setting)
        for position, entry in enumerate(entries):
            people, cases = np.transpose(
                [(p.people_share, p.case_share) if p.reached[position] else (0, 0) for p in parts]
            )
            rules.append(replace(entry.rule(setting), parts=cases if entry.zones else None))
            covered.append(people.sum() if entry.zones else entry.coverage)
        watched = follow_rules(rules, min(entry.delay for entry in entries), setting, forcing)
        starts = np.array([rule.order.starts for rule in rules])
        per_resident = [
            share * entry.standard_campaigns(setting.evidence) * entry.unit_price(setting)
            for share, entry in zip(covered, entries, strict=True)
        ]
        outlay = setting.epidemic.population[:, None] * np.tensordot(per_resident, starts, 1)
        campaigns = starts.sum(axis=(0, 1))
        record: RuleRecord = {
            "campaigns": band(campaigns),
            "chance_of_spraying": float(np.mean(campaigns > 0)),
            "weekly_chance": np.any([r.order.spraying for r in rules], axis=0).mean(1).tolist(),
            **watched,
        }
        return Delivery(outlay, rule=record)

    def rule(self, setting: Setting) -> Rule:
        order = StandingOrder(
            [year_of(week) for week in setting.weeks],
            setting.epidemic.cases.shape[1],
            self.active_span(setting.period),
            delay=self.delay,
            weeks=self.weeks,
            a_year=self.campaigns_a_year,
        )
        alarm = AlertRule(outbreak_weeks=self.weeks_above, outbreak_cases=self.least_cases)
        if not setting.in_field:
            return Rule(alarm, order, self.kill_rate(setting))
        felt = self.coverage * self.reach(self.own_backing, setting)
        return Rule(alarm, order, self.local_kill_rate(setting), felt)

    def own_title(self, evidence: Evidence) -> str:
        return self.title

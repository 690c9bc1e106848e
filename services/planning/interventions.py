"""The interventions. Each class declares its fields, its effect and its cost."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, Self, get_args

import numpy as np
from pydantic import Field

from data.messages import N_
from data.weeks import WEEKS_A_YEAR, parse_week, year_of
from models.channel import AlertRule
from models.planning.effects import transmission_cut, vaccinate
from models.planning.ensemble import band
from models.planning.kernel import Array
from models.planning.transmission import Forcing
from models.planning.trigger import StandingOrder
from services.planning.fields import About, Count, Number, Part, Price, Share, Week, Weeks, Whole
from services.planning.rule import LONGEST_RUN, Rule, follow_rules
from services.planning.setting import Setting

KillRate = Annotated[Number, Field(ge=0, le=10)]
_PERCENT = (0, 100, 1)


def _start(help_text: str, *, main: bool = True) -> About:
    return About(N_("Start"), help=help_text, main=main)


def _duration(help_text: str, longest: int, *, main: bool = True) -> About:
    return About(N_("Duration"), N_("weeks"), help_text, slider=(1, longest, 1), main=main)


def _coverage(help_text: str) -> About:
    return About(N_("Coverage"), "%", help_text, slider=_PERCENT)


def _intensity(help_text: str) -> About:
    return About(N_("Intensity"), N_("a week"), help_text, slider=(0, 2, 0.01))


@dataclass(frozen=True)
class Delivery:
    """What one kind of intervention spends, in dollars a week, and how many doses it gives."""

    outlay: Array
    """(weeks,), or (weeks, members) where it depends on what happens."""
    doses: float = 0
    details: Mapping[str, Any] | None = None
    """Further fields of this kind's part of the result."""


class Intervention(Part):
    title: ClassVar[str]
    presets: ClassVar[Mapping[str, Mapping[str, float]]] = {}
    size_field: ClassVar[str | None] = None
    """The field that counts things, and so grows with the place."""
    outlasts_its_weeks: ClassVar[bool] = False

    kind: str
    start: Week
    weeks: Weeks | None = None

    def span(self, period: range) -> slice:
        """Its weeks, as positions in the period. With no `weeks` it lasts to the end."""
        first = parse_week(self.start) - period.start
        return slice(first, min(first + (self.weeks or len(period)), len(period)))

    def active_span(self, period: range) -> slice:
        """The weeks in which it is in force."""
        span = self.span(period)
        return slice(span.start, len(period)) if self.outlasts_its_weeks else span

    @classmethod
    def deliver(cls, entries: Sequence[Self], setting: Setting, forcing: Forcing) -> Delivery:
        """Lay all of a scenario's entries of this kind on `forcing`."""
        raise NotImplementedError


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
    weeks: Annotated[Weeks, _duration(N_("Weeks of spraying in a row."), 26)] = 7
    intensity: Annotated[
        KillRate, _intensity(N_("0.69 kills half the adult mosquitoes each week."))
    ] = 0.69
    coverage: Annotated[Share, _coverage(N_("Residents whose area is sprayed."))] = 1.0


class Fumigation(_Spraying):
    title = N_("Fumigation")

    kind: Literal["fumigation"]
    start: Annotated[Week, _start(N_("Epidemiological week in which spraying begins."))]

    @classmethod
    def deliver(cls, entries: Sequence[Self], setting: Setting, forcing: Forcing) -> Delivery:
        return cls.pulse(entries, setting, forcing.adult_kill, setting.assumptions.fumigation_price)


class TriggeredFumigation(_Spraying):
    """A campaign whenever the endemic channel shows an outbreak."""

    title = N_("Fumigation on alarm")
    outlasts_its_weeks = True

    kind: Literal["triggered_fumigation"]
    start: Annotated[Week, _start(N_("The rule holds from this week on."), main=False)]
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
        About(N_("Fewest cases"), N_("cases"), N_("In those weeks together."), main=False),
    ] = 5
    campaigns_a_year: Annotated[
        Whole,
        Field(ge=1, le=12),
        About(N_("Campaigns"), N_("a year, at most"), slider=(1, 6, 1), main=False),
    ] = 2

    @classmethod
    def deliver(cls, entries: Sequence[Self], setting: Setting, forcing: Forcing) -> Delivery:
        rules = [entry.rule(setting) for entry in entries]
        blind = follow_rules(rules, min(entry.delay for entry in entries), setting, forcing)
        starts = np.array([rule.order.starts for rule in rules])
        bought = np.tensordot([e.coverage * e.standard_campaigns for e in entries], starts, 1)
        price = setting.assumptions.fumigation_price * setting.epidemic.population
        campaigns = starts.sum(axis=(0, 1))
        details = {
            "campaigns": band(campaigns),
            "chance_of_spraying": float(np.mean(campaigns > 0)),
            "weekly_chance": np.any([r.order.spraying for r in rules], axis=0).mean(1).tolist(),
            "weeks_without_channel": blind,
        }
        return Delivery(price[:, None] * bought, details=details)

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
    start: Annotated[Week, _start(N_("First week of larvicide or clean-up days."))]
    weeks: Annotated[Weeks, _duration(N_("Weeks that the effect is kept up."), 52)] = 8
    intensity: Annotated[
        KillRate, _intensity(N_("0.35 removes 3 in 10 larvae each week (assumption)."))
    ] = 0.35
    coverage: Annotated[Share, _coverage(N_("Residents whose area is treated."))] = 1.0

    @classmethod
    def deliver(cls, entries: Sequence[Self], setting: Setting, forcing: Forcing) -> Delivery:
        price = setting.assumptions.larval_control_price
        return cls.pulse(entries, setting, forcing.larval_kill, price)


class Ovillantas(Intervention):
    title = N_("Ovillantas")
    size_field = "count"

    kind: Literal["ovillantas"]
    start: Annotated[Week, _start(N_("Week in which they are all in place."), main=False)]
    weeks: Annotated[
        Weeks | None, _duration(N_("If empty, to the end of the period."), 260, main=False)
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
    start: Annotated[Week, _start(N_("Week in which vaccination begins."), main=False)]
    weeks: Annotated[Weeks | None, _duration(N_("If empty, to the end of the period."), 260)] = None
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
        About(N_("Efficacy"), "%", N_("Vaccinated people who become immune."), slider=_PERCENT),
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
    start: Annotated[Week, _start(N_("Week in which nets and repellent are handed out."))]
    weeks: Annotated[Weeks | None, _duration(N_("If empty, to the end of the period."), 260)] = None
    coverage: Annotated[Share, _coverage(N_("Residents who use them."))] = 0.1
    efficacy: Annotated[
        Share,
        About(N_("Efficacy"), "%", N_("Bites that a user avoids (assumption)."), slider=_PERCENT),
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
    start: Annotated[Week, _start(N_("Week of the first releases."))]
    weeks: Annotated[
        Weeks, _duration(N_("Weeks until it is established. The effect then lasts."), 156)
    ] = 52
    coverage: Annotated[Share, _coverage(N_("Residents in the release areas."))] = 1.0
    efficacy: Annotated[
        Share,
        About(
            N_("Efficacy"),
            "%",
            N_("Fewer cases under full coverage, as trials measure it."),
            slider=_PERCENT,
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
KINDS: dict[str, type[Intervention]] = {
    get_args(kind.model_fields["kind"].annotation)[0]: kind for kind in get_args(AnyIntervention)
}

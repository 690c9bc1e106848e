"""What a kind of intervention declares. docs/interventions.md tells how to add one.

The defaults here are those of a lasting tool that covers a share of the residents. `Campaign`
and `Counted` change them for short pulses and for things that are counted.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import ClassVar, Self, get_args

import numpy as np
from pydantic import ConfigDict, model_validator

from data.messages import N_, InputError, Message
from data.weeks import parse_week, week_label
from models.arrays import Array
from models.planning.forcing import Effects, Forcing, Lever
from models.planning.mosquitoes import MOSQUITO_LEVERS, Reach, mosquito_cut
from services.documents.fields import About, RawDocument, Week, Weeks
from services.planning.assumptions import Assumed
from services.planning.delivery import Delivery as Delivery
from services.planning.delivery import PartDeliveries, over_the_town
from services.planning.evidence import Evidence, EvidencePart, Grade
from services.planning.plan_facts import PlanFacts, Writer
from services.planning.purchase import PurchaseTerms, rounded_down
from services.planning.setting import Setting
from services.planning.zoning import TownPart, ZoneTexts, town_parts

PERCENT = (0, 100, 1)
UNPROVEN_REACH = Reach(0.05, 0.65, failing=0.25)
"""Of a tool that no study has shown to prevent disease."""


def about_start(help_text: str, *, main: bool = True) -> About:
    return About(N_("Start"), help=help_text, main=main)


def about_duration(help_text: str, longest: int, *, main: bool = True) -> About:
    return About(N_("Duration"), N_("weeks"), help_text, slider=(1, longest, 1), main=main)


def about_coverage(help_text: str) -> About:
    return About(N_("Coverage"), "%", help_text, slider=PERCENT)


@dataclass(frozen=True)
class Preset:
    """Values that a button sets together."""

    label: str
    fields: Mapping[str, float]


@dataclass(frozen=True)
class Backing:
    """What studies say of a tool. The grades are this project's reading, not an official one."""

    grade: Grade
    finding: str
    """One sentence, in English."""
    reach: Reach = UNPROVEN_REACH


@dataclass(frozen=True)
class ToolMethod:
    """One of the ways to apply a kind, as its field `method` names them."""

    label: str
    title: str
    """Of the kind applied in this way."""
    backing: Backing


class Intervention(EvidencePart):
    """An instance is one entry of a document, and its class speaks for all entries of its kind."""

    model_config = ConfigDict(ignored_types=(Assumed,))

    kind: str
    start: Week
    weeks: Weeks | None = None
    zones: ZoneTexts | None = None
    """Comunas, by number or name, in place of `coverage`. What is counted goes to them. It takes
    version 2, and one municipality."""

    position: ClassVar[int] = 500
    """Where it stands in menus and tables, the lowest first."""
    presets: ClassVar[Sequence[Preset]] = ()
    """For the papers' assumptions."""

    @model_validator(mode="after")
    def _one_area(self) -> Self:
        if self.zones and "coverage" in self.model_fields_set:
            raise InputError("Give “zones” or “coverage”, not both.", field="zones")
        return self

    @classmethod
    def kind_name(cls) -> str:
        name: str = get_args(cls.model_fields["kind"].annotation)[0]
        return name

    @classmethod
    def is_complete(cls) -> bool:
        """Whether it names a kind, as a base that several kinds share does not."""
        return cls.model_fields["kind"].annotation is not str

    @classmethod
    def new_entry(cls, week: int, people: float, evidence: Evidence) -> RawDocument:
        """To begin with, in a place of so many people."""
        return {"kind": cls.kind_name(), "start": week_label(week)}

    @classmethod
    def technique_fields(cls, evidence: Evidence) -> list[str]:
        """How it is applied, as opposed to when and how much. A search leaves these alone."""
        chosen = {"kind", "start", "zones", cls.size_field}
        if cls.model_fields["weeks"].default is None:
            chosen.add("weeks")
        return [n for n in cls.model_fields if n not in chosen and cls.belongs_under(n, evidence)]

    def shown_fields(self, evidence: Evidence) -> list[tuple[str, About]]:
        """A field of the other evidence shows only if it was given."""
        return [
            (name, about)
            for name, about in self.fields_under(evidence)
            if self.belongs_under(name, evidence) or name in self.model_fields_set
        ]

    @property
    def is_sized_by_zones(self) -> bool:
        return bool(self.zones) and self.size_field == "coverage"

    # Its evidence

    backing: ClassVar[Backing] = Backing("D", N_("No study on disease is on record here."))
    methods: ClassVar[Mapping[str, ToolMethod]] = {}
    """If it has any, each has its own backing."""
    in_the_papers: ClassVar[bool] = True
    """If not, a search on the papers' assumptions buys it only when asked to."""

    @property
    def method_name(self) -> str | None:
        return getattr(self, "method", None)

    @property
    def own_backing(self) -> Backing:
        return self.backing_of(self.method_name)

    @classmethod
    def backing_of(cls, method: str | None) -> Backing:
        return cls.methods[method].backing if method and cls.methods else cls.backing

    @classmethod
    def best_backing(cls) -> Backing:
        backings = (method.backing for method in cls.methods.values())
        return min(backings, key=lambda backing: backing.grade, default=cls.backing)

    def own_title(self, evidence: Evidence) -> str:
        """With its method, where that tells."""
        told = evidence == "field" or "method" in self.model_fields_set
        return self.methods[self.method_name].title if self.method_name and told else self.title

    @classmethod
    def reach(cls, backing: Backing, setting: Setting) -> Array:
        """By member. A rule works as well as the dated kind does."""
        return setting.drawn(cls.kind_name(), cls.draw_name(), backing.reach.at)

    @classmethod
    def draw_name(cls) -> str:
        return (cls.in_place_of or cls).kind_name()

    # What it does

    acts_on: ClassVar[tuple[Lever, ...]]
    knows_ages: ClassVar[bool] = False
    """If so, a result under field evidence says whose ages it used."""
    outlasts_its_weeks: ClassVar[bool] = False
    in_place_of: ClassVar[type["Intervention"] | None] = None
    """For a rule: the dated kind that it orders on an alarm. It reacts to all other kinds."""

    def span(self, period: range) -> slice:
        """Its weeks, as positions in the period. With no `weeks` it lasts to the end."""
        first = parse_week(self.start) - period.start
        return slice(first, min(first + (self.weeks or len(period)), len(period)))

    def active_span(self, period: range) -> slice:
        """The weeks in which it is in force."""
        span = self.span(period)
        return slice(span.start, len(period)) if self.outlasts_its_weeks else span

    @classmethod
    def strength(cls, setting: Setting) -> Array:
        """Each member's factor on what it does to its levers."""
        return setting.effect(cls.kind_name(), cls.draw_name())

    @classmethod
    def deliver(cls, entries: Sequence[Self], setting: Setting, effects: Effects) -> Delivery:
        """Change `effects`, which has each lever of `acts_on` at rest, for all its entries.

        An entry changes nothing before its start, and costs in proportion to its size.
        """
        raise NotImplementedError

    @classmethod
    def deliver_in_field(
        cls, entries: Sequence[Self], setting: Setting
    ) -> tuple[Delivery, Effects]:
        """Under field evidence, for a kind that studies measured in another way."""
        return cls.on_its_levers(entries, setting)

    @classmethod
    def as_felt(cls, effects: Effects, setting: Setting) -> Effects:
        """Under field evidence, people feel only its `reach` of what it does to mosquitoes."""
        if not setting.in_field:
            return effects
        effects = dict(effects)
        if own := {lever: effects.pop(lever) for lever in MOSQUITO_LEVERS if lever in effects}:
            cut = mosquito_cut(own, setting.epidemic.transmission.mortality)
            felt = 1 - cls.reach(cls.backing, setting) * cut
            effects[Lever.EXPOSURE] = effects.get(Lever.EXPOSURE, 1) * felt
        return effects

    @classmethod
    def by_itself(cls, entries: Sequence[Self], setting: Setting) -> tuple[Delivery, Effects]:
        deliver = cls.deliver_on_zones if any(e.zones for e in entries) else cls.deliver_at_once
        delivery, effects = deliver(entries, setting)
        return delivery, cls.as_felt(effects, setting)

    @classmethod
    def deliver_at_once(cls, entries: Sequence[Self], setting: Setting) -> tuple[Delivery, Effects]:
        """To the town as one population."""
        if setting.weeks != setting.period:
            entries = [entry.bought_in(setting.period) for entry in entries]
        deliver = cls.deliver_in_field if setting.in_field else cls.on_its_levers
        return deliver(entries, setting)

    @classmethod
    def on_its_levers(cls, entries: Sequence[Self], setting: Setting) -> tuple[Delivery, Effects]:
        shape = setting.epidemic.cases.shape
        effects = {lever: np.full(shape, lever.at_rest) for lever in cls.acts_on}
        return cls.deliver(entries, setting, effects), effects

    @classmethod
    def lay(cls, entries: Sequence[Self], setting: Setting, forcing: Forcing) -> Delivery:
        """Add its effects to those of the rest of the plan."""
        delivery, effects = cls.by_itself(entries, setting)
        forcing.add(effects)
        return delivery

    paid_at_once: ClassVar[bool] = False
    """If so, it runs its whole course. Any other kind stops when the period ends."""

    def bought_in(self, period: range) -> Self:
        """What is left of it when only the period's weeks are paid for."""
        weeks = len(period[self.span(period)])
        return self if self.paid_at_once else self.model_copy(update={"weeks": weeks})

    def last_purchase(self, period: range) -> int:
        """As a position in the period."""
        span = self.span(period)
        last: int = span.start if self.paid_at_once else span.stop - 1
        return len(period) - 1 if self.in_place_of else last

    # On chosen comunas

    @classmethod
    def deliver_on_zones(
        cls, entries: Sequence[Self], setting: Setting
    ) -> tuple[Delivery, Effects]:
        parts = town_parts([entry.zones for entry in entries], setting)
        return over_the_town(cls.deliver_by_part(entries, parts, setting), parts)

    @classmethod
    def deliver_by_part(
        cls, entries: Sequence[Self], parts: Sequence[TownPart], setting: Setting
    ) -> PartDeliveries:
        local = [
            entry.townwide(sum(p.people_share for p in parts if p.reached[n]))
            if entry.zones
            else entry
            for n, entry in enumerate(entries)
        ]
        nothing = Delivery(np.zeros(len(setting.weeks)))
        return {
            reached: cls.deliver_at_once(list(compress(local, reached)), setting)
            if any(reached)
            else (nothing, {})
            for reached in {part.reached for part in parts}
        }

    def townwide(self, people_share: float) -> Self:
        """As much a head everywhere as in its comunas, which have this share of the people."""
        return self.model_copy(update={self.size_field: 1.0})

    @classmethod
    def room_for(cls, entries: Sequence[Self], setting: Setting) -> float:
        """The least share of the town's people that could take all of these."""
        return max(entry.size for entry in entries)

    # Its price and other assumptions

    price: ClassVar[Assumed | str]
    """Its unit price: an assumption, or the name of one of its own fields."""
    priced_by: ClassVar[str]
    """What that price buys, in words."""

    @classmethod
    def own_assumptions(cls) -> list[Assumed]:
        """Each class attribute that is an `Assumed` becomes a field of the document's."""
        members = (member for owner in reversed(cls.__mro__) for member in vars(owner).values())
        return [member for member in members if isinstance(member, Assumed)]

    def price_under(self, evidence: Evidence) -> Assumed | str:
        return self.price

    def unit_price(self, setting: Setting) -> float:
        price = self.price_under(setting.evidence)
        return getattr(self, price) if isinstance(price, str) else price.of(setting.assumptions)

    @classmethod
    def doubts(cls, setting: Setting) -> Mapping[str, float | tuple[float, float]]:
        """Assumptions for the tornado, beside its effect and cost: a value to vary, or two ends."""
        return {}

    # Its sizes

    size_field: ClassVar[str] = "coverage"
    smallest_share: ClassVar[float] = 0.02
    """Where a target's curve begins, as a share of the full size."""
    target_position: ClassVar[int | None] = None
    """Where it stands among the targets, if not at its `position`."""

    @classmethod
    def knots(cls, setting: Setting) -> int:
        """At how many sizes a search samples its effects. One will do if they are proportional."""
        return 1

    @property
    def size(self) -> float:
        size: float = getattr(self, self.size_field)
        return size

    @classmethod
    def full_size(cls, setting: Setting) -> float:
        """More than this changes nothing."""
        return 1

    @classmethod
    def round_sizes(cls, setting: Setting) -> list[float]:
        """What a target may ask for, in order, from 0 to the full size."""
        return [0, *(thousandths / 1000 for thousandths in range(1, 1000)), 1]

    @classmethod
    def covering(cls, share: float, setting: Setting) -> Mapping[str, float]:
        """The fields with which it reaches a share of a place, to control a spread."""
        return {cls.size_field: share}

    @classmethod
    def is_paid_by_the_week(cls, setting: Setting) -> bool:
        """If so, a search also tries it for parts of the period."""
        return False

    @classmethod
    def offers(cls, terms: PurchaseTerms) -> Iterator[range]:
        """The stretches of weeks for which a search may buy it, in order of start."""
        yield from terms.stretches() if cls.is_paid_by_the_week(terms.setting) else [terms.weeks]

    @classmethod
    def least_share(cls, terms: PurchaseTerms) -> float:
        """The least that a search may buy, as a share of the most."""
        return 0.05

    @classmethod
    def purchase(cls, weeks: range, share: float, terms: PurchaseTerms) -> list[RawDocument]:
        """The entries that buy a share of the most for some weeks, rounded down."""
        coverage = max(rounded_down(1000 * share) / 1000, cls.least_share(terms))
        return [{**terms.entry(weeks), cls.size_field: coverage}]

    # Its wording, in English

    title: ClassVar[str]
    title_is_a_name: ClassVar[bool] = False
    """If so, it keeps its capital inside a sentence."""
    product: ClassVar[str | None] = None
    """What its technique's fields describe, where one of them is its price."""
    in_a_spread: ClassVar[str]
    """How `covering` applies it."""

    @classmethod
    def size_text(cls, size: float, write: Writer) -> Message:
        return Message("{share} of the residents", share=write.share(size))

    @classmethod
    def summary(cls, entries: Sequence[Self], facts: PlanFacts) -> Message | None:
        """All its entries in a phrase. With None, they are told by their title and size."""
        return None

    @classmethod
    def caveats(cls, entries: Sequence[Self], facts: PlanFacts) -> Iterator[Message]:
        """For the reader of any result that it is part of."""
        yield from ()

    @classmethod
    def amount_warnings(cls, entries: Sequence[Self], facts: PlanFacts) -> Iterator[Message]:
        """Where a budget or a target has chosen its amount."""
        yield from ()

    @classmethod
    def choice_warnings(cls, entries: Sequence[Self], facts: PlanFacts) -> Iterator[Message]:
        """Where a budget has chosen it over other tools."""
        yield from ()

    @classmethod
    def target_total(cls, entries: Sequence[Self], facts: PlanFacts) -> Message | None:
        """What a target's size comes to, where the size alone does not tell."""
        return None

    @classmethod
    def target_warnings(cls, entries: Sequence[Self], facts: PlanFacts) -> Iterator[Message]:
        """Where a target, which knows no limits, has chosen its amount."""
        return cls.amount_warnings(entries, facts)

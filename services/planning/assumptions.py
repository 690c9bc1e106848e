"""Prices and assumptions, each with its source. Money is in US dollars of 2016."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal, Self

from pydantic import Field, create_model, model_validator

from data.messages import N_, InputError
from services.documents.fields import ASSUMED, About, DocumentPart, Number, Price, Share, Whole
from services.surveillance.history import MOST_SET_ASIDE

SANCHEZ = N_("Sánchez 2017")
_PER_CASE = N_("US$ a case")
PER_RESIDENT = N_("US$ a covered resident")
_PER_WEEK = N_("a week")

EFFECTS, PRICES = N_("Transmission and effects"), N_("Prices of interventions")
COST_OF_A_CASE, MONEY = N_("Cost of a case"), N_("Money")
_GROUPS = (EFFECTS, PRICES, COST_OF_A_CASE, MONEY)

OutsideShare = Annotated[Number, Field(ge=0.01, le=1)]
Mortality = Annotated[Number, Field(ge=0.1, le=2)]


def _case_cost(label: str) -> About:
    return About(label, _PER_CASE, source=N_("Sánchez 2017, table 22"), group=COST_OF_A_CASE)


@dataclass(frozen=True, eq=False)
class Assumed:
    """An assumption that one kind of intervention declares."""

    name: str
    annotation: object
    default: float
    about: About

    def of(self, assumptions: "CommonAssumptions") -> float:
        value: float = getattr(assumptions, self.name)
        return value


def assumed_price(name: str, default: float, about: About) -> Assumed:
    return Assumed(name, Price, default, replace(about, group=PRICES))


class CommonAssumptions(DocumentPart):
    """Those of every plan. A field that is None is worked out from the place's data."""

    outside_share_low: Annotated[
        OutsideShare,
        About(
            N_("Infections out of the programme's reach, lowest"),
            "%",
            N_("Caught elsewhere. Results depend on this more than on anything else."),
            ASSUMED,
        ),
    ] = 0.1
    outside_share_high: Annotated[
        OutsideShare,
        About(N_("Infections out of the programme's reach, highest"), "%", source=ASSUMED),
    ] = 0.3
    mosquito_mortality_low: Annotated[
        Mortality, About(N_("Natural mosquito mortality, lowest"), _PER_WEEK, source=ASSUMED)
    ] = 0.35
    mosquito_mortality_high: Annotated[
        Mortality, About(N_("Natural mosquito mortality, highest"), _PER_WEEK, source=ASSUMED)
    ] = 0.65
    effect_spread: Annotated[
        Share, About(N_("Doubt about each intervention's effect, ±"), "%", source=ASSUMED)
    ] = 0.25
    reporting_rate: Annotated[
        Annotated[Number, Field(ge=0.01, le=1)] | None,
        About(
            N_("Infections that get reported"),
            "%",
            N_("If empty: 10%, or more where the place's history demands it."),
            ASSUMED,
        ),
    ] = None
    incomplete_weeks: Annotated[
        Whole,
        Field(ge=0, le=MOST_SET_ASIDE),
        About(
            N_("Incomplete weeks to set aside"),
            help=N_("The last reported weeks, whose cases are still arriving. They are simulated."),
            source=ASSUMED,
        ),
    ] = 0
    severe_share: Annotated[
        Share | None,
        About(
            N_("Cases that are severe"),
            "%",
            N_("If empty: from the place's data, or 2.4% where they do not tell."),
            ASSUMED,
        ),
    ] = None
    urban_area_km2: Annotated[
        Annotated[Number, Field(gt=0, le=1_200_000)] | None,
        About(
            N_("Urban area"),
            "km²",
            N_("If empty: at the density of Bucaramanga's metropolitan area (285 km²)."),
            ASSUMED,
        ),
    ] = None

    medical_cost: Annotated[Price, _case_cost(N_("Medical care, non-severe"))] = 162
    severe_medical_cost: Annotated[Price, _case_cost(N_("Medical care, severe"))] = 940
    non_medical_cost: Annotated[Price, _case_cost(N_("Direct non-medical, non-severe"))] = 28
    severe_non_medical_cost: Annotated[Price, _case_cost(N_("Direct non-medical, severe"))] = 41
    indirect_cost: Annotated[Price, _case_cost(N_("Indirect, non-severe"))] = 170
    severe_indirect_cost: Annotated[Price, _case_cost(N_("Indirect, severe"))] = 206
    prevention_cost: Annotated[Price, _case_cost(N_("Prevention, non-severe"))] = 17
    severe_prevention_cost: Annotated[Price, _case_cost(N_("Prevention, severe"))] = 17
    productivity_cost: Annotated[Price, _case_cost(N_("Lost productivity, non-severe"))] = 92
    severe_productivity_cost: Annotated[Price, _case_cost(N_("Lost productivity, severe"))] = 92

    pesos_per_dollar: Annotated[
        Number,
        Field(ge=100, le=1_000_000),  # 4,200 typed with the wrong mark is 4.2
        About(
            N_("Exchange rate"),
            N_("pesos a dollar"),
            N_("Of 2016, like the prices. Update both for today's pesos."),
            N_("Sánchez 2017, rounded"),
            group=MONEY,
        ),
    ] = 3000
    discount_rate: Annotated[
        Share, About(N_("Yearly discount rate"), "%", source=ASSUMED, group=MONEY)
    ] = 0
    perspective: Annotated[
        Literal["society", "health_system"],
        About(
            N_("Whose costs count"),
            help=N_("The health system pays for medical care and prevention only."),
            source=ASSUMED,
            group=MONEY,
        ),
    ] = "society"

    @model_validator(mode="after")
    def _ranges_rise(self) -> Self:
        for name in ("outside_share", "mosquito_mortality"):
            if getattr(self, f"{name}_low") > getattr(self, f"{name}_high"):
                raise InputError("The lowest value is above the highest.", field=f"{name}_low")
        return self

    @classmethod
    def groups(cls) -> dict[str, dict[str, About]]:
        """The fields under each title. One that names no group is about effects."""
        groups: dict[str, dict[str, About]] = {title: {} for title in _GROUPS}
        for name, about in super().described_fields():
            groups[about.group or EFFECTS][name] = about
        return groups

    @classmethod
    def described_fields(cls) -> Iterator[tuple[str, About]]:
        return (field for group in cls.groups().values() for field in group.items())

    def cost_of_case(self, *, severe: bool) -> float:
        parts = ["medical", "prevention"]
        if self.perspective == "society":
            parts += ["non_medical", "indirect", "productivity"]
        return sum(getattr(self, f"{'severe_' if severe else ''}{part}_cost") for part in parts)


PERSPECTIVES = {"society": N_("All of society"), "health_system": N_("The health system")}


def with_assumptions(declared: Iterable[Assumed]) -> type[CommonAssumptions]:
    """The common assumptions, joined by those that the kinds of intervention declare."""
    fields: dict[str, Any] = {}
    for assumed in dict.fromkeys(declared):
        if assumed.name in fields or assumed.name in CommonAssumptions.model_fields:
            raise TypeError(f"two assumptions are called {assumed.name}")
        fields[assumed.name] = Annotated[assumed.annotation, assumed.about], assumed.default
    about = "Prices and assumptions. One that is null is worked out from the place's data."
    return create_model("Assumptions", __base__=CommonAssumptions, __doc__=about, **fields)

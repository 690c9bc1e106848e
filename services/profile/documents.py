"""Profiles and indicators, as commands and routes give them."""

from typing import NotRequired

import numpy as np
from typing_extensions import TypedDict

from data.case_counts import Quantity
from data.messages import Message
from data.weeks import week_label
from services.profile.doubts import doubts_on
from services.profile.gaps import gap_notes
from services.profile.groups import CaseGroup, Dimension
from services.profile.indicators import IndicatorName, Indicators, InsIndicator
from services.profile.report import SpanReport
from services.profile.tables import Profile, profile
from services.surveillance.denominators import PeopleBasis
from services.surveillance.span import CaseSpan

_SpanEnds = TypedDict("_SpanEnds", {"from": str, "to": str})


class SpanFacts(_SpanEnds):
    """The place and weeks of an answer, and the people that its rates are on."""

    place: str
    weeks_without_data: int
    """They are left out, never taken as 0."""
    denominator: PeopleBasis
    population_years: list[int]
    """The nearest years that have a figure."""
    notes: list[Message]
    """What the data lack."""


class GroupName(TypedDict):
    label: str
    code: NotRequired[str]
    """Of a place, a comuna, an insurer or a provider."""
    ages: NotRequired[list[int]]
    """The first and the last. The oldest group ends at 120."""


class GroupCases(GroupName):
    """The cases of one group."""

    cases: int
    incidence: float | None
    """Per 100,000 people of the group; null without them."""


class CaseProfile(SpanFacts):
    """A span's cases by one dimension. The rows and `unknown` add up to `total`."""

    by: Dimension
    total: int
    rows: list[GroupCases]
    unknown: int
    no_detail: int
    """Those of `unknown` that came without this column."""


class IndicatorValue(TypedDict):
    """One of INS's indicators."""

    numerator: int
    denominator: int
    value: float | None
    """Per 100,000 for `incidence` and `mortality`, else a percentage. Null over 0 cases."""
    meets_target: bool | None
    """Null if it has no target, or rests on a column that cannot be right."""
    flags: list[Message]
    """What is wrong with the columns that it rests on."""


IndicatorValues = dict[IndicatorName, IndicatorValue | None]


class GroupValues(GroupName):
    """The indicators of one group."""

    cases: int
    indicators: IndicatorValues


class DeathsByStatus(TypedDict):
    """Indicators count those that are `confirmed`, and those whose data state no status."""

    confirmed: int
    under_study: int
    unstated: int


class SpanIndicators(SpanFacts):
    """INS's indicators of a span. One that the data cannot give is null."""

    indicators: IndicatorValues
    last_year: IndicatorValues | None
    """Of the same weeks a year before."""
    deaths: DeathsByStatus | None
    by: NotRequired[Dimension]
    rows: NotRequired[list[GroupValues]]
    """The last has the label `unknown` if some cases are in no group."""


def profile_document(span: CaseSpan, by: Dimension, quantity: Quantity = "cases") -> CaseProfile:
    found = profile(span, by, quantity)
    return {
        **_facts(span, _profile_notes(SpanReport(span), found, quantity)),
        "by": by,
        "total": found.known + found.unknown,
        "rows": [
            {**_name(row.group), "cases": row.cases, "incidence": row.incidence}
            for row in found.rows
        ],
        "unknown": found.unknown,
        "no_detail": found.no_detail,
    }


def indicators_document(report: SpanReport, by: Dimension | None) -> SpanIndicators:
    report.span.expect_pages(3 if by else 0)
    before, deaths = report.year_before, report.deaths
    facts = _facts(report.span, gap_notes(report, ["class", "confirmation", "admission"]))
    document: SpanIndicators = {
        **facts,  # type: ignore[typeddict-item]
        "indicators": _values(report.indicators, report),
        "last_year": _values(before.indicators, before) if before else None,
        "deaths": DeathsByStatus(**vars(deaths)) if deaths else None,  # type: ignore[typeddict-item]
    }
    if not by:
        return document
    rows: list[GroupValues] = [
        {
            **_name(row.group or CaseGroup("unknown")),
            "cases": row.cases,
            "indicators": _values(row.indicators, report),
        }
        for row in report.indicators_by(by)
    ]
    return {**document, "by": by, "rows": rows}


def _profile_notes(report: SpanReport, found: Profile, quantity: Quantity) -> list[Message]:
    if quantity == "cases":
        return gap_notes(report, [found.by])
    notes = []
    if unknown := int(np.isnan(getattr(report.span.series, quantity)).sum()):
        notes.append(Message("Weeks with no data, left out: {count}.", count=unknown))
    if found.unknown and not found.rows:
        notes.append(Message("Cases with no such detail: {count}.", count=found.unknown))
    if quantity == "deaths" and report.deaths and (pending := report.deaths.under_study):
        notes.append(Message("These deaths include those under study: {count}.", count=pending))
    return notes


def _facts(span: CaseSpan, notes: list[Message]) -> SpanFacts:
    return {
        "place": ",".join(span.place),
        "from": week_label(span.weeks[0]),
        "to": week_label(span.weeks[-1]),
        "weeks_without_data": span.missing_weeks,
        "denominator": span.denominator.basis,
        "population_years": list(span.denominator.years),
        "notes": notes,
    }


def _name(group: CaseGroup) -> GroupName:
    name: GroupName = {"label": group.label}
    if group.code:
        name["code"] = group.code
    if group.ages:
        name["ages"] = list(group.ages)
    return name


def _values(found: Indicators, report: SpanReport) -> IndicatorValues:
    def value(one: InsIndicator) -> IndicatorValue:
        doubts = doubts_on(one.name, report.doubts)
        return {
            "numerator": one.numerator,
            "denominator": one.denominator,
            "value": one.value,
            "meets_target": None if any(d.spoils for d in doubts) else one.meets_target,
            "flags": [doubt.message for doubt in doubts],
        }

    return {name: value(one) if one else None for name, one in found.items()}

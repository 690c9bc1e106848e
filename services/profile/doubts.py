"""Columns whose values cannot be right, and the figures that rest on them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from data.breakdowns.care import ABSENT, Care
from data.case_counts import PLANES
from data.messages import N_, Message
from data.weeks import split_by_year, weeks_of_year, year_of
from services.profile.groups import NO_DETAIL, grouped
from services.profile.indicators import IndicatorName
from services.surveillance.channel import years_text
from services.surveillance.span import CaseSpan

DoubtedColumn = Literal["class", "admission", "confirmation", "age", "sex"]
COLUMNS_OF: dict[IndicatorName, tuple[DoubtedColumn, ...]] = {
    "confirmed": ("confirmation",),
    "confirmed_warning": ("class", "confirmation"),
    "confirmed_severe": ("confirmation",),
    "admitted_warning": ("class", "admission"),
    "admitted_severe": ("admission",),
}

# Assumed limits, far from what sound years of real files show.
_FEWEST, _NEARLY_ALL, _MANY = 50, 0.95, 0.1
_EVERY_WARNING = N_(
    "In {years}, {percent} % of the cases that are not severe have warning signs. That cannot be "
    "right: the column of class seems to have been filled in by default."
)
_NO_WARNING = N_(
    "In {years}, no case has warning signs. That can hardly be right: check the column of class."
)
_CONTRADICTS = N_(
    "In {years}, {percent} % of the cases were not admitted by pac_hos_, and were by conducta. "
    "The figures follow pac_hos_."
)
_EVERY_ADMITTED = N_(
    "In {years}, {percent} % of the cases are marked as admitted. Either the file has only "
    "admitted cases, or that column is wrong."
)
_NONE_ADMITTED = N_(
    "In {years}, no case is marked as admitted, unless it is severe. That can hardly be right: "
    "check that column."
)
_BLANKS: dict[DoubtedColumn, str] = {
    "class": N_("In {years}, the class is blank or unreadable in {percent} % of the cases."),
    "admission": N_(
        "In {years}, admission is blank or unreadable in {percent} % of the cases, which count "
        "as not admitted."
    ),
    "confirmation": N_(
        "In {years}, confirmation is blank or unreadable in {percent} % of the cases, which count "
        "as not confirmed."
    ),
}
_DISAGREES = N_(
    "Cases of event 210 whose class is severe: {count}. They count as severe here, but not in the "
    "weekly counts. Notify them as event 220."
)
_ONE_GROUP: dict[DoubtedColumn, tuple[str, float]] = {
    "age": (N_("{percent} % of the cases are in one age group. Check the age and its unit."), 0.6),
    "sex": (N_("{percent} % of the cases are of one sex. Check that column."), _NEARLY_ALL),
}


@dataclass(frozen=True)
class ColumnDoubt:
    column: DoubtedColumn
    message: Message
    spoils: bool
    """Whether figures that rest on the column mean nothing, and are not merely unsure."""


def column_doubts(span: CaseSpan, since: int | None = None) -> list[ColumnDoubt]:
    """Each year is judged on all its cases, as a few weeks have too few to tell."""
    years = [
        year for year, _weeks in split_by_year(range(since or span.weeks.start, span.weeks.stop))
    ]
    whole = span.over(range(weeks_of_year(years[0]).start, weeks_of_year(years[-1]).stop))
    found = grouped(whole, None)
    year = np.array([year_of(week) for week in whole.weeks])[found.week - whole.weeks.start]
    mild = found.plane != PLANES["severe"]

    def count(test: Callable[[Care], bool]) -> np.ndarray:
        return np.bincount(year - years[0], found.cases * (mild & found.having(test)), len(years))

    classed = count(lambda care: care.clinical in ("no_warning", "warning"))
    told = count(lambda care: care.admission not in (ABSENT, None))
    admitted = count(lambda care: care.admission == "yes")
    may_need = count(lambda c: c.clinical != "no_warning" and c.admission not in (ABSENT, None))
    kept_out = count(lambda care: care.clinical != "no_warning" and care.admission == "no")
    checks: list[tuple[DoubtedColumn, str, np.ndarray, np.ndarray, float]] = [
        ("class", _EVERY_WARNING, count(lambda c: c.clinical == "warning"), classed, _NEARLY_ALL),
        ("class", _NO_WARNING, count(lambda c: c.clinical == "no_warning"), classed, 1),
        ("admission", _EVERY_ADMITTED, admitted, told, 0.99),
        ("admission", _NONE_ADMITTED, kept_out * (admitted == 0), may_need, 1),
        ("admission", _CONTRADICTS, count(lambda c: c.admission == "no_but_ward"), told, _MANY),
    ]
    for position, (column, text) in enumerate(_BLANKS.items()):
        blank, held = count(_holds(position, None)), count(lambda _c: True)
        held -= count(_holds(position, ABSENT))
        checks.append((column, text, blank * (blank < held), held, _MANY))
    doubts = []
    for column, text, part, total, limit in checks:
        if (bad := (total >= _FEWEST) & (part >= limit * total)).any():
            percent = round(100 * part[bad].sum() / total[bad].sum())
            named = years_text(np.array(years)[bad].tolist())
            spoils = limit >= _NEARLY_ALL
            doubts.append(ColumnDoubt(column, Message(text, years=named, percent=percent), spoils))
    inside = (found.week >= span.weeks.start) & (found.week < span.weeks.stop)
    said = inside & (found.plane == PLANES["dengue"]) & found.having(_holds(0, "severe"))
    if misfiled := int(found.cases[said].sum()):
        doubts.append(ColumnDoubt("class", Message(_DISAGREES, count=misfiled), False))
    return doubts


def person_doubts(span: CaseSpan) -> Iterator[ColumnDoubt]:
    for column, (text, limit) in _ONE_GROUP.items():
        found = grouped(span, column)
        totals = found.totals()[:NO_DETAIL]
        ages = found.groups[int(totals.argmax())].ages or (0, 0)
        if totals.sum() >= _FEWEST and totals.max() >= limit * totals.sum() and np.ptp(ages) < 10:
            percent = round(100 * totals.max() / totals.sum())
            yield ColumnDoubt(column, Message(text, percent=percent), False)


def doubts_on(name: IndicatorName, doubts: list[ColumnDoubt]) -> list[ColumnDoubt]:
    return [doubt for doubt in doubts if doubt.column in COLUMNS_OF.get(name, ())]


def _holds(position: int, value: str | None) -> Callable[[Care], bool]:
    return lambda care: care[position] == value

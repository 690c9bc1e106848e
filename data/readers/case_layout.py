"""Decide how a table holds its cases: a row for each notification, or counts, long or wide."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from data.case_counts import Measure
from data.messages import InputError
from data.places import named
from data.readers import cells
from data.readers.delimited import UnrecognisedError
from data.readers.headings import Heading
from data.readers.place_cells import locate
from data.readers.table import Table, no_known_columns, week_columns, year_columns

EACH_ROW = "rows"
"""The answer, among column names, that each row is one case."""

_MOST_CHOICES = 12
# The roles of their columns have the same names.
_NAMED_MEASURES: tuple[Measure, ...] = ("severe", "deaths")
_CASE_ROLES = ("identity", "adjustment", "case_detail", "onset", "notified_on", "consulted_on")


@dataclass(frozen=True)
class CountColumn:
    """A column of counts, with whatever its heading says of them."""

    heading: Heading
    measure: Measure = "total"
    year: int | None = None
    week: int | None = None
    place: str | None = None


@dataclass(frozen=True)
class CaseLayout:
    year: Heading | None
    week: Heading | None
    dates: Sequence[Heading]
    """In order of preference, for rows with no week."""
    events: Sequence[Heading]
    counts: Sequence[CountColumn] = field(default=())
    """None at all where each row is one case."""
    choice: str = ""


def case_layouts(table: Table) -> list[CaseLayout]:
    """One layout, or one for each column that the user must choose among."""
    weeks_across = week_columns(table.headings)
    across = {column[0] for column in (*weeks_across, *year_columns(table.headings))}
    years = [h for h in table.find("year", cells.year_of_cell) if h not in across]
    weeks = [h for h in table.find("week", _is_week) if h not in across]
    weeks += [h for h in table.find("week_date") if table.share(h, cells.week_of_cell) > 0.5]
    dates, other_dates = _date_columns(table)
    layout = CaseLayout(_plainest(years), _plainest(weeks), dates, _event_columns(table))
    if weeks_across and not weeks:
        counts = [CountColumn(heading, year=y, week=w) for heading, y, w in weeks_across]
        return [replace(layout, dates=(), counts=counts)]
    layouts = [layout]
    if not weeks and not dates:
        if not other_dates:
            raise _no_weeks(table)
        layouts = [replace(layout, dates=[h], choice=h.label) for h in other_dates]
    if not weeks and _is_monthly(table, layouts[0].dates[0]):
        raise _no_weeks(table, monthly=True)
    readings = [
        replace(each, counts=counts, choice=choice or each.choice)
        for each in layouts
        for choice, counts in _count_choices(table, each).items()
    ]
    return readings[:_MOST_CHOICES]


def _is_week(cell: str) -> bool:
    return bool(cells.week_of_cell(cell) or cells.day_of_cell(cell))


def _plainest(headings: list[Heading]) -> Heading | None:
    """`semana` before `semana_inicio`, and that before `semana_notificacion`."""
    return min(headings, key=lambda h: ("notified" in h.concepts, len(h.concepts)), default=None)


def _date_columns(table: Table) -> tuple[list[Heading], list[Heading]]:
    """The columns known to date a case, best first, and others that merely hold dates."""
    roles = ("onset", "week_date", "date", "notified_on", "consulted_on")
    found = [table.find(role, cells.day_of_cell) for role in roles]
    found = [[h for h in group if table.share(h, cells.day_of_cell) > 0.3] for group in found]
    if len(found[2]) > 1 and not found[0]:
        return [], found[2]
    others = [
        heading
        for heading in table.headings
        if heading.role is None
        and "unwanted" not in heading.concepts
        and table.share(heading, lambda cell: not cells.is_number(cell) and cells.day_of_cell(cell))
        > 0.8
    ]
    return [group[0] for group in found if group], others


def _event_columns(table: Table) -> list[Heading]:
    def names_dengue(cell: str) -> bool:
        return cells.event_of_cell(cell) not in (None, "other")

    found = [heading for heading in table.find("event", names_dengue) if table.values(heading)]
    if found:  # codes before names
        return sorted(found, key=lambda heading: -table.share(heading, cells.is_number))
    unnamed = [h for h in table.headings if h.role is None or not h.exact]
    return [h for h in unnamed if table.share(h, lambda c: "dengue" in c.lower()) > 0.2][:1]


def _count_choices(table: Table, layout: CaseLayout) -> dict[str, list[CountColumn]]:
    about_cases = any(table.find(role) for role in _CASE_ROLES)
    counted = [
        h for h in table.find("count", cells.is_number) if table.share(h, cells.is_number) > 0.3
    ]
    if table.find("identity") or (about_cases and not counted and _has_case_details(table)):
        return {"": []}
    if not layout.year and not layout.dates and (years := year_columns(table.headings)):
        return {"": _years_across(years)}
    parts = {role: table.find(role, cells.is_number) for role in ("mild", "severe", "deaths")}
    others = [CountColumn(parts[role][0], role) for role in _NAMED_MEASURES if parts[role]] * (
        not layout.events
    )
    totals = counted or table.find("count") or table.find("total", cells.is_number)
    if parts["mild"] and not totals:
        return {"": [*(CountColumn(heading, "dengue") for heading in parts["mild"]), *others]}
    if len(totals) > 1:
        totals = [h for h in totals if "total" in h.concepts and others] or totals
    if totals:
        return {
            _name(heading, totals): [CountColumn(heading, _measure(heading, parts)), *others]
            for heading in totals
        }
    if others:
        return {"": others}
    return _unnamed_counts(table, layout, about_cases=about_cases)


def _has_case_details(table: Table) -> bool:
    return any(table.find(role) for role in ("adjustment", "case_detail")) and not any(
        heading.concepts == {"total"} for heading in table.headings
    )


def _measure(heading: Heading, parts: dict[str, list[Heading]]) -> Measure:
    """Beside a column of severe cases, one headed `dengue` is event 210 and not the total."""
    is_event = "dengue" in heading.concepts and "total" not in heading.concepts
    return "dengue" if is_event and parts["severe"] and not parts["mild"] else "total"


def _name(heading: Heading, rivals: Sequence[Heading]) -> str:
    repeated = sum(other.label == heading.label for other in rivals) > 1
    return f"{heading.label} #{heading.index + 1}" if repeated else heading.label


def _years_across(years: list[tuple[Heading, int]]) -> list[CountColumn]:
    columns = [
        CountColumn(h, next((m for m in _NAMED_MEASURES if m == h.role), "total"), year)
        for h, year in years
        if h.role not in ("population", "rain")
    ]
    if len({(column.measure, column.year) for column in columns}) < len(columns):
        raise InputError("Two columns have the same year. Keep one for each year.")
    return columns


def _unnamed_counts(
    table: Table, layout: CaseLayout, *, about_cases: bool
) -> dict[str, list[CountColumn]]:
    """No heading says "cases": the columns may be places, or the user must tell."""
    used = {layout.year, layout.week, *layout.dates, *layout.events}
    spare = [h for h in table.headings if h not in used and h.label]
    towns = [h for h in spare if named(h.label) or (h.label.isdecimal() and len(h.label) in (4, 5))]
    towns = [h for h in towns if table.share(h, cells.is_number) > 0.5]
    if towns and not about_cases:
        places = [locate([("place", heading.label)], totals=True).place for heading in towns]
        return {"": [CountColumn(h, place=place) for h, place in zip(towns, places, strict=True)]}
    numeric = [
        heading
        for heading in spare
        if (heading.role in (None, "value") or not heading.exact)
        and "unwanted" not in heading.concepts
        and table.share(heading, cells.is_number) > 0.8
    ]
    keys = [tuple(row[h.index :][:1] for h in used if h) for row in table.sample if any(row)]
    repeats = any(keys.count(key) > 1 for key in keys)
    if about_cases and (repeats or not numeric):
        return {"": []}
    if not numeric and (layout.dates or layout.events or repeats):
        return {"": []}
    if not numeric:
        raise InputError("No column of weekly cases was found. Head it “casos”.")
    choices = {_name(h, numeric): [CountColumn(h)] for h in numeric[: _MOST_CHOICES - 1]}
    return {**choices, EACH_ROW: []}


def _is_monthly(table: Table, column: Heading) -> bool:
    """Whether dated counts stand for whole months, which would pass for one heavy week each."""
    if not table.find("count") and not table.find("total"):
        return False
    days = [day for value in table.values(column) if (day := cells.day_of_cell(value))]
    for readings in zip(*days, strict=True):
        if all(readings) and len(ordered := sorted(set(readings))) > 3:
            same_day = len({day.day for day in ordered}) == 1 or ordered[0].day > 27
            if same_day and all(28 <= (b - a).days <= 31 for a, b in pairwise(ordered)):
                return True
    return False


def _no_weeks(table: Table, *, monthly: bool = False) -> InputError:
    if monthly or (table.find("count") and (table.find("month") or table.find("quarter"))):
        return UnrecognisedError("These cases are by month or quarter. Zancudo needs them by week.")
    return no_known_columns()

"""Look up places and their reported cases."""

from collections.abc import Sequence

from typing_extensions import TypedDict

from data.messages import InputError, Message
from data.places import (
    BUCARAMANGA_AREA,
    all_places,
    districts_left_out,
    parse_places,
    with_districts,
)
from data.snapshot import current_snapshot
from data.weeks import parse_week, year_and_number
from services.spreadsheets import plain_csv

_NAMES_SHOWN = 3


class PlaceFacts(TypedDict):
    """A place, or several joined by commas."""

    code: str
    name: str
    population: dict[str, int]
    """By year, for the years in which every municipality has a figure."""
    population_at_risk: dict[str, int]
    """Those who live where dengue is transmitted. Likewise by year; empty until it is imported."""


class ReportedWeek(TypedDict):
    """One week's counts. Unknown is null, never 0."""

    year: int
    week: int
    cases: int | None
    severe: int | None
    deaths: int | None


class ReportedWeeks(TypedDict):
    """A place's reported cases."""

    weeks: list[ReportedWeek]


def territory_name(codes: Sequence[str]) -> Message:
    if tuple(codes) == BUCARAMANGA_AREA:
        return Message("Bucaramanga metropolitan area")
    if districts := districts_left_out(codes):
        whole, names = with_districts(codes), [all_places()[code].name for code in districts]
        return Message("{place} without {names}", place=territory_name(whole), names=names)
    places = [all_places()[code] for code in codes]
    if len(places) == 1:
        return Message("{names}", names=places[0].full_name)
    names = [place.name for place in places]
    if len(names) <= _NAMES_SHOWN:
        return Message("{names}", names=names)
    return Message("{names} and {count} more", names=names[:2], count=len(names) - 2)


def no_cases_error(codes: Sequence[str], field: str) -> InputError:
    return InputError(
        "There are no reported cases for {place}. Load its data first.",
        field=field,
        place=territory_name(codes),
    )


def describe_place(place: str) -> PlaceFacts:
    codes = parse_places(place)
    snapshot = current_snapshot()
    total, at_risk = (
        {str(year): people for year, people in population.known_years(codes).items()}
        for population in (snapshot.population, snapshot.population_at_risk)
    )
    return {
        "code": ",".join(codes),
        "name": ", ".join(all_places()[code].name for code in codes),
        "population": total,
        "population_at_risk": at_risk,
    }


def weekly_cases(place: str, first: str | None = None, last: str | None = None) -> ReportedWeeks:
    """An end left open is where the place's data end."""
    codes, grid = parse_places(place), current_snapshot().grid
    known = grid.series(codes).weeks
    start = parse_week(first, "from") if first else known.start
    stop = parse_week(last, "to") + 1 if last else known.stop
    if first and last and stop <= start:
        raise InputError("The last week comes before the first.", field="to")
    if not known and not (first and last):
        return {"weeks": []}
    weeks: list[ReportedWeek] = []
    for week, (cases, severe, deaths) in grid.series(codes, range(start, stop)).by_week():
        year, number = year_and_number(week)
        weeks.append(
            ReportedWeek(year=year, week=number, cases=cases, severe=severe, deaths=deaths)
        )
    return {"weeks": weeks}


def cases_csv(reported: ReportedWeeks) -> str:
    columns = list(ReportedWeek.__annotations__)
    return plain_csv([columns, *(list(week.values()) for week in reported["weeks"])])

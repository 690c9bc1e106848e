"""The endemic channel of a place, or of many municipalities at once."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from data.messages import InputError, Message
from data.places import parse_places
from data.snapshot import Snapshot, current_snapshot
from data.weeks import week_at, weeks_of_year, year_of
from models.channel import LEAST_YEARS, METHODS, ZONES, Limits, channel_limits
from services.history import cases_during
from services.surveillance import territory_name

Array = NDArray[np.float64]

DEFAULT_YEARS, ADVISED_YEARS = 7, 5
CHANNEL_COLUMNS = ("week", "cases", "lower", "centre", "upper", "zone")
_YEARS = re.compile(r"\s*(\d{4})\s*(?:[-–]\s*(\d{4})\s*)?", re.ASCII)


@dataclass(frozen=True)
class ChannelChoice:
    method: str = METHODS[0]
    baseline: tuple[int, ...] | None = None
    """None stands for the seven years before each year."""

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(
                "“{name}” is not a method of the channel. Use one of: {methods}.",
                field="method",
                name=self.method,
                methods=METHODS,
            )

    def years_for(self, year: int) -> tuple[int, ...]:
        """A year is never part of its own baseline."""
        years = range(year - DEFAULT_YEARS, year) if self.baseline is None else self.baseline
        return tuple(other for other in years if other != year)


DEFAULT_CHOICE = ChannelChoice()


@dataclass(frozen=True)
class Channel:
    """One year of one place."""

    codes: tuple[str, ...]
    year: int
    choice: ChannelChoice
    years: tuple[int, ...]
    """The baseline years that have data."""
    cases: Array
    limits: Limits

    @property
    def shortfall(self) -> Message | None:
        """Why there is no channel, if there is none."""
        if not np.isnan(self.limits.upper).all():
            return None
        return Message(
            "The channel needs the same week of at least {least} years, and {place} has data for "
            "{count} of the baseline years ({years}). Load earlier years, or choose others.",
            least=LEAST_YEARS,
            place=territory_name(self.codes),
            count=len(self.years),
            years=years_text(self.choice.years_for(self.year)) or "—",
        )

    def rows(self) -> list[list[Any]]:
        """`CHANNEL_COLUMNS`; None is unknown."""
        limits = self.limits
        figures = np.round([limits.lower, limits.centre, limits.upper], 4).T.tolist()
        weeks = zip(self.cases.tolist(), figures, limits.zones(self.cases), strict=True)
        return [
            [
                number,
                None if np.isnan(cases) else int(cases),
                *(None if np.isnan(limit) else limit for limit in three),
                ZONES[zone] if zone >= 0 else None,
            ]
            for number, (cases, three, zone) in enumerate(weeks, 1)
        ]

    def document(self) -> dict[str, Any]:
        return {
            "place": ",".join(self.codes),
            "year": self.year,
            "method": self.choice.method,
            "baseline": list(self.years),
            "weeks": [dict(zip(CHANNEL_COLUMNS, row, strict=True)) for row in self.rows()],
        }


def requested_channel(place: str, year: int, baseline: str | None, method: str) -> Channel:
    """Too little history is refused, with its explanation."""
    week_at(year, 1, "year")
    choice = ChannelChoice(method, parse_years(baseline) if baseline else None)
    channel = yearly_channel(current_snapshot(), parse_places(place), year, choice)
    if reason := channel.shortfall:
        raise InputError(reason.template, field="baseline", **reason.params)
    return channel


def yearly_channel(
    snapshot: Snapshot,
    codes: tuple[str, ...],
    year: int,
    choice: ChannelChoice = DEFAULT_CHOICE,
    as_of: int | None = None,
) -> Channel:
    def cases(of_year: int) -> Array:
        return cases_during(snapshot, codes, weeks_of_year(of_year), as_of)

    years = tuple(other for other in choice.years_for(year) if not np.isnan(cases(other)).all())
    limits = weekly_limits(snapshot, codes, weeks_of_year(year), choice, as_of)
    return Channel(codes, year, choice, years, cases(year), limits)


def weekly_limits(
    snapshot: Snapshot,
    codes: tuple[str, ...],
    weeks: range,
    choice: ChannelChoice = DEFAULT_CHOICE,
    as_of: int | None = None,
) -> Limits:
    """For any span of weeks. By default each year's limits come from the years before it."""
    return limits_from(
        weeks,
        choice,
        lambda span: cases_during(snapshot, codes, span, as_of),
        lambda year: np.array([snapshot.population.total(codes, year)]),
    )


def municipal_limits(
    snapshot: Snapshot, members: Sequence[str], weeks: range, choice: ChannelChoice, as_of: int
) -> Limits:
    """As `weekly_limits`, with a row for each municipality."""

    def cases_in(span: range) -> Array:
        cases = snapshot.grid.by_place(members, span).cases
        cases[:, max(as_of + 1 - span.start, 0) :] = np.nan
        return cases

    return limits_from(
        weeks, choice, cases_in, lambda year: snapshot.population.by_place(members, year)[:, None]
    )


def parse_years(text: str, field: str = "baseline") -> tuple[int, ...]:
    """Years and spans of years, joined by commas: 2012-2015,2017."""
    years: set[int] = set()
    for part in text.split(","):
        match = _YEARS.fullmatch(part)
        first, last = (int(match[1]), int(match[2] or match[1])) if match else (1, 0)
        if last < first:
            raise InputError(
                "“{text}” is not a list of years. Write it as 2012-2018 or 2012-2015,2017.",
                field=field,
                text=text,
            )
        for year in first, last:
            week_at(year, 1, field)
        years.update(range(first, last + 1))
    return tuple(sorted(years))


def years_text(years: Sequence[int], comma: str = ", ") -> str:
    """What `parse_years` reads."""
    firsts = [year for year in years if year - 1 not in years]
    lasts = [year for year in years if year + 1 not in years]
    return comma.join(f"{a}-{b}" if a < b else str(a) for a, b in zip(firsts, lasts, strict=True))


def limits_from(
    weeks: range,
    choice: ChannelChoice,
    cases_in: Callable[[range], Array],
    people_in: Callable[[int], Array],
) -> Limits:
    """From any source of cases by span of weeks, and of people by year."""
    parts = []
    for year in range(year_of(weeks[0]), year_of(weeks[-1]) + 1):
        whole, baseline = weeks_of_year(year), choice.years_for(year)
        people = np.maximum([people_in(other) for other in (year, *baseline)], 1)
        cases = np.empty((*people[1:].shape[:-1], 53))
        for row, other in zip(cases, baseline, strict=True):
            counts = cases_in(weeks_of_year(other))
            row[..., :52] = counts[..., :52]
            # Few years have a week 53, so week 52 stands in for it.
            row[..., 52] = np.where(np.isnan(counts[..., -1]), counts[..., 51], counts[..., -1])
        kept = slice(max(weeks.start - whole.start, 0), min(weeks.stop, whole.stop) - whole.start)
        limits = channel_limits(cases[..., kept], people[1:], people[0], choice.method)
        parts.append([limits.lower, limits.centre, limits.upper])
    return Limits(*np.concatenate(parts, axis=-1))

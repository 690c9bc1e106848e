"""How a place stands in one week."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from data.weeks import weeks_of_year, year_and_number, year_of
from models.arrays import Array
from models.channel import PER, ZONES, Alerts, ChannelLimits, Level, alerts
from models.planning.ensemble import Band
from models.reproduction import Reproduction, reproduction_number
from services.situation.question import SituationQuestion
from services.surveillance.channel import Channel, weekly_limits, yearly_channel
from services.surveillance.history import cases_during

RUN_WEEKS = 53  # how far back a run above a limit is followed
_RT_WEEKS, _RT_RUN_UP = 52, 32
_LIKELY = 0.41  # a normal law's third quartile, over its 95th percentile

Trend = Literal["rising", "probably_rising", "unclear", "probably_falling", "falling"]


@dataclass(frozen=True)
class Total:
    """A sum over the known weeks of a span; NaN if none is known."""

    value: float
    missing_weeks: int

    @classmethod
    def of(cls, counts: Array) -> "Total":
        missing = int(np.isnan(counts).sum())
        return cls(float(np.nansum(counts)) if missing < len(counts) else np.nan, missing)

    def per_people(self, people: float) -> "Total":
        return Total(self.value * PER / people if people else np.nan, self.missing_weeks)


@dataclass(frozen=True)
class Totals:
    """One week, and its year up to that week."""

    week: Total
    cases: Total
    incidence: Total
    severe: Total
    deaths: Total


@dataclass(frozen=True)
class Status:
    level: Level
    level_before: Level
    above_centre: int
    above_upper: int
    """Weeks in a row, up to `RUN_WEEKS`."""
    cases: float
    """As reported. The level and the runs stand on `Nowcast.firm`."""
    expected: Band
    centre: float
    upper: float
    zone: str | None
    chance_above_upper: float
    channel: Channel
    """Of the assessed week's year, with the cases up to the week asked about."""
    this_year: Totals
    last_year: Totals
    population_year: int
    """The nearest to the assessed one that has a figure."""
    set_aside_above_upper: bool
    rests_on_abrupt_fall: bool
    rt_weeks: range
    rt: Reproduction

    @property
    def in_doubt(self) -> bool:
        """Whether an alert or an outbreak seems to end only because a week is incomplete."""
        return self.rests_on_abrupt_fall and Level.UNKNOWN < self.level < self.level_before

    @property
    def is_open(self) -> bool:
        """Whether the week may well end with more cases than it has."""
        return self.expected["high"] > self.cases

    @property
    def trend(self) -> Trend | None:
        """Of transmission, by Rt: plainly if 19 times in 20, and probably if 3 times in 4."""
        low, median, high = np.log([self.rt.low[-1], self.rt.median[-1], self.rt.high[-1]])
        if np.isnan(median):
            return None
        if low > 0 or high < 0:
            return "rising" if low > 0 else "falling"
        if median > _LIKELY * (median - low):
            return "probably_rising"
        return "probably_falling" if -median > _LIKELY * (high - median) else "unclear"


def status(question: SituationQuestion) -> Status:
    snapshot, codes, week = question.snapshot, question.codes, question.assessed
    cases, limits, raised = _runs(question)
    latest, now = question.nowcast, RUN_WEEKS - 1
    zone = limits.zones(np.full(len(cases), latest.median[-1]))[now]
    rt_weeks = range(week + 1 - _RT_WEEKS, week + 1)
    this_year, last_year = years_to_date(week)
    year, counted = year_of(week), snapshot.population.known_years(codes)
    return Status(
        Level(raised.level[now]),
        Level(raised.level[now - 1]),
        int(raised.above_centre[now]),
        int(raised.above_upper[now]),
        float(latest.reported[-1]),
        latest.band_of(week),
        float(limits.centre[now]),
        float(limits.upper[now]),
        ZONES[zone] if zone >= 0 else None,
        float(latest.chance_above(np.full(len(latest.weeks), limits.upper[now]))[-1]),
        yearly_channel(snapshot, codes, year, question.choice, question.week),
        _totals(question, this_year),
        _totals(question, last_year),
        min(counted, key=lambda other: abs(other - year - 0.1), default=year),
        bool((cases > limits.upper)[RUN_WEEKS:].any()),
        question.rests_on_abrupt_fall,
        rt_weeks,
        rt_during(question, rt_weeks),
    )


def alert_level(question: SituationQuestion) -> Level:
    """`Status.level`, without the rest."""
    return Level(_runs(question)[-1].level[RUN_WEEKS - 1])


def _runs(question: SituationQuestion) -> tuple[Array, ChannelLimits, Alerts]:
    """Firm cases, limits and alerts of the `RUN_WEEKS`, and of those set aside after them."""
    snapshot, codes, week = question.snapshot, question.codes, question.assessed
    span = range(week + 1 - RUN_WEEKS, question.week + 1)
    latest = question.nowcast
    cases = latest.laid_over(cases_during(snapshot, codes, span), span, latest.firm)
    limits = weekly_limits(snapshot, codes, span, question.choice, week)
    return cases, limits, alerts(cases, limits, question.rule)


def rt_during(question: SituationQuestion, weeks: range) -> Reproduction:
    span = range(weeks.start - _RT_RUN_UP, weeks.stop)
    reported, latest = cases_during(question.snapshot, question.codes, span), question.nowcast
    doubt = latest.laid_over(np.zeros(len(span)), span, latest.missing.variance)
    rt = reproduction_number(latest.laid_over(reported, span, latest.mean), doubt)
    return Reproduction(rt.low[_RT_RUN_UP:], rt.median[_RT_RUN_UP:], rt.high[_RT_RUN_UP:])


def years_to_date(week: int) -> tuple[range, range]:
    """The week's year up to it, and the same weeks of the year before."""
    year, number = year_and_number(week)
    return weeks_of_year(year)[:number], weeks_of_year(year - 1)[:number]


def _totals(question: SituationQuestion, weeks: range) -> Totals:
    series = question.snapshot.grid.series(question.codes, weeks)
    people = question.snapshot.population.total(question.codes, year_of(weeks[0]))
    cases = Total.of(series.cases)
    return Totals(
        Total.of(series.cases[-1:]),
        cases,
        cases.per_people(people),
        Total.of(series.severe),
        Total.of(series.deaths),
    )

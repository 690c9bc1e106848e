"""A town's zones in one span, those with most recent cases first."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from data.case_grid import Counts
from data.weeks import year_of
from data.zones import ZoneLevel
from models.channel import PER
from models.weekly_rules import PERIOD_WEEKS, PeriodTrend, may_be_chance, period_trend
from services.nowcast.estimate import nowcast
from services.surveillance.span import CaseSpan
from services.zones.counts import MOST_UNPLACED, NO_COLUMN, NO_ZONE, zoned_cases
from services.zones.shares import town_of
from services.zones.zone import Zone

ZoneOrder = Literal["cases", "rate", "change"]


@dataclass(frozen=True, eq=False)
class ZoneStanding:
    zone: Zone | None
    """None for the cases with no zone."""
    weekly: Counts
    """In the span. NaN where the week is unknown, or none of its cases has this detail."""
    recent: float
    """The cases of the span's last four weeks."""
    before: float
    """Those of the four before, which may lie outside it."""
    expected: float
    """`recent`, raised by the share of the town's cases that are still to be notified."""
    people: int | None
    is_whole: bool
    """Whether nearly all the span's cases came with this detail, and its name is settled."""

    @property
    def cases(self) -> int:
        return int(np.nansum(self.weekly))

    @property
    def known_cases(self) -> float:
        """NaN, and not 0, if none of its weeks is known."""
        return np.nan if np.isnan(self.weekly).all() else self.cases

    @property
    def recent_rate(self) -> float:
        return PER * self.recent / self.people if self.people else np.nan

    @property
    def rate(self) -> float:
        return PER * self.known_cases / self.people if self.people and self.is_whole else np.nan

    @property
    def trend(self) -> PeriodTrend | None:
        """`stable` too where chance may explain the change."""
        trend = period_trend(self.before, self.expected)
        return "stable" if trend and may_be_chance(self.before, round(self.expected)) else trend


@dataclass(frozen=True)
class ZoneRanking:
    span: CaseSpan
    town: str
    level: ZoneLevel
    standings: list[ZoneStanding]
    without_zone: ZoneStanding
    """With those that came without this detail, so that all add up to the town's cases."""

    @property
    def is_open(self) -> bool:
        return any(one.expected > one.recent for one in self.standings)

    def ordered(self, by: ZoneOrder) -> "ZoneRanking":
        """A change is in cases, as from 1 to 3 is no worse than from 20 to 40."""
        keys: dict[ZoneOrder, Callable[[ZoneStanding], float]] = {
            "cases": lambda one: one.recent,
            "rate": lambda one: one.recent_rate,
            "change": lambda one: one.expected - one.before,
        }
        standings = sorted(self.standings, key=lambda o: np.nan_to_num(-keys[by](o), nan=np.inf))
        return replace(self, standings=standings)


def zone_ranking(span: CaseSpan, level: ZoneLevel) -> ZoneRanking | None:
    """None unless the place is one municipality, and some case of the span names such a zone."""
    if not (town := town_of(span.codes)):
        return None
    stop = span.weeks.stop
    weeks = range(min(span.weeks.start, stop - 2 * PERIOD_WEEKS), stop)
    found = zoned_cases(span.snapshot, town, level, weeks)
    table = found.weekly(weeks) + 0 * span.snapshot.grid.series([town], weeks).cases
    if not np.nansum(table[:NO_COLUMN, -len(span.weeks) :]):
        return None
    is_untold = (table[NO_COLUMN] > 0) & (table[NO_COLUMN] == table.sum(axis=0))
    table[:NO_COLUMN, is_untold] = np.nan
    # Its cases may be there under another name, so it is not known to have none.
    table[:NO_COLUMN][[zone in found.unsettled and not zone.cases for zone in found.zones]] = np.nan
    untold = np.nansum(table[NO_COLUMN, -len(span.weeks) :])
    latest = nowcast(span.snapshot, (town,), stop - 1)
    reported, median = (each[-PERIOD_WEEKS:].sum() for each in (latest.reported, latest.median))
    to_come = median / reported if reported > 0 else 1

    def standing(zone: Zone | None, cases: Counts) -> ZoneStanding:
        before, recent = cases[-2 * PERIOD_WEEKS :].reshape(2, -1).sum(axis=1).tolist()
        people = zone.people_in(year_of(stop - 1)) if zone else None
        weekly = cases[-len(span.weeks) :]
        is_whole = untold <= MOST_UNPLACED * span.cases and zone not in found.unsettled
        return ZoneStanding(zone, weekly, recent, before, recent * to_come, people, bool(is_whole))

    standings = [
        one
        for zone, cases in zip(found.zones, table, strict=False)
        if (one := standing(zone, cases)).cases
        or one.before > 0
        or level == "comuna"
        or zone.outline
    ]
    standings.sort(key=lambda one: (-np.nan_to_num(one.recent), -one.cases))
    return ZoneRanking(
        span, town, level, standings, standing(None, table[NO_COLUMN] + table[NO_ZONE])
    )

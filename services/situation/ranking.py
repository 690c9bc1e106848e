"""Every municipality of a region in one week, the most worrying first."""

from dataclasses import dataclass

import numpy as np

from data.places import municipalities
from data.snapshot import Snapshot
from data.weeks import year_of
from models.channel import PER, AlertRule, Level, alerts
from services.situation.question import SituationQuestion
from services.situation.status import RUN_WEEKS, years_to_date
from services.snapshot_cache import per_snapshot
from services.surveillance.channel import ChannelChoice, municipal_limits, with_old_channel

RECENT_WEEKS = 4


@dataclass(frozen=True)
class Standing:
    """A figure is NaN unless all its weeks are known."""

    code: str
    level: Level
    old_channel: bool
    cases: float
    upper: float
    recent_cases: float
    recent_incidence: float
    year_cases: float
    year_incidence: float
    last_year_cases: float


def ranking(question: SituationQuestion, region: str) -> tuple[Standing, ...]:
    """By alert level, then by recent cases."""
    return _ranking(question.snapshot, region, question.assessed, question.choice, question.rule)


@per_snapshot(32)
def _ranking(
    snapshot: Snapshot, region: str, week: int, choice: ChannelChoice, rule: AlertRule
) -> tuple[Standing, ...]:
    members, span = municipalities(region), range(week + 1 - RUN_WEEKS, week + 1)
    cases = snapshot.grid.by_place(members, span).cases
    limits = municipal_limits(snapshot, members, span, choice, week)
    levels = alerts(cases, limits, rule).level[:, -1]
    people = snapshot.population.by_place(members, year_of(week))
    to_rate = PER / np.where(people > 0, people, np.nan)
    recent = cases[:, -RECENT_WEEKS:].sum(axis=1)
    year, last_year = (
        snapshot.grid.by_place(members, weeks).cases.sum(axis=1) for weeks in years_to_date(week)
    )
    figures = np.column_stack(
        [
            cases[:, -1],
            limits.upper[:, -1],
            recent,
            recent * to_rate,
            year,
            year * to_rate,
            last_year,
        ]
    ).tolist()
    old = with_old_channel(snapshot, members, choice, week) & (levels != Level.UNKNOWN)
    order = np.lexsort([-year, -cases[:, -1], -recent, -levels])
    return tuple(Standing(members[n], Level(levels[n]), bool(old[n]), *figures[n]) for n in order)

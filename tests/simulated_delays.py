"""Simulated epidemics whose cases are notified with known delays, and their files at any day."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from data.weeks import date_of_day, saturday_of, year_and_number


class Case(NamedTuple):
    place: str
    week: int
    notified: int
    """The number of the day."""


def epidemic(place, first_week, levels, mean_days=5.0, seed=1):
    """Poisson cases around each week's level. `mean_days` is one delay, or one for each week."""
    random, cases = np.random.default_rng([seed, int(place)]), []
    for n, mean in enumerate(np.broadcast_to(mean_days, len(levels))):
        count, week = random.poisson(levels[n]), first_week + n
        days = 7 * week + random.integers(0, 7, count) + random.gamma(2, mean / 2, count).round()
        cases += [Case(place, week, int(day)) for day in days]
    return cases


def true_share(day, mean_days=5.0):
    """Of a week's cases, those notified by that day, where 0 is its Sunday."""
    cases = epidemic("1", 0, [50_000], mean_days)
    return np.mean([case.notified <= day for case in cases])


def with_backlog(cases, week, share, seed=1):
    """That share of the week's notifications waits until the next Tuesday."""
    held = np.random.default_rng(seed).random(len(cases)) < share
    return [
        case._replace(notified=saturday_of(week) + 3)
        if waits and case.notified // 7 == week
        else case
        for case, waits in zip(cases, held, strict=True)
    ]


def total(cases, week, place=""):
    return sum(case.week == week and case.place.startswith(place) for case in cases)


def line_list(cases, until=None):
    """As exported on the day `until`."""
    rows = [
        [210, *year_and_number(case.week), case.place, date_of_day(case.notified).isoformat()]
        for case in cases
        if until is None or case.notified <= until
    ]
    return [["cod_eve", "año", "semana", "cod_mun_o", "fec_not"], *rows]


def weekly_table(cases, last_week, until=None, heading="Semana"):
    """With the cases notified by the day `until`, or else by the last week's Saturday."""
    until = saturday_of(last_week) if until is None else until
    counts = Counter((case.place, case.week) for case in cases if case.notified <= until)
    rows = [
        [place, *year_and_number(week), counts[place, week]]
        for place in sorted({case.place for case in cases})
        for week in range(min(case.week for case in cases), last_week + 1)
    ]
    return [["Municipio", "Año", heading, "Casos"], *rows]

"""Spraying by rule. Each member watches its own cases, against a channel of its own past."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from data.weeks import weeks_of_year, year_of
from models.arrays import Array
from models.channel import AlertRule, ChannelLimits, Level, alerts
from models.planning.ensemble import MEMBERS
from models.planning.forcing import Forcing, Lever
from models.planning.mosquitoes import TreatedMosquitoes
from models.planning.trigger import StandingOrder
from services.forecast.baseline import baseline
from services.planning.result import WeeksWatched
from services.planning.setting import Setting
from services.surveillance.channel import DEFAULT_CHOICE, DEFAULT_YEARS, falls_back, limits_from
from services.surveillance.history import reported_cases

LONGEST_RUN = 26
"""Weeks that an alarm looks back."""


@dataclass(frozen=True)
class Rule:
    alarm: AlertRule
    order: StandingOrder
    kill_rate: Array
    felt: Array | None = None
    """Under field evidence, the share of the cut in mosquitoes that the town's people feel."""
    parts: Array | None = None
    """On chosen comunas: the case share of each part of the town, or 0 if not its own."""


def follow_rules(
    rules: Sequence[Rule], notice: int, setting: Setting, forcing: Forcing
) -> WeeksWatched:
    """Live through the period and lay each campaign on `forcing`. Tells what could be watched.

    No order takes effect within `notice` weeks, so the model can run that far between looks.
    """
    epidemic, period = setting.epidemic, setting.period
    record, arms = _Record(setting), epidemic.transmission.both_arms()
    mosquitoes = [TreatedMosquitoes(epidemic.transmission.mortality) for _rule in rules]

    def spray(span: slice) -> None:
        effects, by_part = [], []
        for rule, treated in zip(rules, mosquitoes, strict=True):
            effect = rule.order.spraying[span] * rule.kill_rate
            if rule.felt is not None:
                effect = rule.felt * treated.cut({Lever.ADULT_KILL: effect})
            if rule.parts is None:
                effects.append(effect)
            else:
                by_part.append(np.multiply.outer(rule.parts, effect))
        if by_part:  # a comuna that two rules spray at once gains from the stronger
            effects.append(np.max(by_part, axis=0).sum(axis=0))
        for effect in effects:
            if setting.in_field:
                forcing.exposure[span] *= 1 - effect
            else:
                forcing.adult_kill[span] += effect

    def listen(weeks: range) -> None:
        cases, limits = record.leading_up_to(weeks)
        for rule in rules:
            outbreak = alerts(cases, limits, rule.alarm).level[:, -len(weeks) :] == Level.OUTBREAK
            for week, alarm in zip(weeks, outbreak.T, strict=True):
                rule.order.hear(week - period.start, alarm)

    listen(range(period.start - 1, period.start))
    for first in range(0, len(period), notice + 1):
        span = slice(first, min(first + notice + 1, len(period)))
        spray(span)
        ratio = epidemic.transmission.advance(arms, forcing, span) * forcing.illness[span]
        record.write(period[span], epidemic.inverted_cases[span] * ratio)
        listen(period[span])
    spray(slice(len(period), None))  # a campaign that is under way runs its course
    return record.weeks_watched(period)


class _Record:
    """Each member's surveillance: (members, weeks), NaN until a week is written."""

    def __init__(self, setting: Setting) -> None:
        epidemic, period = setting.epidemic, setting.period
        self._setting, self._members = setting, epidemic.cases.shape[1]
        self._next_year = year_of(period.start - LONGEST_RUN - 1)
        first_year = year_of(reported_cases(setting.snapshot, epidemic.codes)[0].start)
        self._first = weeks_of_year(min(self._next_year - DEFAULT_YEARS, first_year)).start
        length = weeks_of_year(year_of(period[-1])).stop - self._first
        self._cases = np.full((self._members, length), np.nan)
        self._limits = np.full((3, self._members, length), np.nan)
        self._old = np.zeros(length, dtype=bool)
        paths = baseline(
            setting.snapshot,
            epidemic.codes,
            period.stop,
            epidemic.episodes,
            MEMBERS,
            setting.assumptions.incomplete_weeks,
            epidemic.releases,
        )
        # The baseline fills a week with no report from later ones, which nobody knew at the time.
        unreported = np.isnan(paths.reported) & (np.array(paths.weeks) < paths.last_reported)
        self._unreported = set(np.array(paths.weeks)[unreported].tolist())
        past = slice(period.start - paths.weeks.start)
        self.write(paths.weeks[past], paths.paths[: self._members, past].T)

    def write(self, weeks: range, cases: Array) -> None:
        reported = np.array([week not in self._unreported for week in weeks], dtype=bool)
        self._cases[:, self._at(weeks)] = np.where(reported, np.rint(cases.T), np.nan)

    def leading_up_to(self, weeks: range) -> tuple[Array, ChannelLimits]:
        """These weeks and enough earlier ones to see a run. A year's channel is drawn when due."""
        while self._next_year <= year_of(weeks[-1]):
            year = weeks_of_year(self._next_year)
            found = limits_from(year, DEFAULT_CHOICE, self._cases_in, self._people_in, self._first)
            old = falls_back(self._next_year, DEFAULT_CHOICE, self._cases_in, self._first)
            self._old[self._at(year)] = old.any()
            self._limits[:, :, self._at(year)] = found.lower, found.centre, found.upper
            self._next_year += 1
        window = self._at(range(weeks.start - LONGEST_RUN, weeks.stop))
        return self._cases[:, window], ChannelLimits(*self._limits[:, :, window])

    def weeks_watched(self, weeks: range) -> WeeksWatched:
        blind = np.isnan(self._limits[0, 0, self._at(weeks)])
        return {
            "weeks_without_channel": int(blind.sum()),
            "weeks_with_old_channel": int((self._old[self._at(weeks)] & ~blind).sum()),
            "weeks_without_report": len(self._unreported.intersection(weeks)),
        }

    def _cases_in(self, weeks: range) -> Array:
        return self._cases[:, self._at(weeks)]

    def _people_in(self, year: int) -> Array:
        people = self._setting.snapshot.population.total(self._setting.epidemic.codes, year)
        return np.full((self._members, 1), people)

    def _at(self, weeks: range) -> slice:
        return slice(weeks.start - self._first, weeks.stop - self._first)

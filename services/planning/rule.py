"""Spraying by rule. Each member watches its own cases, against a channel of its own past."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from data.weeks import weeks_of_year, year_of
from models.arrays import Array, Flags
from models.channel import AlertRule, outbreaks
from models.planning.ensemble import MEMBERS
from models.planning.forcing import Forcing
from models.planning.mosquitoes import SprayedAreas
from models.planning.trigger import OrderTerms, StandingOrders
from services.forecast.baseline import baseline
from services.planning.result import WeeksWatched
from services.planning.setting import Setting
from services.surveillance.channel import DEFAULT_CHOICE, DEFAULT_YEARS, falls_back, limits_from
from services.surveillance.history import reported_cases

LONGEST_RUN = 26
"""Weeks that an alarm looks back."""
_WEEKS_AT_ONCE = 26


@dataclass(frozen=True)
class Rule:
    alarm: AlertRule
    order: OrderTerms
    kill_rate: Array
    price: float
    """Of a campaign, for each of the town's residents."""
    felt: Array | None = None
    """Under field evidence, the share of the cut in mosquitoes that the town's people feel."""
    parts: Array | None = None
    """On chosen comunas: the case share of each part of the town, or 0 if not its own."""


@dataclass(frozen=True)
class RulesFollowed:
    campaigns: Array
    """By member."""
    paid: Array
    """(weeks, members), for each resident."""
    sprayed: Flags
    """(weeks, members)."""
    watched: WeeksWatched


def follow_rules(rules: Sequence[Rule], setting: Setting, forcing: Forcing) -> RulesFollowed:
    """Live through the period and lay each campaign on `forcing`.

    No order takes effect within the shortest delay, so the model can run that far between looks.
    All rules are followed at once, as a loop over them would take longer than the model.
    """
    epidemic, period = setting.epidemic, setting.period
    shape, transmission = epidemic.cases.shape, epidemic.transmission
    record, arms, spraying = _Record(setting), transmission.both_arms(), _Spraying(rules, setting)
    years = [year_of(week) for week in setting.weeks]
    orders = StandingOrders(years, shape[1], [rule.order for rule in rules])
    runs, least = np.array([(r.alarm.outbreak_weeks, r.alarm.outbreak_cases) for r in rules]).T
    delays = np.array([rule.order.delay for rule in rules])
    stride = int(delays.min()) + 1
    # By delay and rule, so that one product gives what is paid in each of the coming weeks.
    prices = (np.arange(delays.max() + 1)[:, None] == delays) * [rule.price for rule in rules]
    campaigns, paid, sprayed = np.zeros(shape[1]), np.zeros(shape), np.zeros(shape, dtype=bool)

    def spray(span: slice) -> None:
        at_work = orders.spraying(range(span.start, span.stop))
        sprayed[span] = at_work.any(axis=0)
        spraying.lay(at_work, forcing, span)

    def listen(weeks: range) -> None:
        alarms = outbreaks(*record.leading_up_to(weeks), runs, least, len(weeks))
        for week, alarm in enumerate(alarms, weeks.start - period.start):
            if (ordered := orders.hear(week, alarm)).any():
                campaigns[:] += ordered.sum(axis=0)
                coming = paid[week + 1 : week + 1 + len(prices)]
                coming += prices[: len(coming)] @ ordered

    listen(range(period.start - 1, period.start))
    for span in _spans(0, len(period), stride):
        spray(span)
        ratio = transmission.advance(arms, forcing, span) * forcing.illness[span]
        record.write(period[span], epidemic.inverted_cases[span] * ratio)
        listen(period[span])
    for span in _spans(len(period), shape[0], _WEEKS_AT_ONCE):
        spray(span)  # a campaign that is under way runs its course
    return RulesFollowed(campaigns, paid, sprayed, record.weeks_watched(period))


def _spans(start: int, stop: int, weeks: int) -> Iterator[slice]:
    return (slice(first, min(first + weeks, stop)) for first in range(start, stop, weeks))


class _Spraying:
    """What the rules' campaigns do, week after week."""

    def __init__(self, rules: Sequence[Rule], setting: Setting) -> None:
        self._rates = np.array([rule.kill_rate for rule in rules])[:, None]
        self._felt = np.array([rule.felt for rule in rules])[:, None] if setting.in_field else None
        self._mosquitoes = SprayedAreas(setting.epidemic.transmission.mortality, len(rules))
        self._townwide = np.flatnonzero([rule.parts is None for rule in rules])
        zoned = {n: rule.parts for n, rule in enumerate(rules) if rule.parts is not None}
        self._parts = [
            (shares.max(), np.array(list(zoned))[shares > 0])
            for shares in np.transpose(list(zoned.values()))
            if shares.any()
        ]

    def lay(self, at_work: Flags, forcing: Forcing, span: slice) -> None:
        """`at_work` is (rules, weeks, members)."""
        effects = at_work * self._rates
        if self._felt is not None:
            effects = self._felt * self._mosquitoes.cuts(effects)
        # A comuna that two rules spray at once gains from the stronger.
        zoned = sum(share * effects[own].max(axis=0) for share, own in self._parts)
        if self._felt is None:
            forcing.adult_kill[span] += effects[self._townwide].sum(axis=0) + zoned
        else:
            forcing.exposure[span] *= (1 - effects[self._townwide]).prod(axis=0) * (1 - zoned)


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
        self._upper = np.full((self._members, length), np.nan)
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

    def leading_up_to(self, weeks: range) -> tuple[Array, Array]:
        """Cases and the upper limit, from early enough to see a run. It is drawn when due."""
        while self._next_year <= year_of(weeks[-1]):
            year = weeks_of_year(self._next_year)
            found = limits_from(year, DEFAULT_CHOICE, self._cases_in, self._people_in, self._first)
            old = falls_back(self._next_year, DEFAULT_CHOICE, self._cases_in, self._first)
            self._old[self._at(year)] = old.any()
            self._upper[:, self._at(year)] = found.upper
            self._next_year += 1
        window = self._at(range(weeks.start - LONGEST_RUN, weeks.stop))
        return self._cases[:, window], self._upper[:, window]

    def weeks_watched(self, weeks: range) -> WeeksWatched:
        blind = np.isnan(self._upper[0, self._at(weeks)])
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

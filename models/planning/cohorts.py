"""A vaccine that keeps the vaccinated from falling ill, followed as they age and it wanes."""

from dataclasses import dataclass

import numpy as np

from models.arrays import Array, Indices
from models.planning import kernel

YEAR = 52
OLDEST = 100
ONSET_WEEKS = 4
"""From the first dose to protection."""
_COHORT_WEEKS = 13


@dataclass(frozen=True)
class AgeProfile:
    """Shares by year of age, from 0 to `OLDEST`. They are taken to stay as they are."""

    people: Array
    cases: Array

    @classmethod
    def of_bands(
        cls, firsts: tuple[int, ...], people: tuple[float, ...], cases: tuple[float, ...]
    ) -> "AgeProfile":
        """Even within each band, but for the last, which thins out towards `OLDEST`."""
        ages = np.arange(OLDEST + 1)
        band = np.searchsorted(firsts, ages, side="right") - 1
        weight = np.where(ages >= firsts[-1], (OLDEST + 1.0 - ages) ** 2, 1)
        weight /= np.bincount(band, weight)[band]
        return cls(*(np.array(shares)[band] * weight / sum(shares) for shares in (people, cases)))


@dataclass(frozen=True)
class Vaccinated:
    given: Array
    """The share of all residents that each campaign vaccinates in each week."""
    cases_among: Array
    """(vaccines, weeks, k): the share of cases in people protected for at least k years."""

    def protection(self, efficacy: Array) -> Array:
        """The share prevented (weeks, members), at an efficacy by (vaccine, year, member)."""
        steps = np.diff(efficacy[:, : self.cases_among.shape[2]], axis=1, prepend=0)
        prevented = np.zeros((self.cases_among.shape[1], steps.shape[2]))
        _add_up(self.cases_among, np.ascontiguousarray(steps), prevented)
        return np.minimum(prevented, 1, out=prevented)


@kernel.compiled
def _add_up(cases_among: Array, steps: Array, prevented: Array) -> None:
    """Not a matrix product, whose rounding would vary with the horizon."""
    for week in range(len(prevented)):
        for vaccine in range(len(steps)):
            for year in range(steps.shape[1]):
                share = cases_among[vaccine, week, year]
                if share != 0:
                    for member in range(prevented.shape[1]):
                        prevented[week, member] += share * steps[vaccine, year, member]


def years_followed(weeks: int) -> int:
    return weeks // YEAR + 1


def vaccinate_cohorts(
    offered: Array, ages: Indices, vaccine: Indices, profile: AgeProfile
) -> Vaccinated:
    """`offered` is (campaigns, weeks), in shares of all residents.

    Each campaign has its youngest and oldest `ages` and its `vaccine`. It draws evenly on those
    of its ages who are not yet vaccinated, and children join them as they grow.
    """
    weeks = offered.shape[1]
    first = (ages.min() * YEAR - weeks) // _COHORT_WEEKS
    born_before = np.arange(first, (min(ages.max(), OLDEST) + 1) * YEAR // _COHORT_WEEKS)
    age = (born_before * _COHORT_WEEKS + _COHORT_WEEKS // 2 + np.arange(weeks)[:, None]) // YEAR
    age = np.where((age < 0) | (age > OLDEST), -1, age)
    people, cases = (
        np.append(shares, 0)[age] * (_COHORT_WEEKS / YEAR)
        for shares in (profile.people, profile.cases)
    )
    given = np.zeros_like(offered)
    among = np.zeros((vaccine.max() + 1, weeks, years_followed(weeks)))
    _give(offered, ages, vaccine, age, people, cases, given, among)
    return Vaccinated(given, among)


@kernel.compiled
def _give(
    offered: Array,
    ages: Indices,
    vaccine: Indices,
    age: Indices,
    people: Array,
    cases: Array,
    given: Array,
    among: Array,
) -> None:
    reached = np.zeros((len(among), age.shape[1]))
    waiting, residents_left = np.ones(age.shape[1]), 1.0
    for week in range(offered.shape[1]):
        for campaign in range(len(offered)):
            if not offered[campaign, week]:
                continue
            youngest, oldest, pool = ages[campaign, 0], ages[campaign, 1], 0.0
            for cohort in range(len(waiting)):
                if youngest <= age[week, cohort] <= oldest:
                    pool += waiting[cohort] * people[week, cohort]
            share = min(offered[campaign, week], pool, residents_left)
            if share <= 0:
                continue
            given[campaign, week] = share
            residents_left -= share
            for cohort in range(len(waiting)):
                if youngest <= age[week, cohort] <= oldest:
                    part = waiting[cohort] * (share / pool)
                    reached[vaccine[campaign], cohort] += part
                    waiting[cohort] -= part
        for each in range(len(reached)):
            _follow(reached[each], week, cases, among[each])


@kernel.compiled
def _follow(reached: Array, week: int, cases: Array, among: Array) -> None:
    """Note the cases that the cohorts `reached` by this week would have, whole years later."""
    first, stop = 0, len(reached)
    while first < stop and not reached[first]:
        first += 1
    while first < stop and not reached[stop - 1]:
        stop -= 1
    for years, later in enumerate(range(week + ONSET_WEEKS, len(cases), YEAR)):
        share = 0.0
        for cohort in range(first, stop):
            share += cases[later, cohort] * reached[cohort]
        among[later, years] = share

"""How well dengue spreads in each place, read off the cases it has had."""

from dataclasses import dataclass

import numpy as np

from models.arrays import Array
from models.planning.kernel import TURNOVER
from models.planning.transmission import USUAL_REPORTING, reporting_rate

FEWEST_WEEKS = 52
_SEROTYPES = 4


@dataclass(frozen=True)
class Receptivity:
    """By place. One with too short a history is not `known`, and transmits nothing."""

    people: Array
    known: np.ndarray
    reporting_rate: Array
    worst_year: Array
    """The most cases reported in 52 weeks."""
    reproduction: Array
    """Infections caused there by one infectious person, before anybody is immune."""
    at_risk: Array
    """The people whom the outbreak can infect."""


def receptivity(cases: Array, people: Array, shares: Array) -> Receptivity:
    """`cases` is (places, weeks), NaN where unknown; `shares` is from `gravity.time_shares`."""
    reported = (~np.isnan(cases)).sum(axis=1)
    known = (reported >= FEWEST_WEEKS) & (people > 0)
    reporting = np.full(len(people), USUAL_REPORTING)
    reporting[known] = [reporting_rate(row) for row in cases[known] / people[known, None]]
    running = np.pad(np.nan_to_num(cases) * known[:, None], ((0, 0), (FEWEST_WEEKS, 0))).cumsum(1)
    worst_year = (running[:, FEWEST_WEEKS:] - running[:, :-FEWEST_WEEKS]).max(axis=1, initial=0)
    usual = _ratio(running[:, -1], reported) / reporting

    # Where visitors explain a place's few cases, each infectious person there causes fewer than 1.
    sustained = _ratio(usual, usual @ shares)
    ever_infected = np.minimum(_ratio(usual, people) / TURNOVER / _SEROTYPES, 0.9)
    reproduction = sustained / (1 - ever_infected)
    worst = worst_year / reporting
    at_risk = _people_at_risk(worst, reproduction * (worst @ shares), people)
    return Receptivity(people, known, reporting, worst_year, reproduction, at_risk)


def _people_at_risk(size: Array, exposures: Array, people: Array) -> Array:
    """The number K among whom `exposures` infect `size`: K (1 − exp(−exposures / K)) = size."""
    from scipy.special import lambertw

    excess = np.maximum(_ratio(exposures, size), 1 + 1e-6)
    attacked = 1 + lambertw(-excess * np.exp(-excess)).real / excess
    return np.where(size > 0, np.minimum(size / attacked, people), people)


def _ratio(part: Array, whole: Array) -> Array:
    return np.divide(part, whole, out=np.zeros(len(part)), where=whole > 0)

"""What each study measured, and the plan that stands for it. docs/evidence.md cites them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from data.messages import N_
from models.arrays import Array
from models.planning.cohorts import OLDEST, YEAR, AgeProfile
from services.documents.fields import RawDocument
from services.planning.intervention import Intervention
from services.planning.interventions.community_mobilisation import CommunityMobilisation
from services.planning.interventions.fumigation import Fumigation
from services.planning.interventions.ovillantas import Ovillantas
from services.planning.interventions.vaccination import Vaccination
from services.planning.interventions.wolbachia import Wolbachia

_EVERYBODY = 1_000_000_000
_TRIAL_AGES = (4, 16)


def _throughout(weeks: Array, _ages: AgeProfile) -> Array:
    return np.ones_like(weeks)


@dataclass(frozen=True)
class FieldStudy:
    name: str
    source: str
    published: tuple[float, float, float]
    """Percent fewer cases or infections: the estimate, between the ends of its 95% interval."""
    run_as: str
    """How the planner stands for it, in English."""
    kind: type[Intervention]
    fields: RawDocument
    weeks: int
    starts: tuple[int, ...] = (0,)
    watched: Callable[[Array, AgeProfile], Array] = _throughout
    """The share of the town's cases that the study would count, by week since the start."""


def _in_season(weeks: Array, _ages: AgeProfile) -> Array:
    return np.where(weeks % YEAR < YEAR // 2, 1.0, 0.0)


def _once_established(weeks: Array, _ages: AgeProfile) -> Array:
    return np.where(weeks >= YEAR, 1.0, 0.0)


def _in_the_trials_children(weeks: Array, ages: AgeProfile) -> Array:
    younger = np.r_[0, ages.cases.cumsum()]
    ends = _TRIAL_AGES[0], _TRIAL_AGES[1] + 1
    low, high = (np.interp(age + weeks / YEAR, np.arange(OLDEST + 2), younger) for age in ends)
    share: Array = high - low
    return share


def _wolbachia(name: str, source: str, published: tuple[float, float, float]) -> FieldStudy:
    run_as = N_("The whole town, in years 2 and 3.")
    return FieldStudy(
        name, source, published, run_as, Wolbachia, {}, 3 * YEAR, watched=_once_established
    )


STUDIES = (
    _wolbachia(N_("Wolbachia, Yogyakarta (randomised)"), "Utarini 2021", (65.3, 77.1, 84.9)),
    _wolbachia(N_("Wolbachia, Niterói (controlled)"), "Pinto 2021", (54, 69, 79)),
    _wolbachia(N_("Wolbachia, Aburrá Valley (case-control)"), "Velez 2023", (7, 47, 70)),
    FieldStudy(
        N_("TAK-003, ages 4 to 16 (randomised)"),
        "Tricou 2024",
        (56.0, 61.2, 65.8),
        N_("Among those vaccinated, over 4.5 years."),
        Vaccination,
        {"people_per_week": _EVERYBODY, "weeks": 1, "ages": _TRIAL_AGES},
        234,
        watched=_in_the_trials_children,
    ),
    FieldStudy(
        N_("Community mobilisation, Camino Verde (randomised)"),
        "Andersson 2015",
        (3.8, 29.5, 55.3),
        N_("The whole town, for 78 weeks."),
        CommunityMobilisation,
        {},
        78,
    ),
    FieldStudy(
        N_("Residual indoor spraying, Mérida (randomised)"),
        "Dean 2025",
        (-28.1, 3.9, 26.7),
        N_("The whole town, in three seasons of 26 weeks."),
        Fumigation,
        {"method": "residual"},
        3 * YEAR,
        starts=(0, YEAR, 2 * YEAR),
        watched=_in_season,
    ),
    FieldStudy(
        N_("Pyriproxyfen stations, Belo Horizonte (controlled)"),
        "Abad-Franch 2025",
        (20.8, 28.8, 36.0),
        N_("Not in the planner. Run as community mobilisation with 60% fewer mosquitoes."),
        CommunityMobilisation,
        {"intensity": 1.05},
        2 * YEAR,
    ),
    FieldStudy(
        N_("Lethal traps, Puerto Rico (chikungunya, controlled)"),
        "Sharp 2019",
        (9, 50, 63),
        N_("Not in the planner. Run as community mobilisation with 80% fewer mosquitoes."),
        CommunityMobilisation,
        {"intensity": 2.8},
        YEAR,
    ),
    FieldStudy(
        N_("Sticky traps, Manaus (randomised)"),
        "Degener 2015",
        (0, 0, 0),
        N_("It found no effect, and we have no interval. Run as ovillantas at full cover."),
        Ovillantas,
        {"count": _EVERYBODY},
        74,
    ),
)

OTHER_FINDINGS = (
    N_(
        "Residual spraying in Cuba was followed by more dengue, not less: a rate ratio of 1.43 "
        "(Toledo 2017). The model allows for no effect, but not for harm. In Mérida the wider "
        "community had 24% fewer cases."
    ),
    N_(
        "Street fogging has no randomised trial (Bowman 2016) and no clear evidence (Esu 2010). "
        "Nets and repellents showed no effect in Bowman's review."
    ),
    N_(
        "Indoor space spraying in Iquitos cut mosquitoes by 60% to 83%, for under a month "
        "(Gunning 2018). Cases were not counted."
    ),
    N_("The study of ovillantas counted the eggs caught, not cases (Ulibarri 2016)."),
)

"""The ages of a place's people and of its cases."""

from dataclasses import dataclass

from data.snapshot import Snapshot
from models.planning.cohorts import AgeProfile
from services.profile.ages import own_ages
from services.snapshot_cache import per_snapshot

NATIONAL_AGES = AgeProfile.of_bands(
    firsts=(0, 1, 5, 10, 15, 21, 31, 41, 61),
    people=(1.4, 6.0, 7.7, 7.7, 9.7, 17.0, 14.8, 22.7, 12.9),  # DANE, 2021
    cases=(2.3, 9.9, 19.7, 19.7, 14.5, 12.5, 7.9, 8.8, 4.7),  # INS, 2019–2023
)
_CASES_THE_COUNTRY_COUNTS_FOR = 100  # assumed


@dataclass(frozen=True)
class PlaceAges:
    profile: AgeProfile
    own_people: bool = False
    own_cases: int = 0
    """How many of the place's cases have an age."""


@per_snapshot(256)
def place_ages(snapshot: Snapshot, codes: tuple[str, ...], year: int) -> PlaceAges:
    """Few cases say little, so they are blended with the country's incidence at each age."""
    own = own_ages(snapshot, codes, year)
    people, cases, count = NATIONAL_AGES.people, NATIONAL_AGES.cases, 0
    if own.people is not None:
        people = own.people
        cases = people * NATIONAL_AGES.cases / NATIONAL_AGES.people
        cases /= cases.sum()
    if own.cases is not None:
        count = own.case_count
        cases = cases + (own.cases - cases) * count / (count + _CASES_THE_COUNTRY_COUNTS_FOR)
    return PlaceAges(AgeProfile(people, cases), own.people is not None, count)

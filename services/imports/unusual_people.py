"""Query populations that are far from the stored ones: every rate is divided by them."""

import math
from collections.abc import Mapping
from functools import cache
from statistics import median

from data.messages import Message
from data.places import all_places
from data.population import Population
from services.imports.answers import ImportQuestion

Key = tuple[str, int, int]

# Times the stored figure, or so many times less. A census may move one town further than most.
_MOST_FOR_ALL, _MOST_FOR_ONE = 1.5, 2.0
_MORE_EACH_YEAR = 0.015
_SMALL_DIFFERENCE = 500
_NAMED = 3
_CHOICES = (("skip", Message("Leave those figures out")), ("keep", Message("They are right")))


def unusual_people(
    figures: Mapping[Key, float], stored: Population, *, at_risk: bool
) -> dict[Key, int]:
    """Each such figure's nearest stored one. Those at risk may be any part of the total."""
    years_of = cache(lambda place: {y: n for y, n in stored.known_years([place]).items() if n})
    held, excess = {}, {}
    for key, people in figures.items():
        place, year, _month = key
        if years := years_of(place):
            nearest = min(years, key=lambda other: abs(other - year))
            held[key] = years[nearest]
            ratio = people / held[key]
            times = ratio if at_risk or ratio >= 1 else 1 / ratio if ratio else math.inf
            excess[key] = times - _MORE_EACH_YEAR * abs(nearest - year)
            if not people and nearest > year:  # before the town was founded
                excess[key] = 1
    most = _MOST_FOR_ALL if excess and median(excess.values()) > _MOST_FOR_ALL else _MOST_FOR_ONE
    return {
        key: held[key]
        for key, times in excess.items()
        if times > most and abs(figures[key] - held[key]) > _SMALL_DIFFERENCE
    }


def unusual_question(
    title: str, figures: Mapping[Key, float], unusual: Mapping[Key, int]
) -> ImportQuestion:
    return ImportQuestion(
        "Populations in {file} that are far from the stored ones: {count} ({examples}). Are they "
        "right (keep), or to be left out (skip)? They should count everyone, and not in thousands.",
        field="unusual",
        file=title,
        count=len(unusual),
        examples=_examples(figures, unusual),
    ).offering(_CHOICES)


def unusual_zones_question(
    title: str, sums: Mapping[Key, float], unusual: Mapping[Key, int]
) -> ImportQuestion:
    return ImportQuestion(
        "The comunas or barrios of {file} add up to far more people than their municipality has "
        "({examples}). Are they right (keep), or to be left out (skip)? Check the municipality, "
        "and that no row is a total of others.",
        field="unusual",
        file=title,
        examples=_examples(sums, unusual),
    ).offering(_CHOICES)


def _examples(figures: Mapping[Key, float], unusual: Mapping[Key, int]) -> list[Message]:
    first_of_place: dict[str, Key] = {}
    for key in unusual:
        first_of_place.setdefault(key[0], key)
    return [
        Message(
            "{place}, {year}: {people} against {stored}",
            place=all_places()[key[0]].name,
            year=str(key[1]),
            people=round(figures[key]),
            stored=unusual[key],
        )
        for key in list(first_of_place.values())[:_NAMED]
    ]

"""Which columns of a table of population hold the whole of it, and which only a part."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from itertools import takewhile

from data.messages import InputError
from data.places import fold
from data.readers import cells, refusals
from data.readers.extracts import PeopleKind
from data.readers.headings import Heading, concepts_in
from data.readers.subjects import names_a_code
from data.readers.table import Table, years_in

URBAN, RURAL = r"cabeceras?|urban[oa]?", r"resto|rural|centros poblados"
_MEN, _WOMEN = r"hombres?|masculin[oa]|men|males?", r"mujer(es)?|femenin[oa]|women|females?"
_HALVES = ((URBAN, RURAL), (_MEN, _WOMEN))
_GROUPS = r"afiliad|subsidiad|contributiv|sisben|indigena|victima|migrante|gestante"
_PART = re.compile(rf"\b({URBAN}|{RURAL}|{_MEN}|{_WOMEN})\b|{_GROUPS}")
_AGE = re.compile(r"(?<!\d)\d{1,3}(?!\d)|\b(menor|mayor)(es)?\b")
_NOT_PEOPLE = re.compile(
    r"omision|porcent|percent|tasa|densidad|km|superficie|hogares|viviendas|altitud|msnm|indice"
)
_AT_RISK = re.compile(r"riesgo|expuest|\brisk\b")
_UPPER_ROWS = 3


@dataclass(frozen=True)
class PeopleColumn:
    kind: PeopleKind
    year: int | None
    headings: tuple[Heading, ...]
    """One, or two halves that add up."""


def full_labels(table: Table) -> dict[Heading, str]:
    """Each column's words, with those of the merged cells above it."""
    rows = takewhile(lambda row: any(row[1:]), reversed(table.above[-_UPPER_ROWS:]))
    width = len(table.headings)
    upper = [_filled_right([*row, *[""] * width]) for row in rows]
    return {
        heading: fold(" ".join([*(row[heading.index] for row in upper[::-1]), heading.label]))
        for heading in table.headings
    }


def _filled_right(row: list[str]) -> list[str]:
    filled = row[:1]
    for cell in row[1:]:
        filled.append(cell or filled[-1])
    return filled


def people_columns(table: Table, labels: Collection[Heading]) -> list[PeopleColumn]:
    """`labels` are the columns that say whom a row is about."""
    if _PART.search(sheet := fold(table.sheet)) and not cells.is_total(sheet):
        raise refusals.part_of_population()
    words = {
        heading: text
        for heading, text in full_labels(table).items()
        if heading not in labels
        and heading.label
        and "%" not in heading.label
        and not names_a_code(heading.label)
        and not _NOT_PEOPLE.search(text)
        and table.share(heading, cells.is_number) > 0.6
    }
    says_risk = any(map(_AT_RISK.search, words.values()))
    all_at_risk = not says_risk and _AT_RISK.search(fold(table.about))
    groups: dict[tuple[PeopleKind, int | None], dict[Heading, str]] = defaultdict(dict)
    for heading, text in words.items():
        own = cells.year_of_cell(heading.label)
        years = {own} if own else years_in(heading.label) or years_in(text)
        at_risk = all_at_risk or _AT_RISK.search(text)
        kind: PeopleKind = "population_at_risk" if at_risk else "population"
        groups[kind, years.pop() if len(years) == 1 else None][heading] = text
    dated = {kind for kind, year in groups if year}
    found = [
        PeopleColumn(kind, year, headings)
        for (kind, year), group in groups.items()
        if (year or kind not in dated) and (headings := _whole(group))
    ]
    if not found:
        raise refusals.part_of_population() if words else refusals.no_known_columns()
    return found


def _whole(words: dict[Heading, str]) -> tuple[Heading, ...]:
    of_all_ages = {
        h: text
        for h, text in words.items()
        if cells.year_of_cell(h.label) or not _AGE.search(fold(h.label))
    }
    wholes = [heading for heading, text in of_all_ages.items() if not _PART.search(text)]
    for concept in ("population", "total"):
        wholes = [h for h in wholes if concept in concepts_in(words[h])] or wholes
    wholes = [heading for heading in wholes if "ajustad" in words[heading]] or wholes
    if len(wholes) > 1:
        raise InputError(
            "It is not clear which column has the figures. Head just one of them “{heading}”.",
            heading="población",
        )
    if len(words) == 1 and re.search(
        rf"({URBAN}) .*riesgo|riesgo ({URBAN})", " ".join(words.values())
    ):
        return tuple(words)  # the mosquito is urban, and some years count no others as at risk
    for halves in _HALVES if not wholes else ():
        pair = [
            [h for h, text in of_all_ages.items() if re.search(rf"\b({half})\b", text)]
            for half in halves
        ]
        if all(len(half) == 1 for half in pair):
            return pair[0][0], pair[1][0]
    return tuple(wholes)

"""Which columns of a table of population hold the whole of it, and which only a part."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from itertools import takewhile

from data.messages import InputError
from data.places import fold
from data.readers import cells, refusals
from data.readers.age_cells import MEN, WOMEN, ages_of_heading, sex_of_heading
from data.readers.age_columns import AgeColumns, age_columns, numbers_in
from data.readers.extracts import PeopleKind
from data.readers.headings import Heading, concepts_in
from data.readers.subjects import names_a_code
from data.readers.table import Row, Table, years_in

URBAN, RURAL = r"cabeceras?|urban[oa]?", r"resto|rural|centros poblados"
_HALVES = ((URBAN, RURAL), (MEN, WOMEN))
GROUPS = r"afiliad|subsidiad|contributiv|sisben|indigena|victima|migrante|gestante"
_PART = re.compile(rf"\b({URBAN}|{RURAL}|{MEN}|{WOMEN})\b|{GROUPS}")
_AREA_OR_GROUP = re.compile(rf"\b({URBAN}|{RURAL})\b|{GROUPS}")
_AGE = re.compile(r"(?<!\d)\d{1,3}(?!\d)|\b(menor|mayor)(es)?\b")
_NOT_PEOPLE = re.compile(
    r"omision|porcent|percent|tasa|densidad|km|superficie|hogares|viviendas|altitud|msnm|indice"
)
_AT_RISK = re.compile(r"riesgo|expuest|\brisk\b")
_NAMES_OF_A_WHOLE = {"population", "total"}
_UPPER_ROWS = 3
_MOST_PEOPLE = 30e6


@dataclass(frozen=True)
class PeopleColumn:
    kind: PeopleKind
    year: int | None
    headings: tuple[Heading, ...]
    """One, or two halves that add up, or one for each age."""
    men: Heading | None = None
    ages: AgeColumns | None = None

    @property
    def ends(self) -> list[Heading]:
        """Enough of its columns to name them."""
        ages = self.ages.headings if self.ages else ()
        men = [self.men] if self.men else []
        return [self.headings[0], self.headings[-1], *men, *ages[:1], *ages[-1:]]

    def people(self, row: Row) -> float | str:
        """Its figure, or the reason why it has none."""
        if len(self.headings) > 2 and (total := numbers_in(row, self.headings).sum()) >= 0:
            return float(total) if total <= _MOST_PEOPLE else "unreadable_value"
        given = [row[heading.index] for heading in self.headings]
        if not all(re.search(r"\d", str(cell)) and not cells.is_missing(cell) for cell in given):
            return "no_value"
        numbers = [found for cell in given if (found := cells.number_of(cell)) is not None]
        if len(numbers) < len(given) or sum(numbers) > _MOST_PEOPLE:
            return "unreadable_value"
        return "negative_count" if min(numbers) < 0 else sum(numbers)


def full_labels(table: Table) -> dict[Heading, str]:
    """Each column's words, with those of the merged cells above it."""
    return {h: fold(" ".join(texts[::-1])) for h, texts in _stacked_labels(table).items()}


def _stacked_labels(table: Table) -> dict[Heading, list[str]]:
    """Each column's heading, and then the cells above it."""
    rows = takewhile(lambda row: any(row[1:]), reversed(table.above[-_UPPER_ROWS:]))
    upper = [_filled_right([*row, *[""] * len(table.headings)]) for row in rows]
    return {h: [h.label, *(row[h.index] for row in upper)] for h in table.headings}


def names_a_part(text: str) -> bool:
    return bool(_PART.search(fold(text))) and not cells.is_total(text)


def _filled_right(row: list[str]) -> list[str]:
    filled = row[:1]
    for cell in row[1:]:
        filled.append(cell or filled[-1])
    return filled


def people_columns(table: Table, labels: Collection[Heading]) -> list[PeopleColumn]:
    """`labels` are the columns that say whom a row is about."""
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
    stacked = _stacked_labels(table)
    found = [
        column
        for (kind, year), group in groups.items()
        if (year or kind not in dated) and (column := _column(kind, year, group, stacked))
    ]
    if not found:
        raise refusals.part_of_population() if words else refusals.no_known_columns()
    return found


def _column(
    kind: PeopleKind, year: int | None, words: dict[Heading, str], stacked: dict[Heading, list[str]]
) -> PeopleColumn | None:
    everyone = [heading for heading, text in words.items() if not _AREA_OR_GROUP.search(text)]
    ages = age_columns({heading: stacked[heading] for heading in everyone})
    of_all_ages = {
        h: text
        for h, text in words.items()
        if (cells.year_of_cell(h.label) or not _AGE.search(fold(h.label)))
        and not (ages and any(map(ages_of_heading, stacked[h])))
    }
    if ages and ages.are_whole:  # beside them, a column that does not say so is not their total
        named = {h for h, text in of_all_ages.items() if concepts_in(text) & _NAMES_OF_A_WHOLE}
        of_all_ages = {h: t for h, t in of_all_ages.items() if h in named or _PART.search(t)}
    headings = _whole(of_all_ages, is_alone=len(words) == 1)
    headings = headings or (ages.headings if ages and ages.are_whole else ())
    men = [h for h in everyone if h in of_all_ages and sex_of_heading(words[h]) == "men"]
    only_men = men[0] if len(men) == 1 else None
    return PeopleColumn(kind, year, headings, only_men, ages) if headings else None


def _whole(words: dict[Heading, str], *, is_alone: bool) -> tuple[Heading, ...]:
    wholes = [heading for heading, text in words.items() if not _PART.search(text)]
    for concept in ("population", "total"):
        wholes = [h for h in wholes if concept in concepts_in(words[h])] or wholes
    wholes = [heading for heading in wholes if "ajustad" in words[heading]] or wholes
    if len(wholes) > 1:
        raise InputError(
            "It is not clear which column has the figures. Head just one of them “{heading}”.",
            heading="población",
        )
    if is_alone and re.search(rf"({URBAN}) .*riesgo|riesgo ({URBAN})", " ".join(words.values())):
        return tuple(words)  # the mosquito is urban, and some years count no others as at risk
    for halves in _HALVES if not wholes else ():
        pair = [
            [h for h, text in words.items() if re.search(rf"\b({half})\b", text)] for half in halves
        ]
        if all(len(half) == 1 for half in pair):
            return pair[0][0], pair[1][0]
    return tuple(wholes)

"""Tables of the population of comunas or barrios."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

from data.places import fold
from data.readers import cells, refusals
from data.readers.age_cells import ages_of_cell, in_sequence, sex_of_heading
from data.readers.extracts import NO_PLACE, ZoneEntry, ZoneExtract
from data.readers.headings import Heading, concepts_in
from data.readers.people import (
    LIKE_PEOPLE,
    is_dated,
    is_population,
    names_population,
    stated_year,
    typical,
)
from data.readers.people_ages import lacks_rows
from data.readers.people_columns import GROUPS, RURAL, URBAN, PeopleColumn, people_columns
from data.readers.people_parts import PeopleCuts, PeoplePart, has_ages, has_sexes, is_cut
from data.readers.place_cells import TOTAL
from data.readers.table import Row, Table, year_columns, year_of_rows
from data.readers.zone_columns import ZoneColumns, ZoneLabel
from data.readers.zone_records import ZoneKey, add_up, is_town, zone_record
from data.readers.zone_tables import with_zones_down

_FEWEST_PEOPLE = 50  # below it, a dated table has codes of population groups
_OLD_AGE = 79


def read_zone_people(table: Table) -> ZoneExtract | None:
    """None if the table is not one of these."""
    says_people, seems_people = names_population(table), is_population(table)
    if not seems_people and _may_be_cases(table):
        return None
    zones = ZoneColumns(table)
    if not zones.level and (rebuilt := with_zones_down(table)):
        table, zones = rebuilt, ZoneColumns(rebuilt)
    if not zones.level:
        return None
    figures = [h for h in table.headings if h not in zones.labels and h != year_of_rows(table)]
    largest = max((typical(table, heading) for heading in figures), default=0)
    if largest < (LIKE_PEOPLE if not says_people else _FEWEST_PEOPLE if is_dated(table) else 0):
        if seems_people:
            raise refusals.part_of_zones()
        return None
    return _ZonePeopleReader(table, zones, is_certain=says_people).read()


def _may_be_cases(table: Table) -> bool:
    def is_day(cell: str) -> bool:
        return not cells.is_number(cell) and bool(cells.day_of_cell(cell))

    others = [heading for heading in table.headings if not is_cut(table, heading)]
    if any("week" in h.concepts for h in others) or any(
        len(set(table.values(h))) > 1 and table.share(h, is_day) > 0.6 for h in others
    ):
        return True
    words = " ".join([table.about, *(heading.label for heading in table.headings)])
    is_headed = any("population" in heading.concepts for heading in table.headings)
    return not is_headed and bool(is_dated(table) or concepts_in(words) & {"dengue", "count"})


class _ZonePeopleReader:
    def __init__(self, table: Table, zones: ZoneColumns, *, is_certain: bool) -> None:
        self._table, self._zones = table, zones
        self._year = _year_column(table)
        cuts = [h for h in table.headings if h not in zones.labels and is_cut(table, h)]
        labels = [*zones.labels, *cuts, *filter(None, [self._year])]
        self._columns = _columns(table, labels)
        # A zone is urban or rural as a whole, so one area alone may be all of it.
        own = [heading for heading in cuts if has_ages(table, heading) or has_sexes(table, heading)]
        self._cuts, self._without_areas = PeopleCuts(table, cuts), PeopleCuts(table, own)
        self._own_traits = [cuts.index(heading) for heading in own]
        self._stated_year = stated_year(table)
        ends = self._columns[0].ends + self._columns[-1].ends
        used = [heading.label for heading in (*zones.used, self._year, *cuts, *ends) if heading]
        self._extract = ZoneExtract(
            file=table.file,
            sheet=table.sheet,
            columns=list(dict.fromkeys(filter(None, used))),
            doubt=None if is_certain else "people",
        )
        self._parts: dict[tuple[ZoneKey, int], dict[str, list[PeoplePart]]] = {}
        self._labels: dict[ZoneKey, list[ZoneLabel]] = defaultdict(list)
        self._above: tuple[str, ZoneLabel | None, int] = NO_PLACE, None, 0

    def read(self) -> ZoneExtract:
        extract, numbers = self._extract, set()
        for number, row in self._table.rows(extract):
            numbers.add(number)
            if reason := self._read_row(number, row):
                extract.leave_out(reason, number)
        extract.rows_read = len(numbers)  # a row with zones across comes once for each
        for (key, year), by_parent in self._parts.items():
            wholes = [self._wholes(parts) for parts in by_parent.values()]
            rows = sorted(part.row for own in wholes for _people, kept in own for part in kept)
            every = {part.row for parts in by_parent.values() for part in parts}
            if others := every.difference(rows):
                extract.leave_out("other_area", *others)
            if rows:
                figures = [[people for people, _kept in own] for own in wholes if own]
                people = add_up(extract, figures, rows)
                record = zone_record(key, self._labels[key])
                extract.entries.append(
                    ZoneEntry(replace(record, year=year or None, people=people), rows)
                )
        return extract

    def _read_row(self, number: int, row: Row) -> str | None:
        """Why it is left out, if it is."""
        zones, traits = self._zones, self._cuts.pick(row)
        place, label = zones.place_of(row), zones.of(row)
        figures = [(column, column.people(row)) for column in self._columns]
        is_row = any(people != "no_value" for _column, people in figures)
        if zones.is_total(row) or place == TOTAL or self._is_heading(row):
            return "total_or_note"
        year_cell = cells.text_of(row[self._year.index]) if self._year else None
        own = place, label, cells.year_of_cell(year_cell) or 0
        place = place or (self._above[0] if zones.has_places else NO_PLACE)
        year = self._above[2] if year_cell == "" else own[2]
        if is_row and zones.is_blank(row) and self._continues(place, year, traits):
            label = self._above[1]
        if not is_row or not label:
            is_zone = label and sum(cells.text_of(cell) != "" for cell in row) > 1
            is_zone = is_zone or (label and len(label.name.split()) < 5 and ":" not in label.name)
            is_subtotal = zones.parent_of(row) and zones.is_blank(row)
            if is_row and not is_subtotal:
                return "no_zone"
            return "no_value" if is_zone else "total_or_note"
        self._above = place, label, year
        if not is_town(place) or (zones.has_places and not place):
            return "unknown_place"
        if self._year and not year:
            return "total_or_note" if cells.is_total(year_cell) else "no_week"
        if own != self._above:
            self._extract.remark("filled_down", number)
        if label not in self._labels[place, label.key]:
            self._labels[place, label.key].append(label)
        for column, people in figures:
            if not isinstance(people, str):
                key = (place, label.key), year or column.year or self._stated_year
                parts = self._parts.setdefault(key, {}).setdefault(label.parent, [])
                parts.append(PeoplePart(traits, people, number))
        faults = {people for _column, people in figures if isinstance(people, str)}
        return min(faults - {"no_value"}, default=None)

    def _is_heading(self, row: Row) -> bool:
        return all(cells.text_of(row[h.index]) == h.label for h in self._zones.used)

    def _continues(self, place: str, year: int, traits: tuple[object, ...]) -> bool:
        """Under a merged cell come other years, sexes or ages. A nameless total repeats them."""
        if not (label := self._above[1]) or not (self._year or any(map(cells.text_of, traits))):
            return False
        key = (place, label.key), year or self._columns[0].year or self._stated_year
        return all(p.traits != traits for p in self._parts.get(key, {}).get(label.parent, ()))

    def _wholes(self, parts: list[PeoplePart]) -> list[tuple[float, list[PeoplePart]]]:
        cuts = self._cuts
        others = [n for n in range(len(cuts.headings)) if n not in self._own_traits]
        if all(len({part.traits[n] for part in parts}) == 1 for n in others):
            cuts = self._without_areas
            parts = [p._replace(traits=tuple(p.traits[n] for n in self._own_traits)) for p in parts]
        if not cuts.headings:
            return cuts.wholes(parts)
        # Rows with the same traits differ in something else, such as the stratum.
        alike: dict[tuple[object, ...], list[PeoplePart]] = defaultdict(list)
        for part in parts:
            alike[part.traits].append(part)
        merged = [
            own[0]._replace(people=add_up(self._extract, [[p.people for p in own]], [own[0].row]))
            if len(own) > 1
            else own[0]
            for own in alike.values()
        ]
        return [
            (people, [part for first in kept for part in alike[first.traits]])
            for people, kept in cuts.wholes(merged)
            if _has_every_age(cuts, kept)
        ]


def _has_every_age(cuts: PeopleCuts, parts: list[PeoplePart]) -> bool:
    if not cuts.ages_at or cuts.ages_at[0] in cuts.totalled(parts[0].traits):
        return True
    labels = Counter(filter(None, (ages_of_cell(part.traits[cuts.ages_at[0]]) for part in parts)))
    # A small zone may have no row for some of the oldest ages.
    young = [own for own in labels if own[0].first <= _OLD_AGE]
    reaches_old_age = any(own[0].last is None or own[0].last >= _OLD_AGE for own in labels)
    return reaches_old_age and bool(in_sequence(young)) and not lacks_rows(labels)


def _year_column(table: Table) -> Heading | None:
    across = {heading for heading, _year in year_columns(table.headings)}
    others = (
        heading
        for heading in table.headings
        if heading not in across
        and ("year" in heading.concepts or heading.spelling == "periodo")
        and not heading.numbers
        and "population" not in heading.concepts
        and table.share(heading, cells.year_of_cell) > 0.9
    )
    return year_of_rows(table) or next(others, None)


def _columns(table: Table, labels: list[Heading]) -> list[PeopleColumn]:
    said = fold(f"{table.titles} {table.sheet}")
    has_sexes_across = any(sex_of_heading(heading.label) for heading in table.headings)
    of_one_sex = sex_of_heading(table.sheet) or (sex_of_heading(said) and not has_sexes_across)
    if of_one_sex or re.search(rf"{GROUPS}|\b(menor|mayor)(es)? de \d", said):
        raise refusals.part_of_zones()
    if not any(re.search(RURAL, fold(heading.label)) for heading in table.headings):
        # Comunas are urban, so their urban people are all of them.
        plain = (
            h if h in labels else replace(h, label=re.sub(rf"(?i)\b({URBAN})\b", "", h.label))
            for h in table.headings
        )
        table = replace(table, headings=list(plain))
    try:
        found = [column for column in people_columns(table, labels) if column.kind == "population"]
    except refusals.UnrecognisedError:
        found = []
    if not found:
        raise refusals.part_of_zones()
    return found

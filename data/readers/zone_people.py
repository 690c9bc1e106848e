"""Tables of the population of comunas or barrios."""

import re
from collections import defaultdict
from dataclasses import replace

from data.places import fold
from data.readers import cells, refusals
from data.readers.age_cells import ages_of_cell, in_sequence, sex_of_heading
from data.readers.extracts import NO_PLACE, ZoneEntry, ZoneExtract
from data.readers.headings import Heading, concepts_in, read_headings
from data.readers.people import LIKE_PEOPLE, is_dated, names_population, stated_year, typical
from data.readers.people_columns import GROUPS, PeopleColumn, people_columns
from data.readers.people_parts import PeopleCuts, PeoplePart, has_ages, has_sexes, is_cut
from data.readers.place_cells import TOTAL
from data.readers.table import Row, Table, year_columns, year_of_rows
from data.readers.zone_columns import ZoneColumns, ZoneLabel
from data.readers.zone_records import ZoneKey, add_up, is_town, zone_record
from data.readers.zone_words import level_of_name

_FEWEST_PEOPLE = 50  # below it, a dated table has codes of population groups
_OLD_AGE = 79


def read_zone_people(table: Table) -> ZoneExtract | None:
    """None if the table is not one of these."""
    labels = " ".join(heading.label for heading in table.headings)
    is_headed = any("population" in heading.concepts for heading in table.headings)
    of_cases = concepts_in(f"{table.about} {labels}") & {"dengue", "count", "deaths", "rain"}
    if not is_headed and (of_cases or is_dated(table)):
        return None
    zones = ZoneColumns(table)
    if not zones.level and (name := _only_zone(table)):
        table = _with_zone(table, name)
        zones = ZoneColumns(table)
    if not zones.level:
        return None
    figures = [h for h in table.headings if h not in zones.labels and h != year_of_rows(table)]
    largest = max((typical(table, heading) for heading in figures), default=0)
    is_certain = names_population(table)
    if largest < (LIKE_PEOPLE if not is_certain else _FEWEST_PEOPLE if is_dated(table) else 0):
        return None
    return _ZonePeopleReader(table, zones, is_certain=is_certain).read()


def _only_zone(table: Table) -> str:
    """A city's workbook may have a sheet for each comuna."""
    if level_of_name(table.sheet) and not re.match(r"[a-z]+s\b", fold(table.sheet)):
        return table.sheet
    found = re.findall(r"\b(?:comuna|localidad) ?\d\d?\b", fold(table.about))
    return found[0].capitalize() if len(set(found)) == 1 else ""


def _with_zone(table: Table, name: str) -> Table:
    headings = read_headings([level_of_name(name), *(h.label for h in table.headings)])
    return Table(
        table.file,
        table.sheet,
        [[row[0], *row] if any(row[1:]) else row for row in table.above],
        headings,
        table.has_heading_row,
        [[name, *row] for row in table.sample if any(row)],
        ((number, [name, *row]) for number, row in table.rows()),
    )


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
        extract = self._extract
        for number, row in self._table.rows(extract):
            if reason := self._read_row(number, row):
                extract.leave_out(reason, number)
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
        return [whole for whole in cuts.wholes(parts) if _has_every_age(cuts, whole[1])]


def _has_every_age(cuts: PeopleCuts, parts: list[PeoplePart]) -> bool:
    if not cuts.ages_at or cuts.ages_at[0] in cuts.totalled(parts[0].traits):
        return True
    labels = {ages_of_cell(part.traits[cuts.ages_at[0]]) for part in parts} - {()}
    # A small zone may have no row for some of the oldest ages.
    young = [own for own in labels if own[0].first <= _OLD_AGE]
    return bool(in_sequence(young)) and any(
        own[0].last is None or own[0].last >= _OLD_AGE for own in labels
    )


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
    columns = people_columns(table, labels, refusals.part_of_zones)
    if not (found := [column for column in columns if column.kind == "population"]):
        raise refusals.part_of_zones()
    return found

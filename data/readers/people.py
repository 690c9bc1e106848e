"""Tables of population, and of population at risk, as a figure for each place and year."""

import re
from collections import defaultdict

from data.places import COUNTRY, fold
from data.readers import cells, refusals
from data.readers.extracts import ABROAD, UNKNOWN_PLACE, ContextFigure, FigureExtract, PeopleKind
from data.readers.headings import concepts_in
from data.readers.people_columns import (
    RURAL,
    URBAN,
    PeopleColumn,
    full_labels,
    names_a_part,
    people_columns,
)
from data.readers.people_parts import PeopleCuts, PeoplePart, is_cut
from data.readers.place_cells import MERGED_TOWN, TOTAL, PlaceColumns, place_headings
from data.readers.table import Row, Table, year_columns, year_of_rows, years_in

_ITEMS_OF_AN_INDEX = 100
_AREA = re.compile(rf"\b({URBAN}|{RURAL})\b")


def names_population(table: Table) -> bool:
    texts = (table.about, *full_labels(table).values())
    return any("population" in concepts_in(text) for text in texts)


def is_population(table: Table) -> bool:
    """Not so a workbook's index, which speaks of population and has none."""
    labels = full_labels(table).values()
    areas = [cell for heading in table.find("area") for cell in table.values(heading)]
    has_years = bool(table.find("year") or year_columns(table.headings))
    by_area = any(map(_AREA.search, (*labels, *map(fold, areas)))) or "area geografica" in labels
    by_area = by_area and not is_dated(table)
    if not names_population(table) and not by_area:
        return False
    numbers = (cells.number_of(cell) or 0 for row in table.sample for cell in row)
    return bool(place_headings(table)) or (has_years and max(numbers) > _ITEMS_OF_AN_INDEX)


def stated_year(table: Table) -> int:
    """By its titles, or its file's name; else 0."""
    in_name = years_in(table.file)
    return table.title_year or (in_name.pop() if len(in_name) == 1 else 0)


def is_dated(table: Table) -> bool:
    """A list of cases may also say in which area each one lives."""
    return any(table.find(role) for role in ("date", "notified_on", "consulted_on", "month"))


def read_people(table: Table) -> list[FigureExtract]:
    if names_a_part(table.sheet):
        raise refusals.part_of_population()
    return _PeopleReader(table).read()


class _PeopleReader:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._places = PlaceColumns(table, departments_are_totals=True)
        self._year = year_of_rows(table)
        cuts = [heading for heading in table.headings if is_cut(table, heading)]
        self._cuts = PeopleCuts(table, cuts)
        labels = [*place_headings(table), *filter(None, [self._year]), *cuts]
        self._columns = people_columns(table, labels, refusals.part_of_population)
        self._stated_year = stated_year(table)
        self._extracts: dict[PeopleKind, FigureExtract] = {}
        for kind in dict.fromkeys(column.kind for column in self._columns):
            own = [column.ends for column in self._columns if column.kind == kind]
            used = [*self._places.headings, self._year, *cuts, *own[0], *own[-1]]
            names = list(dict.fromkeys(heading.label for heading in used if heading))
            self._extracts[kind] = FigureExtract(
                file=table.file, sheet=table.sheet, kind=kind, columns=names
            )
        # By kind, place, year, and whether the rows are of a town that has since joined it.
        self._parts: dict[tuple[PeopleKind, str, int, bool], list[PeoplePart]] = defaultdict(list)

    def read(self) -> list[FigureExtract]:
        for number, row in self._table.rows(*self._extracts.values()):
            place, remark = self._places.of(row)
            reasons: dict[PeopleKind, set[str | None]] = defaultdict(set)
            for column in self._columns:
                reasons[column.kind].add(self._read_figure(column, place, remark, number, row))
            for kind, found in reasons.items():
                faults = found - {None, "no_value", "total_or_note"}
                if reason := min(
                    filter(None, faults or (() if None in found else found)), default=""
                ):
                    self._extracts[kind].leave_out(reason, number)
                if remark and None in found:
                    self._extracts[kind].remark(remark, number)
        joined = {key[:3]: self._parts.pop(key) for key in list(self._parts) if key[3]}
        for (kind, place, year, _joined), parts in self._parts.items():
            extract = self._extracts[kind]
            more = sum(n for n, _ in self._wholes(extract, joined.pop((kind, place, year), [])))
            for people, first in self._wholes(extract, parts):
                extract.figures.append(ContextFigure(place, year, 0, people + more, first))
        for (kind, *_), parts in joined.items():
            self._extracts[kind].leave_out("other_area", *(part.row for part in parts))
        return list(self._extracts.values())

    def _read_figure(
        self, column: PeopleColumn, place: str, remark: str, number: int, row: Row
    ) -> str | None:
        year = column.year or self._stated_year
        if self._year:
            year = cells.year_of_cell(row[self._year.index]) or column.year or 0
        if place in (TOTAL, COUNTRY):
            return "total_or_note"
        if (people := column.people(row)) == "no_value":
            is_row = place not in (UNKNOWN_PLACE, ABROAD) and year
            return "no_value" if is_row else "total_or_note"
        if place in (UNKNOWN_PLACE, ABROAD) or place.endswith("000"):
            return "unknown_place"
        if isinstance(people, str):
            return people
        if self._year and not year:
            return "total_or_note" if any(map(cells.is_total, row)) else "no_week"
        part = PeoplePart(self._cuts.pick(row), people, number)
        self._parts[column.kind, place, year, remark == MERGED_TOWN].append(part)
        return None

    def _wholes(self, extract: FigureExtract, parts: list[PeoplePart]) -> list[tuple[float, int]]:
        wholes = self._cuts.wholes(parts)
        kept = {part.row for _people, own in wholes for part in own}
        if others := [part.row for part in parts if part.row not in kept]:
            extract.leave_out("other_area", *others)
        return [(people, min(part.row for part in own)) for people, own in wholes]

"""Tables of population, and of population at risk, as a figure for each place and year."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from data.places import COUNTRY, fold
from data.readers import cells
from data.readers.extracts import ABROAD, UNKNOWN_PLACE, ContextFigure, FigureExtract, PeopleKind
from data.readers.headings import Heading, concepts_in
from data.readers.people_columns import RURAL, URBAN, PeopleColumn, full_labels, people_columns
from data.readers.place_cells import MERGED_TOWN, TOTAL, PlaceColumns, place_headings
from data.readers.subtotals import says_total
from data.readers.table import Row, Table, picker, year_columns, year_of_rows, years_in

_MOST_PEOPLE = 30e6
_ITEMS_OF_AN_INDEX = 100
_AREA = re.compile(rf"\b({URBAN}|{RURAL})\b")
_CUTS = re.compile(r"^(area|zona|clase|sexo|sex|genero|edad|age|grupo|rango|quinquenio)(?!.*\d)")


class _Part(NamedTuple):
    """One row's people, of the area, sex and age that it says."""

    traits: tuple[object, ...]
    people: float
    row: int


def is_population(table: Table) -> bool:
    """Not so a workbook's index, which speaks of population and has none."""
    labels = full_labels(table).values()
    areas = [cell for heading in table.find("area") for cell in table.values(heading)]
    named = any("population" in concepts_in(text) for text in (table.about, *labels))
    has_years = bool(table.find("year") or year_columns(table.headings))
    by_area = any(map(_AREA.search, (*labels, *map(fold, areas)))) or "area geografica" in labels
    by_area = by_area and not _is_dated(table)
    if not named and not by_area:
        return False
    numbers = (cells.number_of(cell) or 0 for row in table.sample for cell in row)
    return bool(place_headings(table)) or (has_years and max(numbers) > _ITEMS_OF_AN_INDEX)


def _is_dated(table: Table) -> bool:
    """A list of cases may also say in which area each one lives."""
    return any(table.find(role) for role in ("date", "notified_on", "consulted_on", "month"))


def read_people(table: Table) -> list[FigureExtract]:
    return _PeopleReader(table).read()


class _PeopleReader:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._places = PlaceColumns(table, departments_are_totals=True)
        self._year = year_of_rows(table)
        cuts = [heading for heading in table.headings if _is_cut(table, heading)]
        self._pick_traits = picker([heading.index for heading in cuts])
        labels = [*place_headings(table), *filter(None, [self._year]), *cuts]
        self._columns = people_columns(table, labels)
        in_name = years_in(table.file)
        self._stated_year = table.title_year or (in_name.pop() if len(in_name) == 1 else 0)
        self._extracts: dict[PeopleKind, FigureExtract] = {}
        for kind in dict.fromkeys(column.kind for column in self._columns):
            own = [column.headings for column in self._columns if column.kind == kind]
            used = [*self._places.headings, self._year, *cuts, *own[0], *own[-1]]
            names = list(dict.fromkeys(heading.label for heading in used if heading))
            self._extracts[kind] = FigureExtract(
                file=table.file, sheet=table.sheet, kind=kind, columns=names
            )
        # By kind, place, year, and whether the rows are of a town that has since joined it.
        self._parts: dict[tuple[PeopleKind, str, int, bool], list[_Part]] = defaultdict(list)
        self._totalled = cache(lambda row: frozenset(n for n, c in enumerate(row) if says_total(c)))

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
            more = sum(p.people for p in self._wholes(extract, joined.pop((kind, place, year), [])))
            for whole in self._wholes(extract, parts):
                extract.figures.append(
                    ContextFigure(place, year, 0, whole.people + more, whole.row)
                )
        for (kind, *_), parts in joined.items():
            self._extracts[kind].leave_out("other_area", *(part.row for part in parts))
        return list(self._extracts.values())

    def _read_figure(
        self, column: PeopleColumn, place: str, remark: str, number: int, row: Row
    ) -> str | None:
        given = [row[heading.index] for heading in column.headings]
        year = column.year or self._stated_year
        if self._year:
            year = cells.year_of_cell(row[self._year.index]) or column.year or 0
        if place in (TOTAL, COUNTRY):
            return "total_or_note"
        if not all(re.search(r"\d", str(cell)) and not cells.is_missing(cell) for cell in given):
            is_row = place not in (UNKNOWN_PLACE, ABROAD) and year
            return "no_value" if is_row else "total_or_note"
        if place in (UNKNOWN_PLACE, ABROAD) or place.endswith("000"):
            return "unknown_place"
        numbers = [found for cell in given if (found := cells.number_of(cell)) is not None]
        if len(numbers) < len(given) or sum(numbers) > _MOST_PEOPLE:
            return "unreadable_value"
        if min(numbers) < 0:
            return "negative_count"
        if self._year and not year:
            return "total_or_note" if any(map(cells.is_total, row)) else "no_week"
        part = _Part(self._pick_traits(row), sum(numbers), number)
        self._parts[column.kind, place, year, remark == MERGED_TOWN].append(part)
        return None

    def _wholes(self, extract: FigureExtract, parts: list[_Part]) -> Iterator[_Part]:
        """Rows that say "Total" in the same columns are one cut of the people, and add up."""
        if not parts or not parts[0].traits:
            yield from parts
            return
        distinct = {part.traits: part for part in reversed(parts)}.values()
        cuts: dict[frozenset[int], float] = defaultdict(float)
        for part in distinct:
            cuts[self._totalled(part.traits)] += part.people
        fullest = max(cuts, key=lambda cut: (cuts[cut] >= 0.99 * max(cuts.values()), len(cut)))
        kept = {part.row for part in distinct if self._totalled(part.traits) == fullest}
        traits = zip(*(part.traits for part in distinct if part.row in kept), strict=True)
        # One area, sex or age alone is not the whole.
        if any(len(set(own)) == 1 and n not in fullest for n, own in enumerate(traits)):
            kept = set()
        if others := [part.row for part in parts if part.row not in kept]:
            extract.leave_out("other_area", *others)
        if kept:
            yield _Part((), cuts[fullest], min(kept))


def _is_cut(table: Table, heading: Heading) -> bool:
    """A column of areas, sexes or ages; not one of square kilometres, or of one age's people."""
    is_age = "person" in heading.concepts
    return bool(_CUTS.match(fold(heading.label))) and (
        is_age or table.share(heading, cells.is_number) < 0.5
    )

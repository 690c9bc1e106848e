"""Which place a row is about, from codes and names that may be partial, broken or both."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from data.places import COUNTRY, DISTRICTS, all_places, departments, fold, named
from data.readers import cells
from data.readers.extracts import ABROAD, CANDIDATE_MARK, NO_PLACE, UNKNOWN_PLACE
from data.readers.headings import Heading
from data.readers.place_names import (
    BRACKET,
    closely_named,
    department_like,
    exactly_named,
    otherwise_named,
    spellings,
)
from data.readers.subjects import names_a_trait
from data.readers.table import Row, Table, picker

TOTAL = "total"
_COLOMBIA = 170
_COLOMBIA_NAMES = {"colombia", "co", "col", "republica de colombia"}
_ABROAD_CODE = 1
# INS at times gives districts codes of their own.
_DISTRICT_CODES = {9: "08001", 14: "13001", 48: "47001"}
MERGED_TOWN = "merged_town"
_MERGED = {"94663": "94343"}  # Mapiripana became part of Barrancominas in 2019
# INS's files have the code that Belén de Bajirá had until 2007.
_CURRENT_CODES = {**_MERGED, "27086": "27493"}
_UNKNOWN_TOWN = "unknown_town"
_UNKNOWN_NAME = re.compile(r"desconocid|sin (municipio|establecer|definir|asignar)|ignorad|unknown")
_ABROAD_NAME = re.compile(r"\b(exterior|extranjero)\b")
_BASES = ("occurrence", "", "residence", "notified")


class Located(NamedTuple):
    place: str
    remark: str = ""


@dataclass(frozen=True)
class _Group:
    """The columns that give a place on one basis."""

    basis: str
    headings: tuple[Heading, ...]


class PlaceColumns:
    """Reads a row's place: where the case was caught, else where the person lives."""

    def __init__(self, table: Table, *, departments_are_totals: bool) -> None:
        """With `departments_are_totals`, a department with no municipality is its total."""
        self._totals = departments_are_totals
        found = place_headings(table)
        groups = [_Group(b, tuple(h for h in found if _basis(h) == b)) for b in _BASES]
        groups = [g for g in groups if any(h.role != "country" for h in g.headings)]
        if any(map(_has_municipality, groups)):
            # "Departamento" goes with "Municipio de residencia" if it has no partner of its own.
            spare = [
                h for g in groups if not _has_municipality(g) and not g.basis for h in g.headings
            ]
            groups = [
                _Group(g.basis, (*g.headings, *(spare if len(g.headings) == 1 else ())))
                for g in groups
                if _has_municipality(g)
            ]
        self.notifier = [h for g in groups[1:] if g.basis == "notified" for h in g.headings]
        self._groups = groups[:1] + [g for g in groups[1:] if g.basis != "notified"]
        self.basis = self._groups[0].basis if groups else ""
        self.headings = [heading for group in self._groups for heading in group.headings]
        self.by_department = bool(groups) and not any(
            h.role == "municipality" for h in self.headings
        )
        self._readers = [
            (picker([h.index for h in g.headings]), cache(self._reader(g))) for g in self._groups
        ]
        if departments_are_totals and found and not groups:  # countries alone
            self._readers = [(picker([found[0].index]), cache(_here_or_abroad))]

    def of(self, row: Row) -> Located:
        found = _NOWHERE
        for pick, read in self._readers:
            found = read(pick(row))
            if found.place != UNKNOWN_PLACE:
                break
        return found

    def _reader(self, group: _Group) -> Callable[[tuple[object, ...]], Located]:
        roles = [heading.role or "municipality" for heading in group.headings]
        return lambda values: locate(zip(roles, values, strict=True), totals=self._totals)


_NOWHERE = Located(NO_PLACE)


def _here_or_abroad(values: tuple[object, ...]) -> Located:
    """Not the country itself: a town's own table may have a column that says Colombia."""
    place = locate([("country", values[0])], totals=True).place
    return Located(place) if place in (ABROAD, TOTAL) else _NOWHERE


def _basis(heading: Heading) -> str:
    return next((basis for basis in _BASES if basis in heading.concepts), "")


def _has_municipality(group: _Group) -> bool:
    return any(heading.role in ("municipality", "place", None) for heading in group.headings)


def place_headings(table: Table) -> list[Heading]:
    def is_place(cell: str) -> bool:
        found = locate([("place", cell)], totals=True)
        return found.place != UNKNOWN_PLACE and found.remark != _UNKNOWN_TOWN

    def is_town(cell: str) -> bool:
        return bool(named(cell)) or (len(cell) in (4, 5) and cell.zfill(5) in all_places())

    found = [
        h for role in ("country", "department", "municipality") for h in table.find(role, is_place)
    ]
    if not any(heading.role == "municipality" for heading in found):
        found += [h for h in table.find("place", is_place) if table.share(h, is_place) > 0.5]
    if all(heading.role == "country" for heading in found):
        unnamed = [
            heading
            for heading in table.headings
            if (heading.role is None or heading.concepts == {"name"})
            and not heading.concepts & {"person", "unwanted"}
            and not names_a_trait(heading.label)
            and not heading.numbers
            and not is_town(heading.label)
        ]
        unnamed = [h for h in unnamed if table.share(h, is_town) > 0.7][:1]
        found += [Heading(h.index, h.label, "place", frozenset(), (), True) for h in unnamed]
    found = [heading for heading in found if table.values(heading) or heading.role != "place"]
    return [replace(h, role="department") if _lists_departments(table, h) else h for h in found]


def _lists_departments(table: Table, heading: Heading) -> bool:
    """Among departments, Córdoba and Sucre are not the towns of those names."""
    if heading.role != "place":
        return False
    names = {_code_and_name(cell)[1] for cell in table.values(heading)}
    names = {name for name in names if not _ABROAD_NAME.search(name) and name != "colombia"}
    names = {name for name in names if not _UNKNOWN_NAME.search(name)}
    surely = (name for name in names if [len(place.code) for place in named(name)] == [2])
    return any(surely) and all(_region([], [name]) for name in names)


def locate(labelled: Iterable[tuple[str, object]], *, totals: bool) -> Located:
    """The place that some (role, cell) pairs name together."""
    codes: dict[str, list[int]] = {"country": [], "department": [], "municipality": [], "place": []}
    names: dict[str, list[str]] = {role: [] for role in codes}
    for role, cell in labelled:
        if cells.is_total(cell):
            return Located(TOTAL)
        code, name = _code_and_name(cell)
        codes[role] += [] if code is None else [code]
        names[role] += [name] if name else []
    for code in codes["place"]:
        codes["department" if code < 100 else "municipality"].append(code)
    # Beside code 05, "Antioquia" is the department, and not a town of a similar name.
    coded = {f"{code:02d}" for code in codes["department"] if code in codes["place"]}
    names["place"] = [name for name in names["place"] if _region([], [name]) not in coded]
    town_names = names["municipality"] + names["place"]
    if _ABROAD_CODE in codes["department"] or any(c // 1000 == 1 for c in codes["municipality"]):
        return Located(ABROAD)
    if any(map(_ABROAD_NAME.search, names["department"] + town_names)):
        return Located(ABROAD)
    countries = [name for name in names["country"] if not _UNKNOWN_NAME.search(name)]
    if totals and not _COLOMBIA_NAMES.issuperset(countries):
        return Located(ABROAD)  # other countries have provinces with the names of departments
    whole = {*names["department"], *names["place"]} & _COLOMBIA_NAMES
    within = codes["department"] or names["department"] or town_names
    if (whole or (countries and not within and totals)) and not any(codes["municipality"]):
        return Located(COUNTRY if totals else TOTAL)
    region = _region(codes["department"], names["department"])
    found = _town(region, codes["municipality"], town_names, any_level=bool(names["place"]))
    if found:
        return found
    if region == "11" or len(region) == 5:
        return Located("11001" if region == "11" else region)
    unplaced = [code for code in codes["municipality"] if code % 1000 == 0]
    unnamed = any(map(_UNKNOWN_NAME.search, town_names))
    region = region or next((f"{code // 1000:02d}" for code in unplaced if code), "")
    if unnamed and not region:  # "* SANTANDER. MUNICIPIO DESCONOCIDO"
        region = _region([], [re.sub(r"(municipio )?desconocido", "", town_names[0])])[:2]
    if region in departments():
        if unnamed or (unplaced and not town_names):
            return Located(f"{region}000" if region != "11" else "11001")
        if not codes["municipality"] and not town_names:
            return Located(region if totals else f"{region}000")
    if any(code not in (0, _COLOMBIA) for code in codes["country"]):
        return Located(ABROAD)
    region = region or next((f"{c // 1000:02d}" for c in codes["municipality"] if c > 999), "")
    # In a table of counts, a name that is not a town's may be that of a group of towns.
    if region in departments() and (codes["municipality"] or not totals):
        return Located(f"{region}000", _UNKNOWN_TOWN)
    return Located(UNKNOWN_PLACE)


def _code_and_name(cell: object) -> tuple[int | None, str]:
    """Either, or both as in "68001 - Bucaramanga"."""
    if cells.is_missing(cell):
        return None, ""
    if (number := cells.whole_number(cell)) is not None:
        return number, ""
    text = cells.text_of(cell)[:100]
    digits = re.search(r"^\d+|\d+(?=\)?$)", text)
    name = fold(re.sub(r"\d+", "", text).replace("(", f" {BRACKET} "))
    # A short number beside other words, as in "Comuna 1", is no code.
    is_code = digits and (len(digits[0]) > 3 or not name or any(map(named, spellings(name))))
    return int(digits[0]) if digits and is_code else None, name


def _region(codes: list[int], names: list[str]) -> str:
    """A department's code, or a district's."""
    for name in names:
        matches = {place.code for spelling in spellings(name) for place in named(spelling)}
        if "san andres" in name:
            return "88"
        if found := sorted(matches & set(departments())) or sorted(matches & DISTRICTS):
            return found[0]
    for code in codes:
        if code in _DISTRICT_CODES or f"{code:05d}" in DISTRICTS:
            return _DISTRICT_CODES.get(code, f"{code:05d}")
        if f"{code:02d}" in departments():
            return f"{code:02d}"
    return next(filter(None, map(department_like, names)), "")


def _town(region: str, codes: list[int], names: list[str], *, any_level: bool) -> Located | None:
    department = region[:2]
    coded = [code for number in codes for code in _coded(number, department)]
    by_code = {_CURRENT_CODES.get(code, code) for code in coded}
    if len(coded) == 1 and coded[0] in _MERGED:
        return Located(_MERGED[coded[0]], MERGED_TOWN)
    if not department and len(by_code) == 1:
        department = next(iter(by_code))[:2]
    for name in names:
        if _UNKNOWN_NAME.search(name):
            continue
        by_name = exactly_named(name, region[:2], any_level=any_level and not region)
        if by_code & by_name:
            return _one_of(by_code & by_name)
        if len(by_name) == 1 or (by_name and len(by_code) != 1):
            return _one_of(by_name, "name_over_code" if len(by_code) == 1 else "")
        if len(by_code) != 1 and (other := otherwise_named(name, department)):
            return _one_of(other)
        if len(by_code) != 1 and (close := closely_named(name, department)):
            return _one_of(close, "close_name")
    return _one_of(by_code) if by_code else None


def _one_of(codes: set[str], remark: str = "") -> Located:
    return Located(CANDIDATE_MARK.join(sorted(codes)), remark)


def _coded(number: int, department: str) -> list[str]:
    if number >= 1_000_000:  # a populated centre's code starts with its municipality's
        number //= 1000
    if number >= 1000:
        codes = ["11001" if number // 1000 == 11 else f"{number:05d}"]
    else:
        codes = [f"{code}{number:03d}" for code in ([department] if department else departments())]
    return [code for code in codes if _CURRENT_CODES.get(code, code) in all_places()]

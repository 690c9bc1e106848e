"""Which comuna or barrio a row is about. A map's features are read as rows too."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from data.places import all_places, fold, named
from data.readers import cells
from data.readers.age_cells import ages_of_heading
from data.readers.extracts import NO_PLACE
from data.readers.headings import Heading
from data.readers.people_parts import is_cut
from data.readers.place_cells import PlaceColumns
from data.readers.table import Row, Table, picker
from data.readers.zone_words import (
    is_plural,
    level_of_heading,
    level_of_kind,
    level_of_name,
    levels_mentioned,
    says_corregimientos,
    zone_number,
)
from data.zones import ZONE_LEVELS, ZoneLevel

_NAME = re.compile(r"(nom|nomb|nombres?|name)( geo\w*| oficial| es)?")
_CODE = re.compile(r"cod|codigo|code|num|numero|ref")
_SERIAL = re.compile(r"no?|nro|item|orden|consecutivo")
# Narrower than for places: Nacional and Todos los Santos are barrios.
_TOTAL = re.compile(
    r"\b(sub ?)?total(es)?\b|^(suma|tod[ao]s( l[ao]s (comunas|localidades|barrios))?"
    r"|((zona|area) )?urban[oa]|cabecera municipal)$"
)
_DECIMAL = re.compile(r"\d+([.,]00?|([.,]\d+)?[eE][+-]\d\d?)")
_LONGEST_NAME = 120


class ZoneLabel(NamedTuple):
    level: ZoneLevel
    name: str
    code: str = ""
    plain_id: str = ""
    """It may be a serial number, so it does not tell two zones of one name apart."""
    parent: str = ""
    """A barrio's comuna."""

    @property
    def key(self) -> tuple[ZoneLevel, str, str]:
        return self.level, fold(self.name).lstrip("0"), self.code.lstrip("0")


class ZoneColumns:
    """`level` is None if nothing says that the rows are zones."""

    def __init__(self, table: Table) -> None:
        self._table = table
        filled = [h for h in table.headings if not ages_of_heading(h.label) and table.values(h)]
        self._kinds = [h for h in filled if table.share(h, level_of_kind) > 0.9][:1]
        filled = [heading for heading in filled if heading not in self._kinds]
        fields = self._fields(filled)
        others = [h for h in filled if not any(h in own for own in fields.values())]
        towns = [heading for heading in others if self._has_towns(heading)]
        self._places = PlaceColumns(replace(table, headings=towns), departments_are_totals=True)
        others = [heading for heading in others if heading not in towns]
        self._drop_counts(fields)
        said = self._levels_said()
        plain = self._plain_names(others, any_heading=bool(said) and not any(fields.values()))
        self.level = self._level(fields, plain, said)
        own = fields[self.level] if self.level else []
        self._own = own
        self._parents = fields["comuna"] if self.level == "barrio" else []
        most = max(map(self._variety, own), default=0)
        self._names = sorted(own, key=lambda h: -self._variety(h))
        self._names += [heading for heading in plain if 2 * self._variety(heading) >= most]
        most = max(map(self._variety, self._names), default=0)
        codes = [h for h in own if self._is_numbers(h)] + _spelled(others, _CODE)
        codes = [h for h in codes if h in own or 2 * self._variety(h) >= most]
        # A barrio's number may start again in each comuna, beside a code that does not.
        self._codes = sorted(codes, key=lambda h: self._variety(h) < 0.9 * most)
        self._ids = _spelled(others, re.compile("id"))
        self.has_names = bool(self._names or self._codes) and (bool(own) or not self._are_towns())
        if not self.has_names:
            self.level = None
        labels = [*self._names, *self._codes, *self._ids, *self._parents, *self._kinds]
        self.used = [*self._places.headings, *self._names, *(self._codes or self._ids)[:1]]
        self.labels = [*labels, *towns, *_spelled(others, _SERIAL)]
        """All the columns that hold no people."""
        self._pick = picker([heading.index for heading in labels])
        self._labels: dict[tuple[object, ...], ZoneLabel | None] = {}
        self._is_total = cache(lambda own: any(_TOTAL.search(fold(str(cell))) for cell in own))
        self._pick_own = picker([h.index for h in (*self._names, *self._codes, *self._ids)])

    def place_of(self, row: Row) -> str:
        """A department alone does not say where a zone is."""
        if not any(cells.text_of(row[heading.index]) for heading in self._places.headings):
            return NO_PLACE
        place = self._places.of(row).place
        return NO_PLACE if len(place) == 2 else place

    @property
    def has_places(self) -> bool:
        return any(heading.role in ("municipality", "place") for heading in self._places.headings)

    def is_total(self, row: Row) -> bool:
        return self._is_total(self._pick_own(row))

    def is_blank(self, row: Row) -> bool:
        return not any(map(cells.text_of, self._pick_own(row)))

    def of(self, row: Row) -> ZoneLabel | None:
        if (key := self._pick(row)) not in self._labels:
            self._labels[key] = self._label(row)
        return self._labels[key]

    def parent_of(self, row: Row) -> ZoneLabel | None:
        texts = _texts(row, self._parents)
        return _named("comuna", texts, [text for text in texts if zone_number(text)])

    def _label(self, row: Row) -> ZoneLabel | None:
        kinds = [kind for text in _texts(row, self._kinds) if (kind := level_of_kind(text))]
        level = kinds[0] if kinds else self.level or "comuna"
        label = _named(level, _texts(row, self._names), _texts(row, self._codes))
        if not label:
            return None
        if re.match(r"comuna \d", fold(label.name)):  # the line over its barrios
            label = label._replace(level="comuna")
        elif level == "comuna" and self._is_corregimiento(row):
            label = _as_corregimiento(label)
        parent, ids = self.parent_of(row), _texts(row, self._ids)
        return label._replace(plain_id="".join(ids[:1]), parent=parent.name if parent else "")

    def _is_corregimiento(self, row: Row) -> bool:
        headings = [heading.label for heading in self._own if _texts(row, [heading])]
        said = _texts(row, self._kinds) or headings or [self._table.sheet, self._table.about]
        return says_corregimientos(" ".join(said))

    def _fields(self, headings: Sequence[Heading]) -> dict[ZoneLevel, list[Heading]]:
        fields: dict[ZoneLevel, list[Heading]] = {level: [] for level in ZONE_LEVELS}
        for heading in headings:
            level = level_of_heading(heading.label)
            if not level and self._table.share(heading, level_of_name) > 0.5:
                levels = [*filter(None, map(level_of_name, self._table.values(heading)))]
                level = max(ZONE_LEVELS, key=levels.count)
            if level:
                fields[level].append(heading)
        for level in (level for level, own in fields.items() if not own):
            others = (h for h in headings if not any(h in own for own in fields.values()))
            fields[level] = [h for h in others if self._loosely_heads(h, level)][:1]
        return fields

    def _loosely_heads(self, heading: Heading, level: ZoneLevel) -> bool:
        """`Nombre del barrio o sector`, or `Comuna a la que pertenece`."""
        label = heading.label
        if levels_mentioned(label)[-1:] != [level] or is_plural(label) or heading.numbers:
            return False
        if "tipo" in heading.spelling or "population" in heading.concepts:
            return False
        is_worded = self._table.share(heading, _is_worded) > 0.7
        is_numbered = bool(level_of_name(label)) and self._is_numbers(heading)
        return self._variety(heading) > 1 and (is_worded or is_numbered)

    def _drop_counts(self, fields: dict[ZoneLevel, list[Heading]]) -> None:
        """`barrios`, with numbers, is how many a comuna or a municipality has."""
        every = [heading for own in fields.values() for heading in own]
        towns = len({self.place_of(row) for row in self._sample()} - {NO_PLACE})
        for own in fields.values():
            for heading in [h for h in own if is_plural(h.label) and self._is_numbers(h)]:
                if len(every) > 1 or self._variety(heading) <= towns:
                    own.remove(heading)

    def _levels_said(self) -> list[ZoneLevel]:
        table = self._table
        kinds = [cell for heading in self._kinds for cell in table.values(heading)]
        # Medellín's layers have `SUBTIPO_BARRIOVEREDA`.
        kinds += [heading.label for heading in table.headings if "tipo" in heading.spelling]
        said = (levels_mentioned(t) for t in (" ".join(kinds), table.sheet, table.about))
        return next(filter(None, said), [])

    def _plain_names(self, headings: Sequence[Heading], *, any_heading: bool) -> list[Heading]:
        found = _spelled(headings, _NAME)
        if found or not any_heading:
            return found
        worded = [
            heading
            for heading in headings
            if self._table.share(heading, _is_worded) > 0.7
            and self._variety(heading) > 1
            and not is_cut(self._table, heading)
        ]
        return sorted(worded, key=lambda heading: -self._variety(heading))[:1]

    def _level(
        self, fields: dict[ZoneLevel, list[Heading]], plain: list[Heading], said: list[ZoneLevel]
    ) -> ZoneLevel | None:
        if fields["barrio"] or not fields["comuna"]:
            return "barrio" if fields["barrio"] else said[-1] if said else None
        if not plain:
            return "comuna"
        # Many names in each comuna are its barrios.
        rows = [row for row in self._sample() if _texts(row, fields["comuna"])]
        comunas = {(self.place_of(row), *_texts(row, fields["comuna"])) for row in rows}
        names = {(self.place_of(row), *_texts(row, plain[:1])) for row in rows}
        # Corregimientos may be numbered from 1 again.
        names = {name for name in names if "corregimiento" not in str(name).lower()}
        return "barrio" if len(names) >= 1.5 * len(comunas) or said == ["barrio"] else "comuna"

    def _has_towns(self, heading: Heading) -> bool:
        """A bare `código` or `lugar` is more often the zone's own."""
        if heading.role != "place":
            return heading.role in ("municipality", "department")
        values = self._table.values(heading)
        are_towns = self._table.share(heading, lambda c: c.zfill(5) in all_places() or named(c))
        if are_towns > 0.9 and heading.spelling not in ("cod", "codigo", "code", "lugar"):
            return all(cell.isdecimal() for cell in values) or self._repeats(heading)
        return are_towns > 0.9 and self._repeats(heading)

    def _repeats(self, heading: Heading) -> bool:
        """Whether some other column of names has several for each of its values."""
        worded = (h for h in self._table.headings if self._table.share(h, _is_worded) > 0.7)
        names = [h for h in worded if not is_cut(self._table, h)]
        names += [h for h in self._table.headings if level_of_heading(h.label)]
        return any(self._variety(other) >= 2 * self._variety(heading) for other in names)

    def _are_towns(self) -> bool:
        """Whether the rows are municipalities, although the title speaks of zones."""
        rows = self._sample()
        found = {(self.place_of(row), *_texts(row, self._names)[:1]) for row in rows}
        if len({own[0] for own in found} - {NO_PLACE}) >= max(len(found) - 1, 2):
            return True
        says_towns, same = "municipios" in fold(self._table.about), 0
        for row in rows:
            codes = {code.zfill(5) for code in _texts(row, self._codes)}
            towns = {place.code for name in _texts(row, self._names) for place in named(name)}
            if not self._names:
                towns = codes & all_places().keys()
            same += bool(towns if says_towns else towns & {self.place_of(row), *codes})
        return 2 * same > len(rows)

    def _sample(self) -> list[Row]:
        width = len(self._table.headings)
        return [row + [""] * (width - len(row)) for row in self._table.sample if any(row)]

    def _variety(self, heading: Heading) -> int:
        return len(set(self._table.values(heading)))

    def _is_numbers(self, heading: Heading) -> bool:
        return self._table.share(heading, zone_number) > 0.5


def _spelled(headings: Sequence[Heading], pattern: re.Pattern[str]) -> list[Heading]:
    return [heading for heading in headings if pattern.fullmatch(fold(heading.label))]


def _is_worded(text: str) -> bool:
    return bool(re.search(r"[^\W\d]{3}", text)) and len(text) <= _LONGEST_NAME


def _texts(row: Row, headings: Sequence[Heading]) -> list[str]:
    given = (row[heading.index] for heading in headings)
    texts = (" ".join(cells.text_of(cell).split()) for cell in given if not cells.is_missing(cell))
    return [_plain(text)[:_LONGEST_NAME] for text in texts]


def _plain(text: str) -> str:
    """`3` for `3.0` and `3e+00`; `03` stays as it is."""
    number = float(text.replace(",", ".")) if _DECIMAL.fullmatch(text) else None
    return text if number is None else f"{number:.15g}"


def _named(level: ZoneLevel, names: list[str], codes: list[str]) -> ZoneLabel | None:
    """A proper name comes before `Comuna 3`, and that before a bare number."""
    ranked = sorted(names, key=lambda text: (bool(zone_number(text)), not _is_worded(text)))
    if not (name := next(iter(ranked + codes), "")):
        return None
    code = next((zone_number(text) or text for text in codes if text != name), "")
    return ZoneLabel(level, name, code)


def _as_corregimiento(label: ZoneLabel) -> ZoneLabel:
    """A numbered one says what it is, or it would be taken for the comuna with that number."""
    if says_corregimientos(label.name) or level_of_name(label.name):
        return label
    if label.name.isdecimal():
        return label._replace(name=f"Corregimiento {label.name}", code=label.code or label.name)
    if numbered := re.fullmatch(r"(?i)(\d+)\W+(?!de )(\w.*)", label.name):
        return label._replace(name=f"Corregimiento {numbered[2]}", code=numbered[1])
    return label._replace(name=f"Corregimiento {label.name}") if label.code else label

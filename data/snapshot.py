"""All surveillance data in force, in memory, read again only when an import changes them."""

import threading
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np
import sqlalchemy as sa

from data.ages import PeopleByAge
from data.breakdowns.counts import LabelCounts
from data.case_counts import CaseRow, Quantity
from data.case_grid import CaseGrid
from data.editions import UPLOAD, Edition, Notifications, load_editions
from data.enso import Oni, month_at
from data.outlines import MultiPolygon
from data.places import municipalities_of
from data.population import Population, years_apart
from data.store import Store, open_store, tables
from data.store.label_counts import stored_labels
from data.zones import ZoneLevel, ZoneRecord

_ROWS_AT_ONCE = 1200


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Immutable and compared by identity, so it can key a cache of results."""

    store: Store
    layers: tuple[int, ...]
    grid: CaseGrid
    stamps: tuple[tuple[int, datetime], ...] = ()
    """Each layer's id and time, as a restored backup may hold other data under the same ids."""
    later: "Snapshot | None" = None
    """Set in a snapshot that shows the cases as they stood earlier."""

    @property
    def today(self) -> "Snapshot":
        return self.later or self

    def earlier(self, grid: CaseGrid, editions: dict[int, Edition]) -> "Snapshot":
        """With other cases, and the same people and climate."""
        past = Snapshot(self.store, self.layers, grid, self.stamps, self.today)
        vars(past).update(editions=editions, population=self.population, oni=self.oni)
        return past

    def notifications(self, weeks: range) -> Notifications:
        """The dated cases in force that began in these weeks."""
        parts = []
        for layer, edition in self.editions.items():
            if edition.delays == "dated" and layer in self._layers_in_force:
                own = edition.notifications()
                own = own[own.are_cases & (own.week >= weeks.start) & (own.week < weeks.stop)]
                parts.append(own[self.grid.layers_at(own.plane, own.row, own.week) == layer])
        return Notifications.joined(parts)

    @cached_property
    def _layers_in_force(self) -> set[int]:
        """Most of a year's weekly uploads are wholly replaced, and need not be read."""
        return set(np.flatnonzero(np.bincount(self.grid.case_layers().ravel())).tolist())

    @cached_property
    def all_editions(self) -> dict[Quantity, dict[int, Edition]]:
        """The uploads in force, with those of severe cases alone and those of deaths alone."""
        return load_editions(self.store, self.layers)

    @cached_property
    def editions(self) -> dict[int, Edition]:
        """The uploads of cases in force, by layer, oldest first."""
        return self.all_editions["cases"]

    @cached_property
    def population(self) -> Population:
        return self._people(tables.populations)

    @cached_property
    def population_at_risk(self) -> Population:
        """Those who live where dengue is transmitted, by the Ministry of Health's count."""
        return self._people(tables.populations_at_risk)

    @cached_property
    def oni(self) -> Oni:
        with self.store.reading() as connection:
            return Oni(load_oni(connection, self.layers))

    @cached_property
    def rain(self) -> dict[str, dict[int, float]]:
        """Millimetres by place and month."""
        rain: dict[str, dict[int, float]] = defaultdict(dict)
        for row in self._rows(tables.rain_months):
            rain[row.place][month_at(row.year, row.month)] = row.millimetres
        return dict(rain)

    def rain_places(self, codes: Sequence[str]) -> list[str]:
        """The places, in or around these, that have a rain series."""
        members = municipalities_of(codes)
        return sorted(self.rain.keys() & {*codes, *members, *(code[:2] for code in members)})

    @cached_property
    def shapes(self) -> dict[str, MultiPolygon]:
        """Outlines by municipality."""
        return {row.place: row.geometry for row in self._rows(tables.shapes)}

    @cached_property
    def outline_count(self) -> int:
        """How many municipalities have a shape, without loading any."""
        count = sa.select(sa.func.count(tables.shapes.c.place.distinct()))
        with self.store.reading() as connection:
            return connection.scalar(count.where(tables.shapes.c.import_id.in_(self.layers))) or 0

    def people_by_age(self, codes: Sequence[str], year: int) -> dict[str, tuple[int, PeopleByAge]]:
        """For each municipality that has any, the nearest year with figures, and those figures."""
        table, members = tables.populations_by_age, set(municipalities_of(codes))
        keys = sa.select(table.c.place, table.c.year, table.c.import_id)
        with self.store.reading() as connection:
            held = connection.execute(keys.where(table.c.import_id.in_(self.layers))).all()
            worst_first = sorted(held, key=lambda r: (-years_apart(r.year, year), r.import_id))
            best = {r.place: (r.year, r.import_id) for r in worst_first if r.place in members}
            found = {}
            for nearest, layer in set(best.values()):
                query = table.select().where(table.c.year == nearest, table.c.import_id == layer)
                for row in connection.execute(query.where(table.c.place.in_(best))):
                    if best[row.place] == (nearest, layer):
                        men = None if row.men is None else np.array(row.men, float)
                        people = PeopleByAge(tuple(row.firsts), np.array(row.people, float), men)
                        found[row.place] = nearest, people
        return found

    def zone_records(self, place: str, level: ZoneLevel) -> list[list[ZoneRecord]]:
        """Those of each import, oldest first."""
        found = defaultdict(list)
        for r in self._zone_rows(tables.zones, place, level):
            record = ZoneRecord(place, level, r.name, r.code, r.year, r.people, r.geometry)
            found[r.import_id].append(record)
        return list(found.values())

    def zone_matches(self, place: str, level: ZoneLevel) -> list[tuple[str, str]]:
        """A name and what the user said it is, oldest first."""
        return [(r.name, r.same_as) for r in self._zone_rows(tables.zone_matches, place, level)]

    def _zone_rows(self, table: sa.Table, place: str, level: ZoneLevel) -> Sequence[sa.Row[Any]]:
        query = _in_order(table, self.layers).where(table.c.place == place, table.c.level == level)
        with self.store.reading() as connection:
            return connection.execute(query.order_by(table.c.position)).all()

    def label_counts(self, breakdown: str, layer: int) -> LabelCounts | None:
        """All that one import counted, whether or not later ones have replaced it."""
        return stored_labels(self.store, layer, dict(self.stamps)[layer], breakdown)

    def _people(self, table: sa.Table) -> Population:
        return Population((row.place, row.year, row.people) for row in self._rows(table))

    def _rows(self, table: sa.Table) -> Sequence[sa.Row[Any]]:
        with self.store.reading() as connection:
            return connection.execute(_in_order(table, self.layers)).all()


_latest: dict[Store, Snapshot] = {}
_loading = threading.Lock()


def current_snapshot() -> Snapshot:
    store = open_store()
    imports = tables.imports.c
    in_force = sa.select(imports.id, imports.created_at).where(imports.undone_at.is_(None))
    with store.reading() as connection:
        stamps = tuple(
            (r.id, r.created_at) for r in connection.execute(in_force.order_by(imports.id))
        )
    with _loading:
        known = _latest.get(store)
        if known is None or known.stamps != stamps:
            known = _latest[store] = _load(store, stamps, known)
        return known


def _load(
    store: Store, stamps: tuple[tuple[int, datetime], ...], known: Snapshot | None
) -> Snapshot:
    layers = tuple(layer for layer, _time in stamps)
    grid, pending = CaseGrid(), layers
    if known and stamps[: len(known.stamps)] == known.stamps:
        grid, pending = known.grid, layers[len(known.stamps) :]
    with store.reading() as connection:
        return Snapshot(store, layers, load_grid(connection, pending, grid), stamps)


def load_grid(
    connection: sa.Connection, layers: Sequence[int], beneath: CaseGrid | None = None
) -> CaseGrid:
    """These layers' cases, laid in order."""
    grid, ids = beneath or CaseGrid(), tables.imports.c.id
    # A grid that remembers layers takes twice the memory, and only uploads have more to tell.
    is_upload = tables.imports.c.source == UPLOAD
    uploads = set(connection.scalars(sa.select(ids).where(ids.in_(layers), is_upload)))
    query = _in_order(tables.case_series, layers).order_by(
        sa.func.length(tables.case_series.c.place).desc()
    )
    # In batches: each overlay copies the grid, and years of weekly imports do not fit at once.
    for batch in connection.execute(query).partitions(_ROWS_AT_ONCE):
        grid = grid.overlaid(
            [CaseRow(r.place, r.measure, r.first_week, np.array(r.counts, float)) for r in batch],
            [r.import_id if r.import_id in uploads else 0 for r in batch],
        )
    return grid


def load_oni(connection: sa.Connection, layers: Sequence[int]) -> dict[int, float]:
    """These layers' index by month; a later layer wins."""
    rows = connection.execute(_in_order(tables.oni_months, layers))
    return {month_at(row.year, row.month): row.anomaly for row in rows}


def _in_order(table: sa.Table, layers: Sequence[int]) -> sa.Select[Any]:
    return table.select().where(table.c.import_id.in_(layers)).order_by(table.c.import_id)

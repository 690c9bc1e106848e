"""All surveillance data in force, in memory, read again only when an import changes them."""

import threading
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np
import sqlalchemy as sa

from data.case_grid import CaseGrid
from data.enso import Oni, month_at
from data.population import Population
from data.store import Store, open_store, tables
from data.store.layers import CaseRow


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Immutable and compared by identity, so it can key a cache of results."""

    store: Store
    layers: tuple[int, ...]
    grid: CaseGrid

    @cached_property
    def population(self) -> Population:
        return Population((r.place, r.year, r.people) for r in self._rows(tables.populations))

    @cached_property
    def oni(self) -> Oni:
        return Oni({month_at(r.year, r.month): r.anomaly for r in self._rows(tables.oni_months)})

    @cached_property
    def rain(self) -> dict[str, dict[int, float]]:
        """Millimetres by place and month."""
        rain: dict[str, dict[int, float]] = defaultdict(dict)
        for row in self._rows(tables.rain_months):
            rain[row.place][month_at(row.year, row.month)] = row.millimetres
        return dict(rain)

    @cached_property
    def shapes(self) -> dict[str, dict[str, Any]]:
        """GeoJSON geometries by municipality."""
        return {row.place: row.geometry for row in self._rows(tables.shapes)}

    def _rows(self, table: sa.Table) -> Sequence[sa.Row[Any]]:
        with self.store.reading() as connection:
            return connection.execute(_in_order(table, self.layers)).all()


_latest: dict[Store, Snapshot] = {}
_loading = threading.Lock()


def current_snapshot() -> Snapshot:
    store = open_store()
    in_force = sa.select(tables.imports.c.id).where(tables.imports.c.undone_at.is_(None))
    with store.reading() as connection:
        layers = tuple(connection.scalars(in_force.order_by(tables.imports.c.id)))
    with _loading:
        known = _latest.get(store)
        if known is None or known.layers != layers:
            known = _latest[store] = _load(store, layers, known)
        return known


def _load(store: Store, layers: tuple[int, ...], known: Snapshot | None) -> Snapshot:
    grid, pending = CaseGrid(), layers
    if known and layers[: len(known.layers)] == known.layers:
        grid, pending = known.grid, layers[len(known.layers) :]
    with store.reading() as connection:
        stored = connection.execute(_in_order(tables.case_series, pending))
        for _, layer in groupby(stored, key=lambda row: row.import_id):
            rows = [
                CaseRow(r.place, r.measure, r.first_week, np.array(r.counts, dtype=np.float64))
                for r in layer
            ]
            grid = grid.overlaid(rows)
    return Snapshot(store, layers, grid)


def _in_order(table: sa.Table, layers: Sequence[int]) -> sa.Select[Any]:
    return table.select().where(table.c.import_id.in_(layers)).order_by(table.c.import_id)

"""Write an import as one immutable layer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal

import numpy as np
import sqlalchemy as sa
from numpy.typing import NDArray

from data.store import tables

# `total` is dengue and severe dengue not told apart; the others are events 210, 220 and 580.
Measure = Literal["total", "dengue", "severe", "deaths"]
TableRows = Mapping[sa.Table, Sequence[Mapping[str, object]]]
"""Rows to insert in each table, by column name."""


@dataclass(frozen=True)
class CaseRow:
    """One measure of one place over consecutive weeks. NaN leaves a week as it was.

    The place is a municipality, a department's cases of unknown municipality (`68000`), or a
    department's total (`68`).
    """

    place: str
    measure: Measure
    first_week: int
    counts: NDArray[np.float64]


def add_layer(
    connection: sa.Connection,
    *,
    kind: str,
    source: str,
    details: Mapping[str, object],
    cases: Sequence[CaseRow] = (),
    rows: TableRows | None = None,
) -> int:
    """Add a layer and give its id. `rows` are for the population, ONI, rain and shape tables."""
    added = tables.imports.insert().values(
        kind=kind, source=source, details=details, created_at=datetime.now(UTC)
    )
    import_id: int = connection.execute(added.returning(tables.imports.c.id)).scalar_one()
    series = [{**vars(row), "counts": _whole_numbers(row.counts)} for row in cases]
    for table, records in {tables.case_series: series, **(rows or {})}.items():
        if records:
            connection.execute(table.insert(), [{**r, "import_id": import_id} for r in records])
    return import_id


def _whole_numbers(counts: NDArray[np.float64]) -> list[int | None]:
    unknown = np.isnan(counts)
    values: list[int | None] = np.where(unknown, 0, counts).astype(np.int64).tolist()
    for position in np.flatnonzero(unknown):
        values[position] = None
    return values

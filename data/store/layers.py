"""Write an import as one immutable layer."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime

import numpy as np
import sqlalchemy as sa
from numpy.typing import NDArray

from data.case_counts import CaseRow
from data.store import tables

TableRows = Mapping[sa.Table, Sequence[Mapping[str, object]]]
"""Rows to insert in each table, by column name."""


def add_layer(
    connection: sa.Connection,
    *,
    kind: str,
    source: str,
    details: Mapping[str, object],
    cases: Sequence[CaseRow] = (),
    rows: TableRows | None = None,
) -> int:
    """Add a layer and give its id. `rows` are for every table but that of the cases."""
    added = tables.imports.insert().values(
        kind=kind, source=source, details=details, created_at=datetime.now(UTC)
    )
    import_id: int = connection.execute(added.returning(tables.imports.c.id)).scalar_one()
    for table, records in {**_case_records(cases), **(rows or {})}.items():
        if records:
            connection.execute(table.insert(), [{**r, "import_id": import_id} for r in records])
    return import_id


def _case_records(cases: Sequence[CaseRow]) -> TableRows:
    return {
        tables.case_series: [
            {
                "place": row.place,
                "measure": row.measure,
                "first_week": row.first_week,
                "counts": _whole_numbers(row.counts),
            }
            for row in cases
        ]
    }


def _whole_numbers(counts: NDArray[np.float64]) -> list[int | None]:
    unknown = np.isnan(counts)
    values: list[int | None] = np.where(unknown, 0, counts).astype(np.int64).tolist()
    for position in np.flatnonzero(unknown):
        values[position] = None
    return values

"""Write an import as one layer, and take it in and out of force."""

import secrets
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa

from data.breakdowns.counts import LabelCounts
from data.case_blocks import CaseBlock
from data.case_counts import CaseRow
from data.store import tables
from data.store.case_blocks import block_row, earlier_version
from data.store.footprints import KEYED_TABLES, footprint_of_cases, footprint_of_rows
from data.store.label_counts import add_labels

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
    breakdowns: Mapping[str, LabelCounts] | None = None,
) -> int:
    """Add a layer and give its id. `rows` are for every table but those of the cases."""
    added = tables.imports.insert().values(
        kind=kind, source=source, details=details, created_at=datetime.now(UTC)
    )
    import_id: int = connection.execute(added.returning(tables.imports.c.id)).scalar_one()

    def insert(table: sa.Table, records: Sequence[Mapping[str, object]]) -> None:
        if records:
            connection.execute(table.insert(), [{**r, "import_id": import_id} for r in records])

    if cases:
        block = CaseBlock.of(cases)
        insert(tables.case_blocks, [block_row(block)])
        insert(tables.footprints, footprint_of_cases(block))
        if breakdowns:
            replaced = earlier_version(connection, import_id, block)
            add_labels(connection, import_id, breakdowns, replaced)
    for table, records in (rows or {}).items():
        insert(table, records)
        if records and table in KEYED_TABLES:
            insert(tables.footprints, footprint_of_rows(table, records))
    _mark_change(connection)
    return import_id


def set_in_force(connection: sa.Connection, layer: int, *, in_force: bool) -> sa.Row[Any]:
    """Gives the import's row as it now is."""
    _mark_change(connection)
    change = tables.imports.update().where(tables.imports.c.id == layer)
    change = change.values(undone_at=None if in_force else datetime.now(UTC))
    return connection.execute(change.returning(tables.imports)).one()


def _mark_change(connection: sa.Connection) -> None:
    connection.execute(tables.last_change.update().values(mark=secrets.token_hex(16)))

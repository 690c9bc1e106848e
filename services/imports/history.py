"""Storing imports, listing them and taking them back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import sqlalchemy as sa

from data import editions
from data.breakdowns.counts import LabelCounts
from data.case_counts import CaseRow
from data.example import SOURCE as EXAMPLE
from data.messages import ConflictError, InputError, NotFoundError
from data.places import COUNTRY
from data.store import open_store, tables
from data.store.layers import TableRows, add_layer, set_in_force
from services import audit
from services.actors import Actor
from services.imports.reports import (
    ImportDetails,
    ImportEntry,
    ImportKind,
    ImportSummary,
    LoweredYear,
)

UPLOAD, MANUAL, OFFICIAL = editions.UPLOAD, "manual", "official"
_DETAILS_VERSION = 1
_LARGEST_ID = 2**31 - 1
# Every rate needs a population, so the figures that a store starts with are not an import.
_IS_BASE = (tables.imports.c.source == EXAMPLE) & (tables.imports.c.kind == "population")


@dataclass(frozen=True)
class Import:
    id: int
    kind: ImportKind
    source: str
    created_at: datetime
    undone_at: datetime | None
    details: ImportDetails
    lowered: list[LoweredYear] | None = None
    """As it was when the import was made; None if it was not recorded."""

    @property
    def territory(self) -> list[str]:
        return list(self.details.get("territory", [COUNTRY]))

    def to_json(self) -> ImportEntry:
        return {
            "import_id": self.id,
            "kind": self.kind,
            "source": self.source,
            "created_at": self.created_at,
            "undone_at": self.undone_at,
            **self.details,
            "lowered": [] if self.undone_at else self.lowered or [],
        }


def record_import(
    connection: sa.Connection,
    actor: Actor,
    source: str,
    summary: ImportSummary,
    cases: Sequence[CaseRow] = (),
    rows: TableRows | None = None,
    lowered: Sequence[LoweredYear] = (),
    breakdowns: Mapping[str, LabelCounts] | None = None,
) -> int:
    """Add a layer and its line in the log, inside the caller's transaction."""
    actor.require_territory(summary["territory"])
    details = {**summary, "version": _DETAILS_VERSION, "by": actor.name, "lowered": list(lowered)}
    import_id = add_layer(
        connection,
        kind=summary["kind"],
        source=source,
        details=details,
        cases=cases,
        rows=rows,
        breakdowns=breakdowns,
    )
    audit.record(
        connection, actor, "import", import_id, id=str(import_id), territory=summary["territory"]
    )
    return import_id


def list_imports(limit: int | None = None) -> list[Import]:
    """Newest first."""
    query = tables.imports.select().where(~_IS_BASE).order_by(tables.imports.c.id.desc())
    with open_store().reading() as connection:
        return [_import_of(row) for row in connection.execute(query.limit(limit))]


def record_lowered(found: Mapping[int, list[LoweredYear]]) -> None:
    """For imports from before this was recorded with them."""
    imports = tables.imports
    with open_store().writing() as connection:
        for import_id, lowered in found.items():
            this = imports.c.id == import_id
            details = connection.execute(sa.select(imports.c.details).where(this)).scalar_one()
            change = imports.update().values(details={"lowered": lowered, **details})
            connection.execute(change.where(this))


def undo_import(actor: Actor, import_id: int) -> Import:
    """Later imports stay in force; what this one had replaced shows again."""
    return _set_in_force(actor, import_id, in_force=False)


def restore_import(actor: Actor, import_id: int) -> Import:
    """Put an undone import back, in its place among the others."""
    return _set_in_force(actor, import_id, in_force=True)


def _set_in_force(actor: Actor, import_id: int, *, in_force: bool) -> Import:
    actor.require("editor")
    number = str(import_id)
    this = tables.imports.c.id == (import_id if 0 < import_id <= _LARGEST_ID else 0)
    with open_store().writing() as connection:
        row = connection.execute(
            sa.select(tables.imports, _IS_BASE.label("base")).where(this)
        ).first()
        if row is None:
            raise NotFoundError("There is no import {id}.", field="import_id", id=number)
        if row.base:
            raise InputError("The starting population cannot be undone. Import a newer one.")
        found = _import_of(row)
        actor.require_territory(found.territory)
        if in_force and not found.undone_at:
            raise ConflictError("Import {id} is already in force.", id=number)
        if not in_force and found.undone_at:
            raise ConflictError("Import {id} is already undone.", id=number)
        changed = set_in_force(connection, import_id, in_force=in_force)
        audit.record(connection, actor, "redo" if in_force else "undo", number, id=number)
    return _import_of(changed)


def _import_of(row: sa.Row[Any]) -> Import:
    details = row.details
    for name in ("version", "kind"):  # the format's own mark, and a copy of the column
        details.pop(name, None)
    lowered = details.pop("lowered", None)
    return Import(row.id, row.kind, row.source, row.created_at, row.undone_at, details, lowered)

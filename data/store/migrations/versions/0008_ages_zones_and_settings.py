"""Population by age, comunas and barrios, the secretariat's settings, and packed breakdowns."""

import zlib
from typing import Any

import numpy as np
import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def _layer_key() -> sa.Column[int]:
    return sa.Column("import_id", sa.Integer, sa.ForeignKey("imports.id"), primary_key=True)


def upgrade() -> None:
    _pack_breakdowns()
    op.create_table(
        "populations_by_age",
        _layer_key(),
        sa.Column("place", sa.String(5), primary_key=True),
        sa.Column("year", sa.Integer, primary_key=True),
        sa.Column("firsts", sa.JSON, nullable=False),
        sa.Column("people", sa.JSON, nullable=False),
        sa.Column("men", sa.JSON),
    )
    op.create_table(
        "zones",
        _layer_key(),
        sa.Column("position", sa.Integer, primary_key=True),
        sa.Column("place", sa.String(5), nullable=False),
        sa.Column("level", sa.String(8), nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("code", sa.Text, nullable=False),
        sa.Column("year", sa.Integer),
        sa.Column("people", sa.Integer),
        sa.Column("geometry", sa.JSON),
    )
    op.create_table(
        "zone_matches",
        _layer_key(),
        sa.Column("position", sa.Integer, primary_key=True),
        sa.Column("place", sa.String(5), nullable=False),
        sa.Column("level", sa.String(8), nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("same_as", sa.Text, nullable=False),
    )
    op.create_table(
        "settings",
        sa.Column("name", sa.String(64), primary_key=True),
        sa.Column("value", sa.JSON, nullable=False),
    )


def _pack_breakdowns() -> None:
    new = op.create_table(
        "case_labels",
        _layer_key(),
        sa.Column("breakdown", sa.String(32), primary_key=True),
        sa.Column("labels", sa.JSON, nullable=False),
        sa.Column("counts", sa.LargeBinary, nullable=False),
    )
    names: Any = map(sa.Column, ("import_id", "breakdown", "place", "measure"))
    old = sa.Table("case_breakdowns", sa.MetaData(), *names, sa.Column("counts", sa.JSON))
    connection = op.get_bind()
    for layer, name in connection.execute(sa.select(old.c[0], old.c[1]).distinct()).all():
        rows = connection.execute(old.select().where(old.c[0] == layer, old.c[1] == name))
        keys, packed = _packed(rows.all())
        connection.execute(new.insert().values([layer, name, keys, packed]))
    op.drop_table("case_breakdowns")


def _packed(rows: Any) -> tuple[list[str], bytes]:
    """As `LabelCounts.pack` did at this revision."""
    planes, numbers = ["total", "dengue", "severe", "deaths"], {"CO": "0", "CO000": "100"}
    found = sorted(
        ((int(numbers.get(r.place, r.place)) * 4 + planes.index(r.measure)) * 8192 + week, key, n)
        for r in rows
        for week, counts in r.counts
        for key, n in counts.items()
    )
    keys = {key: n for n, key in enumerate(sorted({key for _cell, key, _cases in found}))}
    columns = np.array([(cell, keys[key], n) for cell, key, n in found]).reshape(-1, 3).T
    columns[0] = np.diff(columns[0], prepend=0)
    apart = np.ascontiguousarray(columns, "<u4").view(np.uint8).reshape(3, -1, 4).swapaxes(1, 2)
    return list(keys), zlib.compress(apart.tobytes())

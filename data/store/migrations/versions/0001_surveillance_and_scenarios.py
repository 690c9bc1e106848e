"""Layers of surveillance data, and saved scenarios."""

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

ColumnTypes = Mapping[str, sa.types.TypeEngine[Any]]


def upgrade() -> None:
    op.create_table(
        "imports",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("source", sa.String(32), nullable=False),
        sa.Column("details", sa.JSON, nullable=False),
        sa.Column("created_at", sa.DateTime, nullable=False),
        sa.Column("undone_at", sa.DateTime),
    )
    _create_layer(
        "case_series",
        keys={"place": sa.String(5), "measure": sa.String(8)},
        values={"first_week": sa.Integer(), "counts": sa.JSON()},
    )
    place, year, month = {"place": sa.String(5)}, {"year": sa.Integer()}, {"month": sa.Integer()}
    _create_layer("populations", {**place, **year}, {"people": sa.Integer()})
    _create_layer("oni_months", {**year, **month}, {"anomaly": sa.Double()})
    _create_layer("rain_months", {**place, **year, **month}, {"millimetres": sa.Double()})
    _create_layer("shapes", {**place}, {"geometry": sa.JSON()})
    op.create_table(
        "scenarios",
        sa.Column("id", sa.String(32), primary_key=True),
        sa.Column("document", sa.JSON, nullable=False),
        sa.Column("result", sa.JSON, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("created_at", sa.DateTime, nullable=False),
        sa.Column("updated_at", sa.DateTime, nullable=False),
    )


def _create_layer(name: str, keys: ColumnTypes, values: ColumnTypes) -> None:
    op.create_table(
        name,
        sa.Column("import_id", sa.Integer, sa.ForeignKey("imports.id"), primary_key=True),
        *(sa.Column(column, kind, primary_key=True) for column, kind in keys.items()),
        *(sa.Column(column, kind, nullable=False) for column, kind in values.items()),
    )

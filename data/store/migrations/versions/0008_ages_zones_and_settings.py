"""Population by age, comunas and barrios, and the secretariat's settings."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def _layer_key() -> sa.Column[int]:
    return sa.Column("import_id", sa.Integer, sa.ForeignKey("imports.id"), primary_key=True)


def upgrade() -> None:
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

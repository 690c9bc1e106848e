"""Counts of cases by label, for any breakdown."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.create_table(
        "case_breakdowns",
        sa.Column("import_id", sa.Integer, sa.ForeignKey("imports.id"), primary_key=True),
        sa.Column("breakdown", sa.String(32), primary_key=True),
        sa.Column("place", sa.String(5), primary_key=True),
        sa.Column("measure", sa.String(8), primary_key=True),
        sa.Column("counts", sa.JSON, nullable=False),
    )

"""Saved fits and analyses of the published models."""

import sqlalchemy as sa

from data.store.tables import UtcDateTime, metadata

model_runs = sa.Table(
    "model_runs",
    metadata,
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("kind", sa.String(32), nullable=False),
    sa.Column("author", sa.Text, nullable=False),
    sa.Column("created_at", UtcDateTime, nullable=False),
    # Their `version` is also that of the result.
    sa.Column("settings", sa.JSON, nullable=False),
    # A few figures of the result, so that a list of runs need not read the curves.
    sa.Column("headline", sa.JSON, nullable=False),
    sa.Column("result", sa.JSON, nullable=False),
)

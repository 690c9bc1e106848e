"""Files that have been read and not yet imported, as anonymous extracts."""

import sqlalchemy as sa

from data.store.tables import UtcDateTime, metadata

import_drafts = sa.Table(
    "import_drafts",
    metadata,
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("owner", sa.Text, nullable=False),
    sa.Column("version", sa.Integer, nullable=False),
    sa.Column("reading", sa.Text, nullable=False),
    sa.Column("created_at", UtcDateTime, nullable=False),
)

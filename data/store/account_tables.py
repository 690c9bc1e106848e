"""The tables of accounts. No password, session or token is kept, only a digest of each."""

import sqlalchemy as sa

from data.store.tables import UtcDateTime, metadata

accounts = sa.Table(
    "accounts",
    metadata,
    sa.Column("name", sa.String(64), primary_key=True),
    sa.Column("role", sa.String(16), nullable=False),
    sa.Column("territory", sa.JSON, nullable=False),
    sa.Column("password_hash", sa.Text, nullable=False),
    sa.Column("created_at", UtcDateTime, nullable=False),
)


def _owner() -> sa.Column[str]:
    reference = sa.ForeignKey("accounts.name", ondelete="CASCADE")
    return sa.Column("account", sa.String(64), reference, nullable=False)


sessions = sa.Table(
    "sessions",
    metadata,
    sa.Column("digest", sa.String(64), primary_key=True),
    _owner(),
    sa.Column("created_at", UtcDateTime, nullable=False),
)

api_tokens = sa.Table(
    "api_tokens",
    metadata,
    sa.Column("id", sa.String(8), primary_key=True),
    sa.Column("digest", sa.String(64), nullable=False, unique=True),
    _owner(),
    sa.Column("label", sa.Text, nullable=False),
    sa.Column("created_at", UtcDateTime, nullable=False),
)

password_attempts = sa.Table(
    "password_attempts",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    # People type their password into the name's box by mistake.
    sa.Column("name_digest", sa.String(64), nullable=False),
    sa.Column("origin", sa.Text, nullable=False),
    sa.Column("at", UtcDateTime, nullable=False),
)

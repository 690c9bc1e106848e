"""Signing in and out. Sessions live in the store, so any web process can honour or end one."""

import hmac
import secrets
from datetime import UTC, datetime, timedelta

import sqlalchemy as sa

from data.messages import UnknownUserError
from data.settings import secret_key
from data.store import open_store
from data.store.account_tables import accounts, sessions
from services.accounts.directory import account_name, as_actor
from services.accounts.passwords import check_password
from services.actors import Actor

LIFETIME = timedelta(hours=12)
_OWNER = (
    sa.select(*accounts.c["name", "role", "territory"])
    .join(sessions)
    .where(sessions.c.digest == sa.bindparam("digest"))
    .where(sessions.c.created_at > sa.bindparam("oldest"))
)


def sign_in(name: str, password: str, origin: str) -> str:
    """Give the secret of a new session."""
    name, secret, now = account_name(name), secrets.token_urlsafe(32), datetime.now(UTC)
    checked = check_password(name, password, origin)
    with open_store().writing() as connection:
        unchanged = accounts.c.name == name, accounts.c.password_hash == checked
        if not connection.scalar(sa.select(accounts.c.name).where(*unchanged)):
            raise UnknownUserError("The user name or the password is wrong.")
        connection.execute(sessions.delete().where(sessions.c.created_at < now - LIFETIME))
        connection.execute(
            sessions.insert().values(digest=_digest(secret), account=name, created_at=now)
        )
    return secret


def sign_out(secret: str) -> None:
    with open_store().changing() as connection:
        connection.execute(sessions.delete().where(sessions.c.digest == _digest(secret)))


def session_owner(secret: str) -> Actor | None:
    values = {"digest": _digest(secret), "oldest": datetime.now(UTC) - LIFETIME}
    with open_store().glancing() as connection:
        row = connection.execute(_OWNER, values).first()
    return as_actor(row) if row else None


def _digest(secret: str) -> str:
    """Keyed, so that a new secret key ends every session."""
    return hmac.new(secret_key().encode(), secret.encode(), "sha256").hexdigest()

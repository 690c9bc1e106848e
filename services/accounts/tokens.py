"""API tokens. One acts as its account, with the rights that the account has at that moment."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import UTC, datetime

import sqlalchemy as sa

from data.messages import InputError, NotFoundError
from data.store import open_store
from data.store.account_tables import accounts, api_tokens
from services import audit
from services.accounts.directory import as_actor, find_account
from services.actors import Actor

LONGEST_LABEL = 80


@dataclass(frozen=True)
class Token:
    id: str
    account: str
    label: str
    created_at: datetime


def add_token(actor: Actor, name: str, label: str) -> tuple[Token, str]:
    """The token and its secret, which cannot be seen again."""
    label = label.strip()
    if len(label) > LONGEST_LABEL or not label.isprintable():
        raise InputError("A label is one line of at most {most} characters.", most=LONGEST_LABEL)
    secret = f"zancudo_{secrets.token_urlsafe(32)}"
    with open_store().writing() as connection:
        owner = _managed_account(connection, actor, name)
        token = Token(secrets.token_hex(4), owner, label, datetime.now(UTC))
        connection.execute(api_tokens.insert().values(**vars(token), digest=_digest(secret)))
        audit.record(connection, actor, "add_token", token.id, id=token.id, name=owner)
    return token, secret


def list_tokens(actor: Actor, name: str) -> list[Token]:
    query = sa.select(*api_tokens.c["id", "account", "label", "created_at"]).order_by("created_at")
    with open_store().reading() as connection:
        owned = api_tokens.c.account == _managed_account(connection, actor, name)
        return [Token(*row) for row in connection.execute(query.where(owned))]


def revoke_token(actor: Actor, token_id: str) -> None:
    chosen = api_tokens.c.id == token_id
    with open_store().writing() as connection:
        owner = token_id.isalnum() and connection.scalar(
            sa.select(api_tokens.c.account).where(chosen)
        )
        if not owner:
            raise NotFoundError("There is no API token “{id}”.", id=token_id)
        _managed_account(connection, actor, owner)
        connection.execute(api_tokens.delete().where(chosen))
        audit.record(connection, actor, "revoke_token", token_id, id=token_id, name=owner)


def token_owner(secret: str) -> Actor | None:
    query = accounts.select().join(api_tokens).where(api_tokens.c.digest == _digest(secret))
    with open_store().reading() as connection:
        row = connection.execute(query).first()
    return as_actor(row) if row else None


def _managed_account(connection: sa.Connection, actor: Actor, name: str) -> str:
    actor.require("viewer" if name == actor.name else "administrator")
    return find_account(connection, name).name


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()

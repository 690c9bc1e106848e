"""Adding, changing and removing accounts. While there are any, one is an administrator."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa

from data.messages import ConflictError, InputError, NotFoundError
from data.places import COUNTRY, parse_places
from data.store import open_store
from data.store.account_tables import accounts, sessions
from services import audit
from services.accounts.passwords import check_password, forget_attempts, hash_password
from services.actors import GUEST, LOCAL, ROLE_NAMES, Actor, Role

_NAME = re.compile(r"\w[\w.@-]{1,63}")
Territory = str | Iterable[str] | None


def account_name(text: str) -> str:
    """The form in which names are stored and compared."""
    return unicodedata.normalize("NFKC", text).strip().lower()


def has_accounts() -> bool:
    with open_store().reading() as connection:
        return connection.scalar(sa.select(accounts.c.name).limit(1)) is not None


def list_accounts(actor: Actor) -> list[Actor]:
    actor.require("administrator")
    with open_store().reading() as connection:
        return [as_actor(row) for row in connection.execute(accounts.select().order_by("name"))]


def add_account(
    actor: Actor, name: str, password: str, role: Role, territory: Territory = None
) -> Actor:
    actor.require("administrator")
    name = account_name(name)
    if not _NAME.fullmatch(name) or name in (LOCAL.name, GUEST.name):
        raise InputError(
            "“{name}” cannot be a user name. Use 2 to 64 letters, digits, dots, hyphens or @.",
            name=name,
        )
    added = _checked(name, role, territory)
    values = {**vars(added), "password_hash": hash_password(password, name)}
    with open_store().writing() as connection:
        if connection.scalar(sa.select(accounts.c.name).where(accounts.c.name == name)):
            raise ConflictError("There is already a user “{name}”.", name=name)
        connection.execute(accounts.insert().values(**values, created_at=datetime.now(UTC)))
        _keep_an_administrator(connection)
        audit.record(connection, actor, "add_user", name, **vars(added))
    return added


def change_account(
    actor: Actor,
    name: str,
    *,
    role: Role | None = None,
    territory: Territory = None,
    password: str | None = None,
) -> Actor:
    """None leaves a thing as it is. A new password also lifts a lock and ends every session."""
    actor.require("administrator")
    password_hash = None if password is None else hash_password(password, account_name(name))
    with open_store().writing() as connection:
        before = find_account(connection, name)
        if territory is None and before.role == "editor" and role in (None, "editor"):
            territory = before.territory
        after = _checked(before.name, role or before.role, territory)
        if after != before:
            connection.execute(
                accounts.update().where(accounts.c.name == after.name).values(vars(after))
            )
            _keep_an_administrator(connection)
            audit.record(connection, actor, "change_user", after.name, **vars(after))
        if password_hash:
            _set_password(connection, actor, after.name, password_hash)
    return after


def change_own_password(actor: Actor, current: str, new: str, origin: str) -> None:
    password_hash = hash_password(new, actor.name)
    check_password(actor.name, current, origin)
    with open_store().writing() as connection:
        _set_password(connection, actor, actor.name, password_hash)


def remove_account(actor: Actor, name: str) -> None:
    actor.require("administrator")
    with open_store().writing() as connection:
        name = find_account(connection, name).name
        connection.execute(accounts.delete().where(accounts.c.name == name))
        # Only a command may remove the last account, and so open the dashboard on loopback again.
        if actor != LOCAL or connection.scalar(sa.select(accounts.c.name).limit(1)):
            _keep_an_administrator(connection)
        audit.record(connection, actor, "remove_user", name, name=name)


def find_account(connection: sa.Connection, name: str) -> Actor:
    name = account_name(name)
    query = accounts.select().where(accounts.c.name == name)
    row = connection.execute(query).first() if _NAME.fullmatch(name) else None
    if row is None:
        raise NotFoundError("There is no user “{name}”.", name=name)
    return as_actor(row)


def as_actor(row: sa.Row[Any]) -> Actor:
    return Actor(row.name, row.role, tuple(row.territory))


def _checked(name: str, role: Role, territory: Territory) -> Actor:
    if role not in ROLE_NAMES:
        raise InputError("Choose a role.")
    if role != "editor":
        if territory:
            raise InputError("Only an editor has a territory.", field="territory")
        return Actor(name, role, (COUNTRY,) if role == "administrator" else ())
    if not territory:
        raise InputError("An editor needs a territory: the places whose data they may import.")
    return Actor(name, role, parse_places(territory, field="territory"))


def _keep_an_administrator(connection: sa.Connection) -> None:
    query = sa.select(accounts.c.name).where(accounts.c.role == "administrator").limit(1)
    if not connection.scalar(query):
        raise InputError("There must be an administrator. Add one first.")


def _set_password(connection: sa.Connection, actor: Actor, name: str, password_hash: str) -> None:
    connection.execute(
        accounts.update().where(accounts.c.name == name).values(password_hash=password_hash)
    )
    connection.execute(sessions.delete().where(sessions.c.account == name))
    forget_attempts(connection, name)
    audit.record(connection, actor, "change_password", name, name=name)

"""Whether other computers can reach the dashboard, and what it needs if they can."""

import ipaddress
from contextlib import suppress
from urllib.parse import urlsplit

from flask import Flask, current_app

from data.messages import ConflictError, InputError, Message
from data.settings import EnvironmentVariable, public_url, secret_key, trusted_proxies
from services.accounts.directory import add_account, has_accounts
from services.actors import LOCAL

LISTENS_WIDELY = "LISTENS_WIDELY"
_SHORTEST_KEY = 32
_FIRST_ADMINISTRATOR = "admin"


def is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


def host_name(host_and_port: str) -> str | None:
    try:
        return urlsplit(f"//{host_and_port}").hostname
    except ValueError:
        return None


def is_exposed() -> bool:
    return bool(current_app.config.get(LISTENS_WIDELY) or public_url())


def prepare_to_listen(server: Flask, host: str) -> None:
    """Refuse to be reachable from other computers without accounts and a secret key."""
    trusted_proxies()  # a mistake in them is told now, and not at each request
    _add_first_administrator()
    if not is_loopback(host) or public_url():
        missing = []
        if not has_accounts():
            missing.append(Message("Make the first account with: zancudo user add NAME"))
        if len(secret_key()) < _SHORTEST_KEY:
            missing.append(
                Message(
                    "Set ZANCUDO_SECRET_KEY to {length} or more random characters, made with: "
                    "{command}",
                    length=_SHORTEST_KEY,
                    command='python -c "import secrets; print(secrets.token_hex(32))"',
                )
            )
        if missing:
            raise InputError(
                "Serving other computers needs accounts and a secret key.\n{first}\n{second}",
                first=missing[0],
                second=missing[1] if missing[1:] else "",
            )
    server.config[LISTENS_WIDELY] = not is_loopback(host)


def _add_first_administrator() -> None:
    """So that a container can start in one command."""
    password = EnvironmentVariable.ZANCUDO_ADMIN_PASSWORD.read()
    if password and not has_accounts():
        try:
            with suppress(ConflictError):  # another web process was first
                add_account(LOCAL, _FIRST_ADMINISTRATOR, password, "administrator")
        except InputError as error:
            error.field = EnvironmentVariable.ZANCUDO_ADMIN_PASSWORD.name
            raise

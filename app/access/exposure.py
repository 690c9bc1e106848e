"""Whether other computers can reach the dashboard, and what it needs if they can."""

import ipaddress
from collections.abc import Iterable
from contextlib import suppress
from urllib.parse import urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, current_app

from data.messages import ConflictError, InputError, Message
from data.settings import EnvironmentVariable, public_url, secret_key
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


def behind_proxy(application: WSGIApplication) -> WSGIApplication:
    """Make a request that came through the proxy at `ZANCUDO_URL` look as its browser sent it."""

    def adapted(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if url := public_url():
            name = host_name(environ.get("HTTP_HOST", ""))
            if name == url.hostname or is_loopback(name):  # some proxies send their target's name
                environ.update({"HTTP_HOST": url.netloc, "wsgi.url_scheme": url.scheme})
            # Zancudo speaks no TLS, so with https there is a proxy, and the last entry is its own.
            if url.scheme == "https" and (chain := environ.get("HTTP_X_FORWARDED_FOR")):
                environ["REMOTE_ADDR"] = chain.rpartition(",")[2].strip()
        return application(environ, start_response)

    return adapted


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

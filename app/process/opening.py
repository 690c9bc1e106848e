"""Showing the dashboard in the user's browser."""

import http.client
import subprocess
import sys
from contextlib import closing, suppress
from pathlib import Path

import assets
from data.settings import public_url

_LOGO = Path(assets.__file__).parent / "web" / "logo.svg"
_STARTING_SECONDS = 120  # one that is starting takes the connection, and answers when ready


def address_of(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def is_running(host: str, port: int) -> bool:
    """Whether it is Zancudo, and not some other program, that answers there."""
    connection = http.client.HTTPConnection(_own_address(host, port), timeout=_STARTING_SECONDS)
    with suppress(OSError, http.client.HTTPException), closing(connection):
        connection.request("GET", f"/assets/{_LOGO.name}")
        return connection.getresponse().read(1 << 16) == _LOGO.read_bytes()
    return False


def open_browser(host: str, port: int) -> None:
    public = public_url()
    url = public.geturl() if public else f"http://{_own_address(host, port)}"
    # In a process of its own, as some browsers hold up whoever starts them.
    command = [sys.executable, "-I", "-m", "webbrowser", "-t", url]
    subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)


def _own_address(host: str, port: int) -> str:
    """Windows cannot connect to the address that stands for all of its own."""
    return address_of({"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host), port)

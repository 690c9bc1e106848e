"""Start the real server and a real browser, for tests, benchmarks and screenshots."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
import urllib.request
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from playwright.sync_api import Browser, Page, sync_playwright

ROOT = Path(__file__).parent.parent
ZANCUDO = (sys.executable, "-m", "app")
POSTGRES_URL = os.environ.get("ZANCUDO_TEST_POSTGRES", "postgresql+psycopg://127.0.0.1/postgres")
_QUIET_CHROMIUM = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
]


@dataclass(frozen=True)
class Server:
    url: str
    process: subprocess.Popen[bytes]


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def running_server(
    env: Mapping[str, str] | None = None,
    options: Sequence[str] = (),
    port: int | None = None,
    folder: Path = ROOT,
) -> Iterator[Server]:
    """`zancudo serve` on loopback. `env` is laid over this process's environment."""
    port = port or free_port()
    command = [*ZANCUDO, "serve", "--port", str(port), *options]
    with running(command, env, folder) as process:
        server = Server(f"http://127.0.0.1:{port}", process)
        wait_until_healthy(server)
        yield server


@contextmanager
def running(
    command: Sequence[str], env: Mapping[str, str] | None = None, folder: Path = ROOT
) -> Iterator[subprocess.Popen[bytes]]:
    """A process that is stopped afterwards, with all that it started."""
    environment = {**os.environ, **(env or {})}
    process = subprocess.Popen(command, cwd=folder, env=environment, start_new_session=True)
    try:
        yield process
    finally:
        process.send_signal(signal.SIGINT)
        with suppress(subprocess.TimeoutExpired):
            process.wait(3)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def wait_until_healthy(server: Server, seconds: float = 180) -> None:
    deadline = time.monotonic() + seconds
    while server.process.poll() is None and time.monotonic() < deadline:
        with suppress(OSError), urllib.request.urlopen(f"{server.url}/healthz", timeout=5):
            return
        time.sleep(0.05)
    raise RuntimeError("the server did not start")


def eventually(condition: Callable[[], Any], seconds: float = 120) -> Any:
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError("what was waited for did not happen")
        time.sleep(0.02)
    return found


def wait_in_page(page: Page, script: str, arg: object = None, pause_ms: float = 20) -> Any:
    """The script's first true value. Playwright's own wait needs `eval`, which pages forbid."""
    return eventually(lambda: page.evaluate(script, arg) or page.wait_for_timeout(pause_ms), 60)


def chromium_path() -> str | None:
    # The shell draws the same pages with about half the processor time.
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    return os.environ.get("ZANCUDO_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium(flags: Sequence[str] = ()) -> Iterator[Browser]:
    args = [*_QUIET_CHROMIUM, *flags]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=args)
        yield browser
        browser.close()


@contextmanager
def scratch_postgres(copy_of: str | None = None, encoding: str | None = None) -> Iterator[str]:
    """The URL of a new database, dropped afterwards: empty, or a copy of the one at a URL."""
    template = sa.make_url(copy_of).database if copy_of else "DEFAULT"
    if encoding:
        template = f"template0 ENCODING '{encoding}' LOCALE 'C'"
    name = f"zancudo_test_{uuid.uuid4().hex}"
    admin = sa.create_engine(POSTGRES_URL, isolation_level="AUTOCOMMIT", poolclass=sa.NullPool)
    with admin.connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name} TEMPLATE {template}")
    try:
        yield admin.url.set(database=name).render_as_string(hide_password=False)
    finally:
        with admin.connect() as connection:
            connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")

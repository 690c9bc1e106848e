"""Put the dashboard on a port: gunicorn, or waitress on Windows."""

import errno
import gc
import socket
import sys
import threading
import time
from wsgiref.types import WSGIApplication

import click
from flask import Flask

from app.access.exposure import is_loopback, prepare_to_listen
from app.i18n import _
from app.process.memory import release_free_memory, releasing_memory, share_one_heap
from app.process.supervision import Workers
from app.server import create_server, warm_up
from data.messages import InputError
from data.settings import public_url
from data.store import open_store

_THREADS = 8
_PORT_PATIENCE_SECONDS = 5  # web processes outlive a killed `serve` by about this long


def serve(host: str, port: int, processes: int, worker_count: int) -> None:
    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    share_one_heap()
    open_store()
    server = create_server()
    prepare_to_listen(server, host)
    _check_free(host, port)
    workers = Workers(worker_count)
    try:
        workers.keep_running()
        warm_up()
        release_free_memory()
        gc.freeze()  # else each full collection walks all that is loaded, and stalls a slider
        gc.enable()
        _announce(host, address)
        if sys.platform == "win32":
            _run_waitress(server, address, workers)
        else:
            _run_gunicorn(server, address, processes, workers)
    finally:
        workers.stop()


def _announce(host: str, address: str) -> None:
    public = public_url()
    url = public.geturl() if public else f"http://{address}"
    click.echo(_("Zancudo is at {url} (Ctrl+C stops it).", url=url), err=True)
    if not is_loopback(host) and not url.startswith("https"):
        click.echo(
            _("Passwords cross the network unencrypted. Put an HTTPS proxy in front."), err=True
        )


def _check_free(host: str, port: int) -> None:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    deadline = time.monotonic() + _PORT_PATIENCE_SECONDS
    while True:
        try:
            socket.create_server((host, port), family=family).close()
            return
        except OSError as error:
            if error.errno != errno.EADDRINUSE or time.monotonic() > deadline:
                raise InputError(
                    "Cannot listen on {host}, port {port} ({cause}). Try another with --port.",
                    host=host,
                    port=str(port),
                    cause=error.strerror,
                ) from error
            time.sleep(0.1)


def _run_waitress(server: Flask, address: str, workers: Workers) -> None:
    import waitress

    def supervise() -> None:
        while True:
            time.sleep(1)
            workers.keep_running()

    threading.Thread(target=supervise, daemon=True).start()
    waitress.serve(server, listen=address, threads=_THREADS)


def _run_gunicorn(server: Flask, address: str, processes: int, workers: Workers) -> None:
    from gunicorn.app.base import BaseApplication
    from gunicorn.arbiter import Arbiter

    settings = {
        "bind": address,
        "workers": processes,
        "worker_class": "gthread",
        "threads": _THREADS,
        "graceful_timeout": 5,
        "timeout": 120,
        "keepalive": 75,  # longer than proxies keep theirs, or they send into a closing connection
        "limit_request_line": 0,  # a page's whole state is in its address
        "loglevel": "warning",
        "control_socket_disable": True,
        "post_fork": lambda _arbiter, _process: workers.disown(),
    }

    class Application(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name, value in settings.items():
                self.cfg.set(name, value)

        def load(self) -> WSGIApplication:
            return releasing_memory(server)

    class Supervisor(Arbiter):  # type: ignore[misc]
        """Watches job workers from gunicorn's own loop: a thread would not mix with its forks."""

        def manage_workers(self) -> None:
            super().manage_workers()
            workers.keep_running()

    Supervisor(Application()).run()

"""Serving from one process, on any system."""

import logging
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable
from wsgiref.types import WSGIApplication

import waitress

from app.process import admission
from app.process.supervision import Workers
from data.readers.files import MEGABYTE, largest_upload
from services.jobs.lifeline import STOP_SIGNALS

CONNECTIONS = 500  # Windows can watch 512
LONGEST_HEAD = MEGABYTE
_THREADS = 64  # most of them wait for a turn or for a job


def run(
    application: WSGIApplication,
    listener: socket.socket,
    workers: Workers,
    listening: Callable[[], None],
) -> None:
    def supervise() -> None:
        while True:
            time.sleep(1)
            workers.keep_running()

    threading.Thread(target=supervise, daemon=True).start()
    for number in STOP_SIGNALS:
        signal.signal(number, lambda *_arguments: sys.exit())
    # A line for each queued request; and writing to a Windows console waits while text is selected.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = waitress.create_server(
        application,
        sockets=[listener],
        threads=_THREADS,
        connection_limit=CONNECTIONS,
        channel_timeout=admission.SILENCE_SECONDS,
        cleanup_interval=1,
        asyncore_use_poll=True,
        # app.access.proxy decides whom to believe, and must see what was forwarded.
        clear_untrusted_proxy_headers=False,
        max_request_header_size=LONGEST_HEAD,
        # Above our own limit, whose refusal says what to do.
        max_request_body_size=2 * largest_upload() + 32 * MEGABYTE,
        channel_request_lookahead=1,  # so that a long request learns that its sender has gone
        recv_bytes=MEGABYTE // 4,  # each read waits for the interpreter's lock
        log_socket_errors=False,
    )
    listening()
    server.run()

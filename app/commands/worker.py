import logging
import os
import signal
import sys
import threading

import click

from app.i18n import _

_NICENESS = 10


@click.command("worker", help=_("Run long tasks, such as imports and fits, for a dashboard."))
@click.option(
    "--slots",
    type=click.IntRange(1, 64),
    default=2,
    show_default=True,
    help=_("Tasks at a time."),
)
@click.option("--attached", is_flag=True, hidden=True)
def command(slots: int, attached: bool) -> None:
    from services.imports.inbox import tidy_up
    from services.jobs.lifeline import STOP_SIGNALS, has_closed
    from services.jobs.worker import Worker

    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    stopping = threading.Event()
    for number in STOP_SIGNALS:
        signal.signal(number, lambda *_arguments: stopping.set())
    if sys.platform != "win32":
        os.nice(_NICENESS)  # pages come first
    worker = Worker(slots)
    worker.start(tidy_up)
    if not attached:
        click.echo(_("The worker is waiting for tasks (Ctrl+C stops it)."), err=True)
    # Standard input is then a pipe from `serve`, which closes however that ends.
    while not stopping.wait(0.1) and not (attached and has_closed(sys.stdin.fileno())):
        pass
    try:
        worker.stop()
    finally:
        os._exit(0)  # a job's own threads would hold up an ordinary exit

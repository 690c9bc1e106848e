"""Jobs for tests, in a module of their own so that a worker process can import them."""

import os
import signal
import time
from pathlib import Path

import numpy as np

from data.messages import InputError, Message
from data.store import open_store
from services import audit
from services.jobs import job, local_job


@job
def double(actor, progress, values):
    return {"by": actor.name, "values": 2 * np.array(values, float), "note": Message("Place")}


@job
def refuse(actor, progress):
    raise InputError("This is required.", field="year")


@local_job
def quote_a_file(actor, progress):
    raise KeyError("".join(["PLANTED", "NAME"]))


@job
def write_once_released(actor, progress, gate):
    while not Path(gate).exists():
        progress(0.5, Message("Place"))
        time.sleep(0.02)
    with open_store().writing() as connection:
        audit.record(connection, actor, "undo", 1, id="1")
        progress.commit(connection, "written")
    return "written"


@job
def kill_the_worker(actor, progress):
    os.kill(os.getpid(), signal.SIGKILL)

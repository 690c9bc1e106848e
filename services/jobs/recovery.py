"""Finding the jobs that a dead worker or a lost message left behind."""

import time
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

import sqlalchemy as sa

from data.messages import Message
from data.settings import stale_job_seconds
from data.store import open_store
from data.store.operation_tables import jobs
from services.jobs.attempt import MOST_CRASHES
from services.jobs.queues import open_queue
from services.jobs.records import UNFINISHED, JobChange, failed

_LONGEST_WAIT = timedelta(days=1)
_KEPT = timedelta(days=90)


class Recovery:
    """A heartbeat is stale once it has stayed the same for a while by this process's own clock.

    So it does not matter if machines' clocks differ, or if a laptop has been asleep.
    """

    def __init__(self, queues: Sequence[str]) -> None:
        self._queues = queues
        self._stale_seconds = stale_job_seconds()
        self._first_seen: dict[tuple[str, datetime], float] = {}

    def sweep(self) -> None:
        seen_before, self._first_seen = self._first_seen, {}  # an outage restarts the count
        columns = jobs.c["id", "state", "queue", "crashes", "heartbeat_at"]
        query = sa.select(*columns).where(jobs.c.state.in_(UNFINISHED)).order_by(jobs.c.created_at)
        with open_store().reading() as connection:
            rows = connection.execute(query).all()
        now = time.monotonic()
        for row in rows:
            if row.state == "running":
                beat = row.id, row.heartbeat_at
                self._first_seen[beat] = seen_before.get(beat, now)
                if now - self._first_seen[beat] > self._stale_seconds:
                    _change(row, _after_crash(row.crashes + 1))
            elif datetime.now(UTC) - row.heartbeat_at > _LONGEST_WAIT:
                _change(row, failed(Message("No worker took this task. Start it again.")))
        for name in self._queues:
            waiting = [row.id for row in rows if row.state == "queued" and row.queue == name]
            if waiting and open_queue(name).is_empty():
                for job_id in waiting:
                    open_queue(name).put(job_id)


def forget_old_jobs() -> None:
    with open_store().changing() as connection:
        connection.execute(jobs.delete().where(jobs.c.heartbeat_at < datetime.now(UTC) - _KEPT))


def _after_crash(crashes: int) -> JobChange:
    if crashes < MOST_CRASHES:
        return {"state": "queued", "crashes": crashes, "heartbeat_at": datetime.now(UTC)}
    return failed(
        Message(
            "The task was interrupted {count} times, perhaps for lack of memory, and was given up.",
            count=crashes,
        )
    )


def _change(row: sa.Row[Any], values: JobChange) -> None:
    untouched = jobs.c.state == row.state, jobs.c.heartbeat_at == row.heartbeat_at
    with open_store().changing() as connection:
        connection.execute(jobs.update().where(jobs.c.id == row.id, *untouched).values(**values))

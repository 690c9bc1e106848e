"""The store that release 0.1.0 left in mid-work, with a queued job of each kind."""

import json
from datetime import UTC, datetime

from data.store import open_store
from data.store.operation_tables import jobs
from services.jobs import run_pending
from services.jobs.queues import SHARED, local_queue_name
from services.jobs.recovery import Recovery
from tests.official_portal import official_portal
from tests.released import FOLDER, lay_out

NOTES = json.loads((FOLDER / "busy-0.1.0.read.json").read_bytes())


def lay_out_busy_store(home):
    lay_out(FOLDER / "busy-0.1.0.db.gz", home)
    for name, text in NOTES["home"].items():
        file = home / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text, encoding="utf-8")


def finish_queued_jobs(monkeypatch):
    with open_store().writing() as connection:  # as if the update had taken less than a day
        connection.execute(jobs.update().values(heartbeat_at=datetime.now(UTC)))
    with official_portal() as portal:
        for name, value in portal.settings.items():
            monkeypatch.setenv(name, value)
        Recovery([SHARED, local_queue_name()]).sweep()
        run_pending()

"""Python runs this in every process of a server whose PYTHONPATH has this folder.

A file in `TRAP_FOLDER` named after a table holds the next transaction that inserts into it, just
short of its commit. The file is renamed `held-PID`, and deleting it lets the commit go on.
"""

import os
import time
from contextlib import suppress
from pathlib import Path

import sqlalchemy as sa

FOLDER = Path(os.environ["TRAP_FOLDER"])


@sa.event.listens_for(sa.Engine, "after_execute")
def note_table(connection, statement, *_rest):
    if isinstance(statement, sa.Insert):
        connection.info.setdefault("inserted", set()).add(statement.table.name)


@sa.event.listens_for(sa.Engine, "commit")
def hold(connection):
    held = FOLDER / f"held-{os.getpid()}"
    for table in connection.info.pop("inserted", ()):
        with suppress(FileNotFoundError):
            (FOLDER / table).rename(held)
            while held.exists():
                time.sleep(0.02)

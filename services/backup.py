"""Backups. One is a SQLite store in a single file, so the migrations also read old ones."""

import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import sqlalchemy as sa

from data.messages import InputError
from data.settings import database_url, home_folder
from data.store import Store, open_store
from data.store.account_tables import password_attempts, sessions
from data.store.copying import copy_tables, frozen
from data.store.draft_tables import import_drafts
from data.store.operation_tables import jobs
from data.store.schema import migrate, prepare, stored_revision, use_write_ahead_log
from services import audit
from services.actors import Actor
from services.jobs.records import UNFINISHED
from services.progress import SILENT, Progress

_SHORT_LIVED = (sessions, password_attempts, import_drafts)


@dataclass(frozen=True)
class Restored:
    rows: dict[str, int]
    previous: Path | None
    """Where the store that was replaced is kept."""


def back_up(
    actor: Actor, file: Path, *, replace: bool = False, progress: Progress = SILENT
) -> dict[str, int]:
    """Write the store as it is at one moment, while it stays in use. Counts each table's rows."""
    actor.require("administrator")
    with _opened(database_url()) as store:
        if not _exists(store):  # else a mistyped setting would back up the example data
            raise InputError("There is no store to back up. Check ZANCUDO_HOME and DATABASE_URL.")
    store = open_store()
    if store.sqlite_file and file.exists() and file.samefile(store.sqlite_file):
        raise InputError("{file} is the store itself. Name another file.", file=str(file))
    if file.exists() and not replace:
        raise InputError("{file} exists. Name another file, or add --replace.", file=str(file))
    if not file.parent.is_dir():
        raise InputError("There is no folder {folder}.", folder=str(file.parent))
    with tempfile.TemporaryDirectory(dir=file.parent, prefix=".zancudo-") as folder:
        partial = Path(folder) / "backup.db"
        partial.touch(mode=0o600)  # it holds password hashes and share links
        with _opened(partial) as copy, copy.writing() as target, frozen(store) as source:
            migrate(target)
            rows = copy_tables(source, target, _SHORT_LIVED, progress)
        partial.replace(file)
    return rows


def restore(
    actor: Actor, file: Path, *, replace: bool = False, progress: Progress = SILENT
) -> Restored:
    """Make the store, on either engine, what the backup holds: wholly or not at all."""
    actor.require("administrator")
    with _readable(file) as backup, _opened(database_url()) as store:
        previous = None
        if _exists(store):
            if not replace:
                raise InputError(
                    "There is already a store here. Add --replace to put the backup in its place."
                )
            previous = _keep_previous(actor, store)
        use_write_ahead_log(store)
        with backup.reading() as source, store.writing() as target:
            migrate(target)
            rows = copy_tables(source, target, _SHORT_LIVED, progress)
            # What was under way then must not come back to life now.
            target.execute(
                jobs.update().where(jobs.c.state.in_(UNFINISHED)).values(state="cancelled")
            )
            audit.record(target, actor, "restore", file.name, file=file.name)
    return Restored(rows, previous)


@contextmanager
def _opened(where: Path | str) -> Iterator[Store]:
    """A store as it is, not created or migrated."""
    if isinstance(where, Path):
        where = sa.URL.create("sqlite", database=str(where)).render_as_string()
    store = Store(where)
    try:
        yield store
    finally:
        store.engine.dispose()


def _exists(store: Store) -> bool:
    if store.sqlite_file:
        return store.sqlite_file.exists() and store.sqlite_file.stat().st_size > 0
    with store.reading() as connection:
        return stored_revision(connection) is not None


@contextmanager
def _readable(file: Path) -> Iterator[Store]:
    """A checked copy of the backup, brought up to today's format."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "backup.db"
        file.open("rb").close()  # its error names the cause, which SQLite's would not
        if not _is_sound(file):
            raise InputError("{file} is not a backup of Zancudo, or is damaged.", file=str(file))
        with closing(_read_only(file)) as source, closing(sqlite3.connect(copy)) as target:
            source.backup(target)
        with _opened(copy) as store:
            prepare(store, with_example_cases=False)
            yield store


def _read_only(file: Path) -> sqlite3.Connection:
    return sqlite3.connect(f"{file.absolute().as_uri()}?mode=ro", uri=True)


def _is_sound(file: Path) -> bool:
    try:
        with closing(_read_only(file)) as connection:
            connection.execute("SELECT id, undone_at FROM imports LIMIT 1")
            versioned = connection.execute("SELECT * FROM alembic_version").fetchone()
            return bool(versioned) and ("ok",) in connection.execute("PRAGMA integrity_check")
    except sqlite3.DatabaseError:
        return False


def _keep_previous(actor: Actor, store: Store) -> Path:
    home_folder().mkdir(parents=True, exist_ok=True)
    name = f"before-restore-{datetime.now(UTC):%Y%m%d-%H%M%S-%f}.db"
    if store.sqlite_file and not _is_sound(store.sqlite_file):
        kept = store.sqlite_file.with_name(name)
        for suffix in ("", "-wal", "-shm"):
            if (part := Path(f"{store.sqlite_file}{suffix}")).exists():
                part.rename(f"{kept}{suffix}")
        return kept
    back_up(actor, home_folder() / name)
    return home_folder() / name

"""Create or migrate a store, safely when several processes start together."""

from pathlib import Path

import sqlalchemy as sa

from data.example import SOURCE, example_cases, example_populations
from data.messages import InputError
from data.private_files import private_lock
from data.store import tables
from data.store.database import Store
from data.store.layers import add_layer

MIGRATIONS = Path(__file__).parent / "migrations"


def revisions() -> list[str]:
    """Every schema revision, oldest first, read from file names as Alembic is slow to import."""
    return sorted(path.name[:4] for path in (MIGRATIONS / "versions").glob("[0-9]*.py"))


def stored_revision(connection: sa.Connection) -> str | None:
    if not sa.inspect(connection).has_table("alembic_version"):
        return None
    return connection.scalar(sa.text("SELECT version_num FROM alembic_version"))


def migrate(connection: sa.Connection, revision: str = "head") -> None:
    from alembic import command, config

    settings = config.Config(attributes={"connection": connection})
    settings.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    command.upgrade(settings, revision)


def use_write_ahead_log(store: Store) -> None:
    """So that on SQLite readers and a writer do not wait for each other."""
    if store.sqlite_file:
        # SQLite does not wait its turn for this one statement.
        with private_lock(store.sqlite_file), store.reading() as connection:
            connection.exec_driver_sql("PRAGMA journal_mode = WAL")


def prepare(store: Store, *, with_example_cases: bool) -> None:
    """Bring the schema up to date, and fill a new store, in one transaction."""
    with store.reading() as connection:
        if stored_revision(connection) == revisions()[-1]:
            return
    use_write_ahead_log(store)
    with store.writing() as connection:
        found = stored_revision(connection)
        if found not in (None, *revisions()):
            raise InputError(
                "This store was written by a newer Zancudo (format {found}). Update Zancudo.",
                found=found,
            )
        migrate(connection)
        if found is None:
            _add_example_data(connection, with_cases=with_example_cases)


def _add_example_data(connection: sa.Connection, *, with_cases: bool) -> None:
    people = [{"place": p, "year": y, "people": count} for p, y, count in example_populations()]
    rows = {tables.populations: people}
    add_layer(connection, kind="population", source=SOURCE, details={}, rows=rows)
    if with_cases:
        add_layer(connection, kind="cases", source=SOURCE, details={}, cases=example_cases())

"""Copying every table from one store to another, on either engine."""

import importlib
import pkgutil
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager

import sqlalchemy as sa

from data.store import tables
from data.store.database import Store, narrow_encoding
from data.store.postgres_text import fit_json

_ROWS_AT_A_TIME = 1000


def all_tables() -> list[sa.Table]:
    """Each after those it refers to. Any module of this package may declare some."""
    package = importlib.import_module("data.store")
    for module in pkgutil.iter_modules(package.__path__):
        importlib.import_module(f"data.store.{module.name}")
    return tables.metadata.sorted_tables


@contextmanager
def frozen(store: Store) -> Iterator[sa.Connection]:
    """Sees the store as it was at one moment, and holds up no writer."""
    with store.reading() as connection:
        if store.sqlite_file:
            connection.exec_driver_sql("BEGIN")
        else:
            connection.execution_options(isolation_level="REPEATABLE READ")
        yield connection


def copy_tables(
    source: sa.Connection,
    target: sa.Connection,
    left_empty: Collection[sa.Table],
    progress: Callable[[float], None],
) -> dict[str, int]:
    """Make the target's rows the source's, and count them. Both must have the latest schema."""
    every, counts, encoding = all_tables(), {}, narrow_encoding(target)
    for table in reversed(every):
        target.execute(table.delete())
    for table in every:
        # JSON travels as text: parsing it would be slow, and would confuse null with NULL.
        as_text = {c.name for c in table.c if isinstance(c.type, sa.JSON)}
        read = sa.select(*(sa.cast(c, sa.Text) if c.name in as_text else c for c in table.c))
        columns = [sa.column(c.name, None if c.name in as_text else c.type) for c in table.c]
        write = sa.table(table.name, *columns).insert()
        if table in left_empty:
            read = read.where(sa.false())
        read = read.order_by(*table.primary_key).execution_options(yield_per=_ROWS_AT_A_TIME)
        counts[table.name], names = 0, table.c.keys()
        for rows in source.execute(read).partitions():
            values = [dict(zip(names, row, strict=True)) for row in rows]
            for row in values if encoding else ():
                row.update({name: fit_json(row[name], encoding) for name in as_text if row[name]})
            target.execute(write, values)
            counts[table.name] += len(rows)
        continue_numbering(target, table)
        progress(len(counts) / len(every))
    return counts


def continue_numbering(connection: sa.Connection, table: sa.Table) -> None:
    """Postgres would hand out ids that the copied rows already have."""
    column = table.autoincrement_column
    if connection.dialect.name == "postgresql" and column is not None:
        sequence = sa.func.pg_get_serial_sequence(table.name, column.name)
        # Never backwards: unlike the rows, a sequence is not rolled back if the copy fails.
        highest = sa.func.greatest(sa.func.max(column), sa.func.nextval(sequence))
        connection.execute(sa.select(sa.func.setval(sequence, highest)).select_from(table))

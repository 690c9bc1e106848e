"""Starting beside other processes: on a store that is new or old, and on a port in use."""

import multiprocessing
import os
import socket
import threading

import pytest
import sqlalchemy as sa

from app.process import serving
from data.messages import InputError
from data.settings import database_url
from data.store import Store, open_store, tables
from data.store.schema import migrate, revisions, stored_revision


def start(barrier):
    barrier.wait()
    open_store()
    os._exit(0)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("older", [False, True])
def test_the_store_is_made_or_migrated_once(unopened_store, monkeypatch, older):
    monkeypatch.setenv("ZANCUDO_EXAMPLE_DATA", "0")
    store = Store(database_url())
    if older:
        with store.writing() as connection:
            migrate(connection, revisions()[0])
        store.engine.dispose()
    context = multiprocessing.get_context("fork")
    barrier = context.Barrier(4)
    processes = [context.Process(target=start, args=[barrier], daemon=True) for _ in range(4)]
    for process in processes:
        process.start()
    for process in processes:
        process.join(120)
    assert [process.exitcode for process in processes] == [0] * 4
    with store.reading() as connection:
        assert stored_revision(connection) == revisions()[-1]
        kinds = connection.scalars(sa.select(tables.imports.c.kind)).all()
    store.engine.dispose()
    assert kinds == ([] if older else ["population"])


def test_a_port_in_use_is_waited_for_and_then_refused(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        address = taken.getsockname()
        with monkeypatch.context() as patch, pytest.raises(InputError, match="--port"):
            patch.setattr(serving, "_PORT_PATIENCE_SECONDS", 0)
            serving._take_port(*address)
        threading.Timer(0.2, taken.close).start()
        serving._take_port(*address).close()

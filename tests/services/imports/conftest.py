import sqlite3
from contextlib import closing

import pytest

from data.store import open_store


@pytest.fixture
def quick_store(example_home, tmp_path, monkeypatch):
    """A copy of the example store, for tests in which the engine plays no part."""
    home = tmp_path / "home"
    home.mkdir()
    with (
        closing(sqlite3.connect(open_store().sqlite_file)) as example,
        closing(sqlite3.connect(home / "zancudo.db")) as copy,
    ):
        example.backup(copy)
        copy.execute("PRAGMA journal_mode = WAL")
    monkeypatch.setenv("ZANCUDO_HOME", str(home))
    store = open_store()
    yield store
    store.engine.dispose()

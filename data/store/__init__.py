"""The store: SQLite by default, or whatever `DATABASE_URL` names."""

import threading

from data.private_files import protect_home
from data.settings import database_url, wants_example_cases
from data.store.database import Store
from data.store.schema import prepare

__all__ = ["Store", "open_store"]

_opened: dict[str, Store] = {}
_opening = threading.Lock()


def open_store() -> Store:
    """The store that the environment names, created or migrated on first use."""
    url = database_url()
    with _opening:
        if url not in _opened:
            protect_home()
            store = Store(url)
            prepare(store, with_example_cases=wants_example_cases())
            _opened[url] = store
        return _opened[url]

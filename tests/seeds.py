"""New stores for tests. Each kind is made once and then copied, which is ten times cheaper."""

import shutil
from contextlib import ExitStack

from data.store import Store
from data.store.schema import prepare
from tools.harness import scratch_postgres


class Seeds(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self._folder, self._databases = folder, {}

    def home(self, folder, *, with_cases=True):
        """Put a SQLite store in the folder."""
        seed = self._folder / f"cases-{with_cases}.db"
        if not seed.exists():
            _fill(f"sqlite:///{seed}", with_cases)
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copy(seed, folder / "zancudo.db")
        return folder

    def postgres(self, *, with_cases=True):
        """A context that gives the URL of a Postgres store."""
        if with_cases not in self._databases:
            self._databases[with_cases] = self.enter_context(scratch_postgres())
            _fill(self._databases[with_cases], with_cases)
        return scratch_postgres(copy_of=self._databases[with_cases])


def _fill(url, with_cases):
    store = Store(url)
    prepare(store, with_example_cases=with_cases)
    store.engine.dispose()

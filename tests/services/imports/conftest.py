import pytest

from data.store import open_store


@pytest.fixture
def quick_store(seeds, tmp_path, monkeypatch):
    """`new_store` on SQLite alone, in `tmp_path`: for tests in which the engine plays no part."""
    monkeypatch.setenv("ZANCUDO_HOME", str(seeds.home(tmp_path / "home")))
    yield (store := open_store())
    store.engine.dispose()

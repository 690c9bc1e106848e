import os
from pathlib import Path

import pytest

from data.store import open_store
from services.actors import LOCAL
from services.backup import back_up, restore
from services.jobs.queues import local_queue_name, open_queue


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("ZANCUDO_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("ZANCUDO_EXAMPLE_DATA", "0")
    mask = os.umask(0o022)
    yield tmp_path / "home"
    os.umask(mask)


@pytest.fixture
def old_home(home, seeds):
    """With the modes that release 0.1.0 left."""
    seeds.home(home, with_cases=False)
    (home / "cache").mkdir()
    for name in ("zancudo.db", "zancudo.db.lock", "queue.db", "before-restore-1.db"):
        (home / name).touch()
        (home / name).chmod(0o644)
    return home


def use_the_store():
    open_queue(local_queue_name()).put("job")


def open_to_others(home):
    return {path.name for path in (home, *home.iterdir()) if path.stat().st_mode & 0o077}


def test_all_that_a_new_installation_writes_is_private(home):
    use_the_store()
    back_up(LOCAL, home / "copia.db")
    kept = restore(LOCAL, home / "copia.db", replace=True).previous
    written = {path.name for path in home.iterdir()}
    assert written >= {"zancudo.db-wal", "zancudo.db-shm", "queue.db-wal", "queue-name", kept.name}
    assert open_to_others(home) == set()


def test_an_existing_installation_is_closed_when_it_is_opened(old_home):
    open_store()
    assert open_to_others(old_home) == {"cache"}  # out of reach inside the folder


def test_a_folder_with_other_things_and_a_groups_share_keep_their_modes(old_home):
    (old_home / "informe.xlsx").touch()
    (old_home / "queue.db").chmod(0o660)
    open_store()
    assert open_to_others(old_home) == {"home", "cache", "informe.xlsx", "queue.db"}


def test_a_store_outside_the_home_folder_is_closed_too(old_home, tmp_path, monkeypatch):
    monkeypatch.setenv("ZANCUDO_HOME", str(tmp_path / "elsewhere"))
    monkeypatch.setenv("DATABASE_URL", f"sqlite:///{old_home / 'zancudo.db'}")
    open_store()
    assert open_to_others(old_home) == {"home", "cache", "queue.db", "before-restore-1.db"}


def test_a_disk_that_refuses_modes_still_works(old_home, monkeypatch):
    def refuse(*_arguments, **_options):
        raise PermissionError

    for owner, name in ((Path, "chmod"), (os, "chmod"), (os, "fchmod")):
        monkeypatch.setattr(owner, name, refuse)
    use_the_store()
    assert open_queue(local_queue_name()).take() == "job"
    assert "zancudo.db" in open_to_others(old_home)

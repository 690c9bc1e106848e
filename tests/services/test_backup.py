import json
import sqlite3
from contextlib import closing

import pytest
import sqlalchemy as sa

from data.snapshot import current_snapshot
from data.store import open_store
from data.store.copying import all_tables
from data.store.layers import add_layer
from services.accounts.directory import add_account, has_accounts
from services.accounts.sessions import session_owner, sign_in
from services.accounts.tokens import add_token, token_owner
from services.actors import LOCAL
from services.backup import back_up, restore
from services.jobs import find_job, submit
from services.planning.document import parse_scenario
from services.planning.saved import save_scenario
from services.progress import Progress
from tests.services.sample_jobs import refuse
from tests.staff import PASSWORD, SCENARIO

CHANGED_BY_A_RESTORE = {"sessions", "jobs", "audit_log"}


def contents():
    with open_store().reading() as connection:
        return {
            table.name: sorted(map(repr, connection.execute(table.select())))
            for table in all_tables()
            if table.name not in CHANGED_BY_A_RESTORE
        }


def add_empty_layer():
    with open_store().writing() as connection:
        return add_layer(connection, kind="cases", source="upload", details={})


@pytest.fixture
def small_store(tmp_path, monkeypatch):
    monkeypatch.setenv("ZANCUDO_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("ZANCUDO_EXAMPLE_DATA", "0")
    return open_store()


def test_from_sqlite_to_postgres_and_back(zancudo, postgres_url, tmp_path, monkeypatch):
    monkeypatch.setenv("ZANCUDO_HOME", str(tmp_path / "laptop"))
    add_account(LOCAL, "first", PASSWORD, "administrator")
    save_scenario(LOCAL, parse_scenario({**SCENARIO, "name": "Niño'); --"}))
    session, token = sign_in("first", PASSWORD, ""), add_token(LOCAL, "first", "")[1]
    job_id, before = submit(refuse, LOCAL), contents()
    made = json.loads(zancudo("backup", tmp_path / "copia ñ?.db", "--json").stdout)
    with open_store().reading() as connection:
        assert {*made["rows"], "alembic_version"} == set(sa.inspect(connection).get_table_names())
    assert (tmp_path / "copia ñ?.db").stat().st_mode & 0o077 == 0

    monkeypatch.setenv("DATABASE_URL", postgres_url)
    assert zancudo("restore", tmp_path / "copia ñ?.db").exit_code == 0
    assert contents() == before
    assert (token_owner(token).name, session_owner(session)) == ("first", None)
    assert find_job(job_id).state == "cancelled"
    assert add_empty_layer() > len(before["imports"])
    before = contents()
    zancudo("backup", tmp_path / "server.db")
    open_store().engine.dispose()

    monkeypatch.delenv("DATABASE_URL")
    assert "--replace" in zancudo("restore", tmp_path / "server.db").stderr
    outcome = json.loads(zancudo("restore", tmp_path / "server.db", "--replace", "--json").stdout)
    assert contents() == before
    with closing(sqlite3.connect(outcome["previous"])) as kept:
        assert len(kept.execute("SELECT * FROM imports").fetchall()) == len(before["imports"]) - 1


def test_a_backup_is_of_one_moment_and_a_restore_is_all_or_nothing(empty_store, tmp_path):
    class Meanwhile(Progress):
        def __call__(self, share=None, step=None):
            add_empty_layer()

    class Failing(Progress):
        def __call__(self, share=None, step=None):
            if share == 1:
                raise OSError

    layers = len(contents()["imports"])
    assert back_up(LOCAL, tmp_path / "copy.db", progress=Meanwhile())["imports"] == layers
    before = contents()
    with pytest.raises(OSError):
        restore(LOCAL, tmp_path / "copy.db", replace=True, progress=Failing())
    assert contents() == before
    assert add_empty_layer() > len(before["imports"])


def test_bad_files_are_refused_and_a_damaged_store_can_be_replaced(small_store, zancudo, tmp_path):
    good, bad = tmp_path / "good.db", tmp_path / "bad.db"
    zancudo("backup", good)
    assert "--replace" in zancudo("backup", good).stderr
    assert "propia" in zancudo("backup", small_store.sqlite_file, "--replace").stderr
    assert "missing.db" in zancudo("restore", tmp_path / "missing.db", "--replace").stderr
    for content in (b"", b"year,week\n" * 200, good.read_bytes()[:-9000]):
        bad.write_bytes(content)
        assert "dañado" in zancudo("restore", bad, "--replace").stderr
    bad.write_bytes(good.read_bytes())
    with closing(sqlite3.connect(bad)) as newer, newer:
        newer.execute("UPDATE alembic_version SET version_num = '9999'")
    assert "más reciente" in zancudo("restore", bad, "--replace").stderr

    small_store.engine.dispose()
    small_store.sqlite_file.write_bytes(b"damaged" * 1000)
    assert "base de datos" in zancudo("place", "68001").stderr
    assert zancudo("restore", good, "--replace").exit_code == 0
    assert not has_accounts()


def test_a_store_that_is_not_there_is_not_backed_up(zancudo, tmp_path, monkeypatch):
    monkeypatch.setenv("ZANCUDO_HOME", str(tmp_path / "mistyped"))
    assert "ZANCUDO_HOME" in zancudo("backup", tmp_path / "copy.db").stderr


def test_a_running_server_shows_the_restored_numbers(small_store, tmp_path):
    def set_population(people):
        table = next(table for table in all_tables() if table.name == "populations")
        rows = {table: [{"place": "68001", "year": 2020, "people": people}]}
        with small_store.writing() as connection:
            add_layer(connection, kind="population", source="upload", details={}, rows=rows)

    back_up(LOCAL, tmp_path / "start.db")
    set_population(1000)
    back_up(LOCAL, tmp_path / "thousand.db")
    restore(LOCAL, tmp_path / "start.db", replace=True)
    set_population(2000)  # under the same import id
    assert current_snapshot().population.total(["68001"], 2020) == 2000
    restore(LOCAL, tmp_path / "thousand.db", replace=True)
    assert current_snapshot().population.total(["68001"], 2020) == 1000


def test_a_backup_goes_through_pipes(small_store, zancudo, tmp_path, monkeypatch):
    add_empty_layer()
    before, made = contents(), zancudo("backup", "-", "--json")
    backup = made.stdout_bytes
    assert json.loads(made.stderr.splitlines()[-1])["rows"]["imports"] == len(before["imports"])

    monkeypatch.setenv("ZANCUDO_HOME", str(tmp_path / "server"))
    for spoilt in (b"", backup[:-1], backup[:-4096], backup.replace(b"\n", b"\r\n")):
        assert "stdin no es una copia" in zancudo("restore", "-", input=spoilt).stderr
    as_powershell_saves_it = backup.decode("cp850").encode("utf-16")
    assert "PowerShell" in zancudo("restore", "-", input=as_powershell_saves_it).stderr
    assert not list((tmp_path / "server").iterdir())
    restored = zancudo("restore", "-", input=backup)
    assert (restored.exit_code, restored.stdout) == (0, "")
    assert contents() == before
    assert not list(tmp_path.glob("*/.zancudo-*"))

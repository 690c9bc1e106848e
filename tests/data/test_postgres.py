"""A Postgres that is not UTF-8, that speaks Spanish, or that has frozen."""

import socket
import struct
import threading
from contextlib import ExitStack, contextmanager, suppress

import psycopg
import pytest
import sqlalchemy as sa

from data.messages import InputError
from data.store import Store, open_store, postgres, tables
from data.store.copying import copy_tables
from data.store.schema import migrate
from services import health
from services.accounts.directory import add_account
from services.actors import LOCAL, Actor
from services.jobs import recent_jobs, run_pending, submit
from tests.services.sample_jobs import refuse
from tests.staff import PASSWORD
from tools.harness import POSTGRES_URL, eventually, scratch_postgres

pytestmark = pytest.mark.usefixtures("_postgres_answers")
ANY_TEXT = "Ibagué “ÍÁ” β→🦟"


@contextmanager
def opened(url):
    store = Store(url)
    yield store
    store.engine.dispose()


def settings_of(connection):
    return dict(connection.execute(tables.settings.select()).all())


@pytest.mark.parametrize(
    ("database", "client"),
    [
        ("SQL_ASCII", "SQL_ASCII"),
        ("SQL_ASCII", "WIN1252"),
        ("LATIN1", "LATIN1"),
        ("UTF8", "LATIN1"),
    ],
)
def test_another_encoding_keeps_old_and_new_text_whole(database, client, monkeypatch, tmp_path):
    monkeypatch.setenv("ZANCUDO_HOME", str(tmp_path))
    with scratch_postgres(encoding=database) as plain, ExitStack() as stack:
        monkeypatch.setenv("DATABASE_URL", url := f"{plain}?client_encoding={client}")
        store, copy = (stack.enter_context(opened(u)) for u in (url, f"sqlite:///{tmp_path}/c.db"))
        with store.writing() as connection:
            migrate(connection)
        with psycopg.connect(url.replace("+psycopg", "")) as earlier:  # as release 0.1.0 did
            earlier.execute("INSERT INTO settings VALUES (%s, %s)", ["año", '"Ibagué"'])
        with store.writing() as connection, copy.writing() as copied:
            connection.execute(tables.settings.insert().values(name="any", value=ANY_TEXT))
            migrate(copied)
            copy_tables(connection, copied, (), print)
            copy_tables(copied, connection, (), print)
            assert settings_of(copied) == {"año": "Ibagué", "any": ANY_TEXT}
            assert settings_of(connection) == settings_of(copied)

        actor = Actor("muñoz", "editor")
        job_id = submit(refuse, actor)
        run_pending()
        assert [(job.id, job.state) for job in recent_jobs(actor, refuse)] == [(job_id, "failed")]
        if database == "LATIN1":
            with pytest.raises(InputError, match=r"LATIN1, lacks .*createdb --encoding=UTF8"):
                add_account(LOCAL, "βeta", PASSWORD, "administrator")
        open_store().engine.dispose()


def test_a_spanish_windows_servers_refusal_keeps_its_accents(zancudo, monkeypatch):
    words = "la autentificación password falló para el usuario «ana»"
    fields = b"SFATAL\0C28P01\0M" + words.encode("cp1252") + b"\0\0"

    def refuse_entry():
        with listener.accept()[0] as visitor:
            visitor.recv(1024)
            visitor.sendall(b"E" + struct.pack("!I", len(fields) + 4) + fields)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=refuse_entry, daemon=True).start()
        address = f"127.0.0.1:{listener.getsockname()[1]}/x?sslmode=disable&gssencmode=disable"
        monkeypatch.setenv("DATABASE_URL", f"postgresql://ana@{address}")
        assert words in zancudo("place", "68001").stderr


@contextmanager
def relay(url):
    """The URL of the same database through loopback, and an event that is cleared to freeze it."""
    address, flowing = sa.make_url(url), threading.Event()

    def start(work, *arguments):
        threading.Thread(target=work, args=arguments, daemon=True).start()

    def carry(source, target):
        with suppress(OSError):
            while chunk := source.recv(1 << 16):
                flowing.wait()
                target.sendall(chunk)
            target.shutdown(socket.SHUT_WR)

    def accept():
        with suppress(OSError):
            while near := sockets.enter_context(listener.accept()[0]):
                far = socket.create_connection((address.host, address.port or 5432))
                start(carry, near, sockets.enter_context(far))
                start(carry, far, near)

    with ExitStack() as sockets:
        listener = sockets.enter_context(socket.create_server(("127.0.0.1", 0)))
        sockets.callback(flowing.set)
        flowing.set()
        start(accept)
        relayed = address.set(host="127.0.0.1", port=listener.getsockname()[1])
        yield relayed.render_as_string(hide_password=False), flowing


def test_a_frozen_server_gives_503_and_then_recovers(seeds, client, monkeypatch):
    monkeypatch.setattr(postgres, "SILENCE_SECONDS", 0.1)
    monkeypatch.setattr(postgres, "CONNECT_SECONDS", 2)  # the least that psycopg allows
    with seeds.postgres(with_cases=False) as direct, relay(direct) as (url, flowing):
        monkeypatch.setenv("DATABASE_URL", url)
        assert client.get("/api/v1/scenarios").status_code == 200
        flowing.clear()
        thaw = threading.Timer(30, flowing.set)  # a hang then fails the test, with a 200
        thaw.start()
        assert client.get("/api/v1/scenarios").status_code == 503
        monkeypatch.setattr(postgres, "CONNECT_SECONDS", 60)  # the health check waits for neither
        monkeypatch.setattr(health, "PATIENCE_SECONDS", 0.1)
        assert [client.get("/healthz").status_code for _ in range(3)] == [503] * 3
        assert not flowing.is_set()
        thaw.cancel()
        flowing.set()
        eventually(lambda: client.get("/healthz").status_code == 200)
        assert client.get("/api/v1/scenarios").status_code == 200
        open_store().engine.dispose()


def test_a_long_wait_on_a_live_server_is_not_cut_off(monkeypatch):
    monkeypatch.setattr(postgres, "SILENCE_SECONDS", 0.05)
    probes, connect = [], psycopg.connect
    monkeypatch.setattr(psycopg, "connect", lambda **k: probes.append(k) or connect(**k))
    with opened(POSTGRES_URL) as store, store.reading() as connection:
        assert connection.scalar(sa.text("SELECT 7 FROM pg_sleep(0.6)")) == 7
    assert probes

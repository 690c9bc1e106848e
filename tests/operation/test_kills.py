"""A real server loses a process or its database while a write is made but not yet committed."""

import io
import itertools
import os
import signal
import zipfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import psutil
import pytest
import requests
import sqlalchemy as sa

from data.store import open_store
from data.store.copying import all_tables
from services.actors import LOCAL
from services.imports.drafts import import_draft
from services.jobs import find_job, submit
from tests.staff import SCENARIO
from tools.harness import POSTGRES_URL, eventually, running_server

WEB, WORKER, DATABASE = "web", "worker", "database"
IMPORT_ROWS = {"imports": 1, "case_blocks": 1, "footprints": 1, "audit_log": 1}
PASSING_TABLES = ("jobs", "import_drafts")
numbers = itertools.count(100)


class Write:
    """`send` gives what the user was told, or None. `check` finds it again."""

    def __init__(self, url):
        self.url, self.api, self.number = url, f"{url}/api/v1", next(numbers)

    def post(self, route, **options):
        try:
            response = requests.post(f"{self.api}/{route}", timeout=120, **options)
        except requests.ConnectionError:
            return None
        assert response.ok or response.status_code == 503, response.text
        return response.json() if response.ok else None

    def get(self, route):
        return requests.get(f"{self.api}/{route}", timeout=120)


class SmallImport(Write):
    table, writer, rows, in_a_job = "footprints", WEB, IMPORT_ROWS, False

    def text(self):
        weeks = itertools.product(("68001", "05001"), range(1, 53))
        rows = [f"{place},2021,{week},{self.number}" for place, week in weeks]
        return "\n".join(["municipio,año,semana,casos", *rows])

    def files(self):
        return {"file": ("casos.csv", self.text())}

    def send(self):
        return self.post("imports", files=self.files())

    def check(self, told):
        assert told["cases"] == 104 * self.number
        rows = self.get("cases?place=68001,05001&from=2021-W01&to=2021-W52").text.split()[1:]
        assert [row.split(",")[2] for row in rows] == [str(2 * self.number)] * 52


class LargeImport(SmallImport):
    """The request waits while a worker reads the file."""

    table, writer = "import_drafts", WORKER

    def files(self):
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            archive.writestr("casos.csv", self.text())
            archive.writestr("__MACOSX/._casos.csv", bytes(300_000))
        return {"file": ("casos.zip", packed.getvalue())}


class AcceptedPreview(SmallImport):
    writer, in_a_job = WORKER, True

    def send(self):
        draft = requests.post(f"{self.url}/datos/archivos", files=self.files()).json()["draft"]
        return result_of(submit(import_draft, LOCAL, draft_id=draft, options={}))


class Save(Write):
    table, writer, rows, in_a_job = "scenarios", WEB, Counter(scenarios=1), False

    def send(self):
        return self.post("scenarios", json={**SCENARIO, "name": str(self.number)})

    def check(self, told):
        saved = self.get(f"scenarios/{told['id']}").json()
        assert saved["scenario"]["name"] == str(self.number)
        assert len(saved["result"]["weeks"]) == SCENARIO["weeks"]


class Fit(Write):
    table, writer, rows, in_a_job = "model_runs", WORKER, Counter(model_runs=1), True

    def send(self):
        series = {"place": "05088", "from": "2009-W49", "to": "2011-W37"}
        settings = {"kind": "fit", "model": "sir", "series": series, "starts": 1}
        return result_of(self.post("runs", json={**settings, "seed": self.number})["id"])

    def check(self, told):
        run = self.get(f"runs/{told['run']}").json()
        assert run["settings"]["seed"] == self.number
        assert run["result"]["rmse"] > 0


def result_of(job_id):
    def ended():
        try:
            return find_job(job_id).ended
        except sa.exc.OperationalError:
            return False

    eventually(ended)
    assert find_job(job_id).state == "done"
    return find_job(job_id).result


def row_counts():
    lasting = [table for table in all_tables() if table.name not in PASSING_TABLES]
    with open_store().reading() as connection:
        count = sa.select(sa.func.count())
        return Counter({t.name: connection.scalar(count.select_from(t)) for t in lasting})


class Rig:
    def __init__(self, folder, env):
        self.trap, self.home, self.env = folder, folder / "home", env
        self.running = ExitStack()

    def start(self, port=None):
        trap = {"TRAP_FOLDER": str(self.trap), "PYTHONPATH": str(Path(__file__).parent / "trap")}
        env = {**self.env, **trap, "ZANCUDO_STALE_JOB_SECONDS": "2"}
        self.server = self.running.enter_context(running_server(env, port=port))

    def process(self, role):
        word = {WEB: "serve", WORKER: "worker"}[role]

        def found():
            for child in psutil.Process(self.server.process.pid).children():
                with suppress(psutil.NoSuchProcess):
                    if word in child.cmdline():
                        return child
            return None

        return eventually(found)

    @contextmanager
    def holding(self, write):
        """Gives the future answer to a write, which inside this block is about to commit."""
        (self.trap / write.table).touch()
        with ThreadPoolExecutor(1) as pool:
            answer = pool.submit(write.send)
            eventually(lambda: answer.done() or any(self.trap.glob("held-*")))
            assert not answer.done(), answer.result()
            (held,) = self.trap.glob("held-*")
            try:
                assert held.name == f"held-{self.process(write.writer).pid}"
                yield answer
            finally:
                held.unlink()

    def kill(self, victim):
        if victim == DATABASE:
            self._cut_database()
        else:
            process = self.process(victim)
            process.kill()
            process.wait(30)

    def _cut_database(self):
        """End every connection to this test's database, and refuse new ones for a moment."""
        name = open_store().engine.url.database
        admin = sa.create_engine(POSTGRES_URL, isolation_level="AUTOCOMMIT", poolclass=sa.NullPool)
        with admin.connect() as connection:
            connection.exec_driver_sql(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
            connection.exec_driver_sql(
                "SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity "
                f"WHERE datname = '{name}'"
            )
            health = requests.get(f"{self.server.url}/healthz")
            connection.exec_driver_sql(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
        assert health.status_code == 503


@pytest.fixture(scope="module")
def rig(request, seeds, tmp_path_factory):
    folder = tmp_path_factory.mktemp("kills")
    rig = Rig(folder, {"ZANCUDO_HOME": str(folder / "home")})
    with pytest.MonkeyPatch.context() as patch, rig.running as stack:
        if request.param == "postgres":
            request.getfixturevalue("_postgres_answers")
            rig.env["DATABASE_URL"] = stack.enter_context(seeds.postgres())
        else:
            seeds.home(rig.home)
        for name, value in rig.env.items():
            patch.setenv(name, value)
        stack.callback(open_store().engine.dispose)
        rig.start()
        yield rig


def interrupt(rig, victim, kind):
    """The write is whole or absent, and is there if it was acknowledged."""
    write, before = kind(rig.server.url), row_counts()
    with rig.holding(write) as answer:
        rig.kill(victim)
    told = answer.result()
    if kind.in_a_job or victim == WORKER:
        assert told
    elif victim == WEB or kind.writer == WEB:
        assert told is None
    if told is None:  # nothing is left behind, and a second try works
        assert row_counts() == before
        told = write.send()
    assert row_counts() - before == kind.rows
    write.check(told)
    eventually(lambda: not any(rig.home.glob("uploads/*")))  # they hold personal details


@pytest.mark.parametrize("rig", ["postgres"], indirect=True)
@pytest.mark.parametrize(
    ("victim", "kind"),
    [
        *itertools.product((WEB, DATABASE), (SmallImport, Save, LargeImport, AcceptedPreview, Fit)),
        *itertools.product([WORKER], (Fit, Save, LargeImport, AcceptedPreview)),
    ],
)
def test_each_loss_during_each_write(rig, victim, kind):
    interrupt(rig, victim, kind)


@pytest.mark.parametrize("rig", ["sqlite"], indirect=True)
@pytest.mark.parametrize("kind", [SmallImport, Save, AcceptedPreview])
def test_the_loss_of_a_writer_on_sqlite(rig, kind):
    interrupt(rig, kind.writer, kind)


@pytest.mark.parametrize("rig", ["sqlite"], indirect=True)
def test_a_server_killed_outright_resumes_its_jobs_and_keeps_its_writes(rig):
    url, before = rig.server.url, row_counts()
    done = {write: write.send() for write in (SmallImport(url), Save(url))}
    fit = Fit(url)
    with rig.holding(fit) as answer:
        family = psutil.Process(rig.server.process.pid).children()
        os.killpg(rig.server.process.pid, signal.SIGKILL)
        psutil.wait_procs(family, 3)
        rig.start(port=int(url.rpartition(":")[2]))
    for write, told in {**done, fit: answer.result()}.items():
        write.check(told)
    assert row_counts() - before == {**IMPORT_ROWS, **Save.rows, **Fit.rows}

"""A store that release 0.1.0 left in mid-work: a queued job of each kind, and a full log."""

from pathlib import Path

import pytest

from app.i18n import say
from data.store import open_store
from data.store.operation_tables import audit_log
from services import audit
from services.actors import LOCAL
from services.audit_actions import ACTIONS
from services.decisions.searches import finished_search, search
from services.jobs import find_job, recent_jobs
from services.jobs.kinds import find_kind, kind_name
from services.jobs.names import FUNCTIONS
from tests.released.busy import NOTES, finish_queued_jobs, lay_out_busy_store
from tools.translations import PACKAGES, ROOT


@pytest.fixture
def busy_store(unopened_store, tmp_path):
    lay_out_busy_store(tmp_path / "home")
    yield open_store()
    open_store().engine.dispose()


def test_its_queued_jobs_are_done(busy_store, monkeypatch):
    finish_queued_jobs(monkeypatch)
    done = [find_job(job_id) for job_id in NOTES["queued"].values()]
    assert [(job.state, job.error) for job in done] == [("done", None)] * 5
    assert find_job(NOTES["queued"]["draft"]).result["cases"] == 21
    assert NOTES["queued"]["search"] in [job.id for job in recent_jobs(LOCAL, search)]


def test_its_saved_search_is_found(busy_store):
    assert finished_search(NOTES["finished_search"])["budget"] == 200_000


def test_its_log_reads_as_it_did_in_both_languages(busy_store):
    log = [[e.action, str(e.description), say(e.description)] for e in audit.entries(LOCAL)]
    assert log == NOTES["log"]


@pytest.mark.parametrize("engine_name", ["sqlite"])
def test_a_new_line_of_the_log_holds_no_words_and_follows_a_rewording(empty_store, monkeypatch):
    with empty_store.writing() as connection:
        audit.record(connection, LOCAL, "undo", 7, id="7")
        assert connection.execute(audit_log.select()).one().description == {"facts": {"id": "7"}}
    assert say(audit.entries(LOCAL)[0].description) == "Deshizo la importación 7"
    monkeypatch.setitem(ACTIONS, "undo", ACTIONS["redo"])
    assert str(audit.entries(LOCAL)[0].description) == "Restored import 7"


def test_every_job_of_the_product_has_a_fixed_name():
    files = (file for package in PACKAGES for file in Path(ROOT, package).rglob("*.py"))
    lines = [line for file in files for line in file.read_text(encoding="utf-8").splitlines()]
    assert lines.count("@job") + lines.count("@local_job") == len(FUNCTIONS)
    assert [kind_name(find_kind(name).work) for name in FUNCTIONS] == list(FUNCTIONS)

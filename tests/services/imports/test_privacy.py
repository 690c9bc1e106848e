"""A planted person must be found nowhere: not in the store, logs, temporary folders or answers."""

import io
import tempfile
from types import SimpleNamespace

import pytest

from data.messages import InputError
from data.readers import cells
from services.actors import LOCAL
from services.imports import inbox
from services.imports.drafts import import_draft
from services.imports.importing import read_uploads
from services.jobs import find_job, recent_jobs, run_pending, submit
from tests.services.imports.reading import stored, uploads
from tests.surveillance_files import (
    CASES,
    PLANTED,
    as_text,
    as_xlsx,
    as_zip,
    desktop_export,
    notification,
    table_of,
)
from tests.traces import everything_in, traces_in
from tools.harness import ZANCUDO, eventually, running

EXPORT = as_text(desktop_export())
# Large enough to spill from memory to a temporary file, and to be handed to a worker.
LARGE = EXPORT + (b" " * 100_000 + b"\r\n") * 60
SHIFTED = table_of(
    [notification(1), notification(0, semana=PLANTED["pri_nom_"], ini_sin_="", fec_not="")]
)
FAULTY = [
    LARGE[: EXPORT.index(b"Inventada") + 14],
    LARGE + EXPORT[:-40],
    as_text(desktop_export()[1:]),
]


def test_the_search_finds_what_is_planted(quick_store, tmp_path):
    assert not traces_in(*everything_in(tmp_path, quick_store))
    (tmp_path / "home" / "left behind").write_bytes(as_text(desktop_export(), encoding="utf-16"))
    assert len(traces_in(*everything_in(tmp_path, quick_store))) == len(PLANTED)


def test_the_routes_and_their_jobs_keep_no_trace(
    quick_store, client, tmp_path, monkeypatch, caplog
):
    caplog.set_level("DEBUG")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(inbox, "time", SimpleNamespace(monotonic=lambda: 0, sleep=work_instead))
    inbox.tidy_up()
    good = [LARGE, as_zip(a=as_xlsx(desktop_export())), as_text(SHIFTED)]
    answers = [client.post("/api/v1/imports", data=content) for content in (*good, *FAULTY)]
    answers.append(client.post("/datos/archivos", data={"file": (io.BytesIO(LARGE), "a.csv")}))
    assert [answer.status_code for answer in answers] == [200, 200, 200, 400, 400, 400, 200]
    assert [job.state for job in recent_jobs(LOCAL)] == ["done", "failed", "done"]
    said = [caplog.text.encode(), *(answer.data for answer in answers)]
    assert not traces_in(*said, *everything_in(tmp_path, quick_store))


def work_instead(_seconds):
    run_pending()


def test_the_command_keeps_no_trace(quick_store, tmp_path, zancudo):
    outputs = [
        zancudo("import", "-", "--json", input=c).output
        for c in (EXPORT, as_text(SHIFTED), *FAULTY)
    ]
    assert not traces_in("".join(outputs).encode(), *everything_in(tmp_path, quick_store))


def test_an_unforeseen_fault_does_not_quote_its_cell(monkeypatch, caplog):
    monkeypatch.setattr(cells, "event_of_cell", lambda _cell: int(PLANTED["pri_ape_"]))
    with pytest.raises(InputError, match="could not be read") as refusal:
        read_uploads(uploads(EXPORT))
    assert "ValueError" in caplog.text
    assert refusal.value.__context__ is None
    assert not traces_in(caplog.text.encode())


def test_a_file_that_no_worker_takes_is_deleted_and_read_at_once(
    quick_store, tmp_path, monkeypatch
):
    inbox.tidy_up()
    monkeypatch.setattr(inbox, "_PATIENCE_SECONDS", 0)
    assert inbox.read_and_wait(LOCAL, uploads(LARGE)).cases[0][0].rows_read == 18
    assert not traces_in(*everything_in(tmp_path, quick_store))


@pytest.mark.parametrize("engine_name", ["postgres"])
def test_web_and_worker_may_share_the_store_alone(empty_store, client, tmp_path, monkeypatch):
    """The worker has a home folder of its own, as it would on another machine."""
    draft = client.post("/datos/archivos", data={"file": (io.BytesIO(LARGE), "a.csv")}).json
    assert not (tmp_path / "home" / "uploads").exists()
    job = submit(import_draft, LOCAL, draft_id=draft["draft"], options={})
    assert not traces_in(*everything_in(tmp_path, empty_store))
    with running([*ZANCUDO, "worker"], {"ZANCUDO_HOME": str(tmp_path / "elsewhere")}):
        eventually(lambda: find_job(job).ended)
    assert stored() == CASES
    assert not traces_in(*everything_in(tmp_path, empty_store))

import os
import threading

import pytest
import redis

from app.commands._progress import terminal_progress
from data.messages import ForbiddenError, InputError, Message, NotFoundError
from data.store import open_store
from services import audit
from services.actors import LOCAL, Actor
from services.jobs import cancel_job, find_job, recent_jobs, run_pending, submit
from services.jobs.attempt import MOST_CRASHES, Attempt
from services.jobs.queues import SHARED, open_queue
from services.jobs.recovery import Recovery
from services.jobs.worker import Worker
from tests.services.sample_jobs import double, quote_a_file, refuse, write_once_released
from tools.harness import eventually

REDIS_URL = os.environ.get("ZANCUDO_TEST_REDIS", "redis://127.0.0.1:6379")
VIEWER = Actor("viewer", "viewer", ())


def impatient_recovery():
    recovery = Recovery([SHARED])
    recovery._stale_seconds = 0
    return recovery


def test_outcomes_are_stored(empty_store, caplog):
    done, refused, broken, unwanted = (
        submit(double, VIEWER, values=[1, 2.5, None]),
        submit(refuse, VIEWER),
        submit(quote_a_file, VIEWER),
        submit(refuse, LOCAL),
    )
    with pytest.raises(ForbiddenError):
        cancel_job(VIEWER, unwanted)
    cancel_job(LOCAL, unwanted)
    assert find_job(done).state == "queued"
    run_pending()
    assert find_job(done).result == {
        "by": "viewer",
        "values": [2, 5, None],
        "note": Message("Place"),
    }
    assert cancel_job(VIEWER, done).state == "done"
    assert str(find_job(refused).error) == "year: This is required."
    assert find_job(broken).state == "failed"
    assert "KeyError" in caplog.text
    assert "PLANTEDNAME" not in caplog.text + str(find_job(broken).error)
    assert (find_job(unwanted).state, find_job(unwanted).attempt) == ("cancelled", 0)
    assert [job.id for job in recent_jobs(VIEWER, refuse)] == [refused]
    with pytest.raises(NotFoundError):
        find_job("no\0such")


def test_a_running_job_reports_progress_and_can_be_cancelled(empty_store, tmp_path):
    threads = threading.active_count()
    job_id = submit(write_once_released, LOCAL, gate=str(tmp_path / "gate"))
    worker = Worker(slots=2)
    worker.start()
    try:
        eventually(lambda: find_job(job_id).share == 0.5)
        assert find_job(job_id).step == Message("Place")
        quick = submit(double, LOCAL, values=[1])
        eventually(lambda: find_job(quick).state == "done")
        cancel_job(LOCAL, job_id)
        eventually(lambda: not worker._running)
        handed_back = submit(write_once_released, LOCAL, gate=str(tmp_path / "gate"))
        eventually(lambda: find_job(handed_back).share == 0.5)
    finally:
        worker.stop()
    eventually(lambda: threading.active_count() <= threads)
    assert [find_job(job_id).state, find_job(handed_back).state] == ["cancelled", "queued"]


def test_a_job_that_stops_before_it_is_handed_back_is_not_lost(empty_store, tmp_path):
    job_id = submit(write_once_released, LOCAL, gate=str(tmp_path / "gate"))
    attempt = Attempt.claim(job_id)
    attempt._stopped = True
    attempt.run()
    attempt.hand_back()
    assert find_job(job_id).state == "queued"


def test_a_job_writes_once_or_not_at_all_whoever_runs_it(empty_store, tmp_path):
    twice, cancelled = (submit(write_once_released, LOCAL, gate=str(tmp_path)) for _ in range(2))
    too_late = Attempt.claim(cancelled)
    cancel_job(LOCAL, cancelled)
    too_late.run()
    presumed_dead, recovery = Attempt.claim(twice), impatient_recovery()
    assert Attempt.claim(twice) is None
    recovery.sweep()
    recovery.sweep()
    successor = Attempt.claim(twice)
    presumed_dead.run()
    assert audit.entries(LOCAL) == []
    successor.run()
    assert (find_job(twice).result, len(audit.entries(LOCAL))) == ("written", 1)


def test_lost_messages_are_sent_again_and_crashes_are_bounded(empty_store):
    job_id, recovery = submit(double, LOCAL, values=[1]), impatient_recovery()
    assert open_queue(SHARED).take() == job_id
    for _crash in range(MOST_CRASHES):
        recovery.sweep()
        assert Attempt.claim(open_queue(SHARED).take())
        recovery.sweep()
        recovery.sweep()
    assert "interrupted 3 times" in str(find_job(job_id).error)

    for _ in range(20):
        submit(refuse, VIEWER)
    with pytest.raises(InputError, match="20 tasks"):
        submit(refuse, VIEWER)


def test_redis_joins_machines_but_private_files_stay_home(postgres_url, tmp_path, monkeypatch):
    try:
        redis.from_url(REDIS_URL).ping()
    except redis.ConnectionError:
        pytest.skip("no Redis answers; name one in ZANCUDO_TEST_REDIS")
    monkeypatch.setenv("DATABASE_URL", postgres_url)
    monkeypatch.setenv("ZANCUDO_QUEUE_URL", REDIS_URL)
    monkeypatch.setenv("ZANCUDO_EXAMPLE_DATA", "0")
    monkeypatch.setenv("ZANCUDO_HOME", str(tmp_path / "one"))
    anywhere, private = submit(double, LOCAL, values=[1]), submit(quote_a_file, LOCAL)
    monkeypatch.setenv("ZANCUDO_HOME", str(tmp_path / "other"))
    run_pending()
    states = [find_job(anywhere).state, find_job(private).state]
    monkeypatch.setenv("ZANCUDO_HOME", str(tmp_path / "one"))
    run_pending()
    assert states == ["done", "queued"]
    assert find_job(private).ended
    open_store().engine.dispose()


def test_the_jobs_route(client):
    done, unwanted = submit(double, LOCAL, values=[2]), submit(refuse, LOCAL)
    assert client.delete(f"/api/v1/jobs/{unwanted}").json["state"] == "cancelled"
    run_pending()
    assert client.get(f"/api/v1/jobs/{done}").json["result"]["note"] == "Lugar"
    assert client.get("/api/v1/jobs").json["jobs"][0]["id"] == unwanted
    assert client.get("/api/v1/jobs/0").status_code == 404


def test_commands_show_progress_on_standard_error(capsys):
    with terminal_progress() as progress:
        progress.part(0.5, 1)(0.5, Message("Place"))
    assert capsys.readouterr() == ("", " 75\u00a0% Lugar\n")

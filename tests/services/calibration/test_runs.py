import pytest

from data.messages import ForbiddenError, NotFoundError
from services.actors import LOCAL, Actor
from services.calibration.runs import delete_run, find_run, perform_run, saved_runs, start_run
from services.jobs import find_job, run_pending
from services.progress import SILENT, Cancelled, Progress
from tests.model_runs import BELLO_2010

SMALL = {"model": "sir", "free": ["beta", "gamma"], "set": {"horizon": 40}}
EDITOR, OTHER = Actor("editor", "editor"), Actor("other", "editor")


def test_a_run_is_a_job_and_is_saved_with_settings_that_repeat_it(empty_store):
    job_id = start_run(EDITOR, {"kind": "bands", **SMALL})
    assert saved_runs() == []
    run_pending()
    run = find_run(find_job(job_id).result["run"])
    assert (run.author, run.settings.seed, run.settings.samples) == ("editor", 0, 1000)
    again = find_run(perform_run(LOCAL, SILENT, run.settings.to_json())["run"])
    assert again.result == run.result
    assert [each.id for each in saved_runs(["bands"])] == [again.id, run.id]

    with pytest.raises(ForbiddenError):
        delete_run(OTHER, run.id)
    delete_run(EDITOR, run.id)
    with pytest.raises(NotFoundError):
        find_run(run.id)


def test_a_viewer_starts_none():
    with pytest.raises(ForbiddenError):
        start_run(Actor("viewer", "viewer"), {"kind": "bands", **SMALL})


class CancelledOnceUnderWay(Progress):
    def __call__(self, share=None, step=None):
        if share:
            raise Cancelled


@pytest.mark.parametrize(
    "settings",
    [
        {"kind": "fit", "series": BELLO_2010, "starts": 2000, **SMALL},
        {"kind": "comparison", "series": BELLO_2010, "starts": 2000, "models": ["sir", "seir"]},
        {"kind": "sensitivity", "samples": 100_000, **SMALL},
        {"kind": "csb", **SMALL},
        {"kind": "bands", **SMALL},
        {"kind": "one-at-a-time", **SMALL},
        {"kind": "hopfield", "model": "havana"},
    ],
    ids=lambda settings: settings["kind"],
)
def test_every_kind_reports_progress_and_saves_nothing_when_cancelled(settings):
    before = saved_runs()
    with pytest.raises(Cancelled):
        perform_run(LOCAL, CancelledOnceUnderWay(), settings)
    assert saved_runs() == before

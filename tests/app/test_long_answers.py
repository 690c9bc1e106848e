"""A timing or a set of targets that is too long for its page to wait for."""

from types import SimpleNamespace

import pytest

from app.components.job_progress import job_ended
from app.pages.decisions import long_answers
from app.pages.decisions.long_answers import PageQuestion
from services.decisions.long_questions import long_targets, long_timing
from services.jobs import find_job, run_pending
from tests.scenarios import document

pytestmark = pytest.mark.parametrize("engine_name", ["sqlite"])


class Page:
    """Follows a job, and calls back, as the browser would."""

    def __init__(self, monkeypatch):
        self.job_id = None
        monkeypatch.setattr(
            long_answers, "follow_job", lambda _n, id_: setattr(self, "job_id", id_)
        )
        self._context = SimpleNamespace()
        monkeypatch.setattr(long_answers, "ctx", self._context)

    def ask(self, question, *, as_job_ends=False):
        self._context.triggered_id = job_ended("x").component_id if as_job_ends else None
        return question.answer_or_follow("x", self.job_id)


def test_a_job_gives_the_answer_and_a_new_question_cancels_it(new_store, monkeypatch):
    page, asked = Page(monkeypatch), {"scenario": document(weeks=6), "alone": True}
    targets = PageQuestion(long_targets, asked | {"cut": 0.1}, seconds=60)
    assert page.ask(targets) is None
    first = page.job_id
    assert page.ask(targets) is None
    assert page.job_id == first

    timing = PageQuestion(long_timing, asked, seconds=60)
    assert page.ask(timing) is None
    assert find_job(first).state == "cancelled"
    run_pending()
    by_job = page.ask(timing, as_job_ends=True)
    assert by_job["cases_averted"] == timing.answer_now(first)["cases_averted"]

    page.job_id = first
    assert page.ask(targets, as_job_ends=True) is None
    assert page.job_id == first  # cancelling does not start it again
    assert page.ask(PageQuestion(long_targets, targets.arguments, seconds=1))[0]["target"] == 0.1
    assert page.job_id is None

"""Answers that come at once where they can, and else from a job, with progress and a way out."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from dash import ctx

from app.components.job_progress import follow_job, job_ended
from app.web.requests import current_actor
from data.messages import InputError, NotFoundError
from services.jobs import Job, cancel_job, find_job, submit
from services.jobs.kinds import kind_name
from services.progress import SILENT

LONGEST_WAIT_SECONDS = 10
Answered = TypeVar("Answered")


@dataclass(frozen=True)
class PageQuestion(Generic[Answered]):
    work: Callable[..., Answered]
    """A job's function."""
    arguments: Mapping[str, Any]
    seconds: float

    def answer_now(self, job_id: str | None = None) -> Answered:
        """That job's, if it has answered this very question."""
        job = self._own(job_id)
        if job and job.state == "done":
            found: Answered = job.result
            return found
        return self.work(current_actor(), SILENT, **self.arguments)

    def answer_or_follow(self, name: str, job_id: str | None) -> Answered | None:
        """From a callback that `job_ended(name)` calls again. None while a job has no answer."""
        job = self._own(job_id)
        if job and job.state == "done":
            return self.answer_now(job_id)
        # One that failed or was cancelled starts again only when the form is touched.
        if job and (not job.ended or ctx.triggered_id == job_ended(name).component_id):
            return None
        # First, as a request that has changed the store cannot be handed to a helper.
        found = self.answer_now() if self.seconds <= LONGEST_WAIT_SECONDS else None
        with suppress(InputError):
            cancel_job(current_actor(), job_id or "")
        if found is None:
            follow_job(name, submit(self.work, current_actor(), **self.arguments))
        elif job_id:
            follow_job(name, None)
        return found

    def _own(self, job_id: str | None) -> Job | None:
        with suppress(NotFoundError):
            job = find_job(job_id or "")
            if job.kind == kind_name(self.work) and job.arguments == self.arguments:
                return job
        return None

"""Watching and cancelling long work."""

from datetime import datetime
from typing import Annotated

from pydantic import Field
from typing_extensions import TypedDict

from app.api import PREFIX, route
from app.web.requests import current_actor
from app.web.responses import Refusal, refusal_document
from data.messages import Message
from services import jobs
from services.calibration.runs import FinishedRun
from services.decisions.results import BestPlan, TargetPlan, TimingCurve
from services.imports.reports import ImportResult, SyncResult
from services.jobs.records import JobState

JobId = Annotated[str, Field(description="The `id` that starting the job gave.")]
JobResult = (
    BestPlan | TimingCurve | list[TargetPlan] | FinishedRun | str | ImportResult | SyncResult
)
"""What the functions of `services.jobs.names` return."""


class JobStatus(TypedDict):
    """How far a job is."""

    id: str
    url: str
    """The route that gives its state and its result."""
    state: JobState
    progress: float | None
    """The share done, from 0 to 1, once it is known."""
    step: Message | None
    created_at: datetime
    failure: Refusal | None


class JobWithResult(JobStatus):
    """A job, and what came of it."""

    result: JobResult | None
    """Null until it is done. The text is the id of a preview, from a job that reads large files."""


class JobList(TypedDict):
    """Jobs, newest first."""

    jobs: list[JobStatus]


def job_status(job: jobs.Job) -> JobStatus:
    return {
        "id": job.id,
        "url": f"{PREFIX}/jobs/{job.id}",
        "state": job.state,
        "progress": job.share,
        "step": job.step,
        "created_at": job.created_at,
        "failure": refusal_document(job.error) if job.error else None,
    }


@route("GET", "/jobs")
def list_jobs() -> JobList:
    """Your latest jobs, newest first, without their results."""
    return {"jobs": [job_status(job) for job in jobs.recent_jobs(current_actor())]}


@route("GET", "/jobs/<job_id>", refusals=[404])
def show_job(job_id: JobId) -> JobWithResult:
    """A job's state and, once it is done, its result."""
    job = jobs.find_job(job_id)
    return {**job_status(job), "result": job.result}


@route("DELETE", "/jobs/<job_id>", refusals=[404])
def cancel_job(job_id: JobId) -> JobStatus:
    """Cancel a job, unless it has ended."""
    return job_status(jobs.cancel_job(current_actor(), job_id))

"""Watching and cancelling long work."""

from typing import Any

from flask import Response

from app.api import PREFIX, route
from app.web.requests import current_actor
from app.web.responses import json_response, refusal_document
from services.jobs import Job, cancel_job, find_job, recent_jobs


def job_document(job: Job) -> dict[str, Any]:
    return {
        "id": job.id,
        "url": f"{PREFIX}/jobs/{job.id}",
        "state": job.state,
        "progress": job.share,
        "step": job.step,
        "created_at": job.created_at,
        "failure": job.error and refusal_document(job.error),
    }


@route("GET", "/jobs", "Your latest jobs, newest first, without their results.")
def latest() -> Response:
    return json_response({"jobs": [job_document(job) for job in recent_jobs(current_actor())]})


@route(
    "GET", "/jobs/<job_id>", "A job: queued, running, done (with a result), failed or cancelled."
)
def status(job_id: str) -> Response:
    job = find_job(job_id)
    return json_response({**job_document(job), "result": job.result})


@route("DELETE", "/jobs/<job_id>", "Cancel a job, unless it has ended.")
def cancel(job_id: str) -> Response:
    return json_response(job_document(cancel_job(current_actor(), job_id)))

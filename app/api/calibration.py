"""Fits, uncertainty and sensitivity of the published models."""

from datetime import datetime
from typing import Annotated

from pydantic import Field
from typing_extensions import TypedDict

from app.api import PREFIX, Deletion, route
from app.api._inputs import ReadBy
from app.api.jobs import JobStatus, job_status
from app.web.requests import current_actor, json_body
from services.calibration import runs
from services.calibration.results import RunHeadline, RunResult
from services.calibration.run_records import RunRecord
from services.calibration.settings import AnySettings, parse_settings
from services.documents.fields import RawDocument, shaped_as
from services.jobs import find_job

RunId = Annotated[str, Field(description="The `run` in the result of its job.")]


class _RunFacts(TypedDict):
    id: str
    author: str
    created_at: datetime
    settings: Annotated[RawDocument, shaped_as(AnySettings)]
    """With every default written out."""
    url: str
    """The route that gives its whole result."""


class RunWithHeadline(_RunFacts):
    """A saved run, with its headline figures only."""

    result: RunHeadline


class RunWithResult(_RunFacts):
    """A saved run. The `kind` of its settings says which result it has."""

    result: RunResult


class RunList(TypedDict):
    """The latest saved runs, newest first."""

    runs: list[RunWithHeadline]


def _posted_settings() -> AnySettings:
    document = json_body()
    current_actor().require("editor")  # a viewer hears this, and not of a fault in the settings
    return parse_settings(document)


@route("POST", "/runs", status=202)
def start_run(body: Annotated[AnySettings, ReadBy(_posted_settings)]) -> JobStatus:
    """Start a job that fits or analyses a published model. Its result is a `FinishedRun`."""
    return job_status(find_job(runs.start_run(current_actor(), body.to_json())))


@route("GET", "/runs")
def list_runs() -> RunList:
    """The latest saved runs, with their settings and headline figures."""
    return {"runs": [{**_facts(run), "result": run.result} for run in runs.saved_runs()]}


@route("GET", "/runs/<run_id>", refusals=[404])
def show_run(run_id: RunId) -> RunWithResult:
    """A saved run: its settings and its whole result."""
    run = runs.find_run(run_id)
    return {**_facts(run), "result": run.result}


@route("DELETE", "/runs/<run_id>", refusals=[404])
def delete_run(run_id: RunId) -> Deletion:
    """Delete a saved run."""
    runs.delete_run(current_actor(), run_id)
    return {"deleted": run_id}


def _facts(run: RunRecord) -> _RunFacts:
    return {
        "id": run.id,
        "author": run.author,
        "created_at": run.created_at,
        "settings": run.settings.to_json(),
        "url": f"{PREFIX}/runs/{run.id}",
    }

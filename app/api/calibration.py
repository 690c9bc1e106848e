"""Fits, uncertainty and sensitivity of the published models."""

from typing import Any

from flask import Response

from app.api import PREFIX, route
from app.api.jobs import job_document
from app.web.requests import current_actor, json_body
from app.web.responses import json_response
from services.calibration.run_records import RunRecord
from services.calibration.runs import delete_run, find_run, saved_runs, start_run
from services.calibration.settings import settings_schema
from services.jobs import find_job


@route(
    "POST",
    "/runs",
    'Start a fit or an analysis of a published model. The job\'s result is {"run": id}.',
    body=settings_schema(),
)
def start() -> Response:
    return json_response(job_document(find_job(start_run(current_actor(), json_body()))), 202)


@route("GET", "/runs", "The latest saved runs, with their settings and headline figures.")
def latest() -> Response:
    return json_response({"runs": [_document(run) for run in saved_runs()]})


@route("GET", "/runs/<run_id>", "A saved run: its settings and its whole result.")
def saved(run_id: str) -> Response:
    return json_response(_document(find_run(run_id)))


@route("DELETE", "/runs/<run_id>", "Delete a saved run.")
def delete(run_id: str) -> Response:
    delete_run(current_actor(), run_id)
    return json_response({"deleted": run_id})


def _document(run: RunRecord) -> dict[str, Any]:
    return {**vars(run), "settings": run.settings.to_json(), "url": f"{PREFIX}/runs/{run.id}"}

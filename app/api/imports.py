"""Importing files, and the history of imports."""

from flask import Response, request

from app.api import route
from app.web.requests import current_actor
from app.web.responses import json_response, refusal_document
from app.web.uploads import received_files
from data.messages import InputError
from services.imports.answers import OPTIONS, ImportQuestion, is_yes, parse_answers
from services.imports.history import list_imports, undo_import
from services.imports.importing import import_reading
from services.imports.inbox import read_and_wait

_PARAMETERS = {
    **OPTIONS,
    "dry_run": "`true` to answer without changing anything.",
    "filename": "The name of a file that is sent as the whole body.",
}
_FILE = {"type": "string", "format": "binary"}


@route(
    "POST",
    "/imports",
    "Import files, sent as multipart (options may then be fields) or as the whole body.",
    query=_PARAMETERS,
    body={"type": "object", "properties": {"file": {"type": "array", "items": _FILE}}},
    body_type="multipart/form-data",
)
def create() -> Response:
    actor = current_actor()
    with received_files() as uploads:
        options = _options()
        answers, dry_run = parse_answers(options), is_yes(options.get("dry_run"), "dry_run")
        reading = read_and_wait(actor, uploads)
    try:
        return json_response(import_reading(actor, reading, answers, dry_run=dry_run))
    except ImportQuestion as question:
        choices = [{"value": value, "label": label} for value, label in question.choices]
        return json_response({**refusal_document(question), "choices": choices}, 400)


@route("GET", "/imports", "The imports, newest first.")
def history() -> Response:
    return json_response({"imports": [each.to_json() for each in list_imports()]})


@route("DELETE", "/imports/<int:import_id>", "Undo an import.")
def undo(import_id: int) -> Response:
    return json_response(undo_import(current_actor(), import_id).to_json())


def _options() -> dict[str, str]:
    """A misspelt `dry_run` must not import for real, so unknown names are refused."""
    fields = request.form.to_dict() if request.mimetype == "multipart/form-data" else {}
    options = {k.replace("-", "_"): v for k, v in {**fields, **request.args.to_dict()}.items()}
    for name in options.keys() - {*_PARAMETERS, "lang"}:
        raise InputError("Choose one of: {choices}.", field=name[:40], choices=list(_PARAMETERS))
    if options.get("dry_run") == "":  # `?dry_run`, as a flag
        options["dry_run"] = "true"
    return options

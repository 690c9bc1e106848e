"""An outbreak's spread between municipalities."""

from flask import Response

from app.api import json_body, json_response, route
from data.messages import InputError
from services.spread import Outbreak, parse_outbreak, simulate_spread, summarise


@route(
    "POST",
    "/spread",
    "A hypothetical outbreak: arrival weeks and cases by municipality, with and without control.",
    body=Outbreak.model_json_schema(),
)
def spread() -> Response:
    settings = json_body()
    if not isinstance(settings, dict):
        raise InputError("This must be an object, with named fields.", field="body")
    return json_response(summarise(simulate_spread(parse_outbreak(settings))))

"""An outbreak's spread between municipalities."""

from flask import Response

from app.api import route
from app.web.requests import json_object
from app.web.responses import json_response
from services.spread import Outbreak, parse_outbreak, simulate_spread, summarise


@route(
    "POST",
    "/spread",
    "A hypothetical outbreak: arrival weeks and cases by municipality, with and without control.",
    body=Outbreak.model_json_schema(),
)
def spread() -> Response:
    return json_response(summarise(simulate_spread(parse_outbreak(json_object()))))

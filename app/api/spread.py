"""An outbreak's spread between municipalities."""

from typing import Annotated

from app.api import route
from app.api._inputs import ReadBy
from app.web.requests import json_object
from services.spread import Outbreak, parse_outbreak, simulate_spread, summarise
from services.spread.result import SpreadSummary


def _posted_outbreak() -> Outbreak:
    return parse_outbreak(json_object())


@route("POST", "/spread")
def simulate_outbreak(body: Annotated[Outbreak, ReadBy(_posted_outbreak)]) -> SpreadSummary:
    """A hypothetical outbreak: arrival weeks and cases by municipality, with and without control.

    A setting that is null takes its default.
    """
    return summarise(simulate_spread(body))

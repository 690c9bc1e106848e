"""Places and their cases."""

from flask import Response, request

from app.api import PLACE_HELP, route
from app.web.requests import required_argument
from app.web.responses import json_response
from services.surveillance.lookup import cases_csv, describe_place, weekly_cases


@route("GET", "/places/<code>", "A place's code, name and population by year.")
def place(code: str) -> Response:
    return json_response(describe_place(code))


@route("GET", "/place", "The same, with the place as a parameter.", query={"place*": PLACE_HELP})
def place_by_query() -> Response:
    return place(required_argument("place"))


@route(
    "GET",
    "/cases",
    "Weekly cases as CSV: year,week,cases,severe,deaths. An unknown value is empty.",
    query={
        "place*": PLACE_HELP,
        "from": "First week, such as 2019-W01.",
        "to": "Last week.",
        "format": "`json` for a JSON document.",
    },
)
def cases() -> Response:
    reported = weekly_cases(
        required_argument("place"), request.args.get("from"), request.args.get("to")
    )
    if request.args.get("format") == "json":
        return json_response(reported)
    return Response(cases_csv(reported), mimetype="text/csv")

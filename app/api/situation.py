"""The endemic channel and the forecast."""

from flask import Response, request

from app.api import PLACE_HELP, route
from app.web.requests import integer_argument, required_argument
from app.web.responses import json_response
from data.snapshot import current_snapshot
from models.channel import CHANNEL_METHODS
from services.situation.outlook import outlook
from services.situation.question import read_question
from services.surveillance.channel import requested_channel

_CHANNEL_QUERY = {
    "baseline": "Years, such as 2012-2018 or 2012-2015,2017. Default: the 7 before or, if too "
    "few have data, the last 7 that do.",
    "method": f"One of {', '.join(CHANNEL_METHODS)}. Default: the first.",
}


@route(
    "GET",
    "/channel",
    "A year's cases, limits and zone, week by week.",
    query={"place*": PLACE_HELP, "year*": "Such as 2019.", **_CHANNEL_QUERY},
)
def channel() -> Response:
    place, _given = required_argument("place"), required_argument("year")
    baseline, method = (
        request.args.get("baseline"),
        request.args.get("method") or CHANNEL_METHODS[0],
    )
    found = requested_channel(place, integer_argument("year") or 0, baseline, method)
    return json_response(found.document())


@route(
    "GET",
    "/forecast",
    "Quantiles of the next 12 weeks' cases, the chance of passing the channel, and past scores.",
    query={
        "place*": PLACE_HELP,
        "as_of": "Use nothing after this week, such as 2019-W20. Default: the last one reported.",
        "set_aside": "How many of the latest weeks to ignore as incomplete.",
        **_CHANNEL_QUERY,
    },
)
def forecast() -> Response:
    # Spelt as the command's option, it must not be ignored: the answer would be for another week.
    options = {name.replace("-", "_"): value for name, value in request.args.items()}
    return json_response(outlook(read_question(current_snapshot(), options, "as_of")).document())

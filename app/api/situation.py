"""The endemic channel and the forecast."""

from typing import Annotated, Self

from pydantic import ConfigDict, Field

from app.api import route
from app.api._inputs import (
    PlaceParameter,
    QueryParameters,
    WholeParameter,
    checked_by_service,
    one_of,
    query_arguments,
)
from data.snapshot import current_snapshot
from models.channel import CHANNEL_METHODS
from services.situation.outlook import PlaceForecast, outlook
from services.situation.question import read_question
from services.surveillance.channel import ChannelYear, requested_channel
from services.surveillance.history import MOST_SET_ASIDE

_SetAside = Annotated[int, Field(ge=0, le=MOST_SET_ASIDE)]


class _ChannelChoiceQuery(QueryParameters):
    place: PlaceParameter
    baseline: str | None = None
    """Years, such as 2012-2018 or 2012-2015,2017. Default: the 7 before or, if too few have data,
    the last 7 that do."""
    method: Annotated[str, one_of(CHANNEL_METHODS)] = CHANNEL_METHODS[0]
    """The channel's method."""


class ChannelQuery(_ChannelChoiceQuery):
    year: WholeParameter
    """Such as 2019."""


class ForecastQuery(_ChannelChoiceQuery):
    model_config = ConfigDict(extra="allow")  # the service checks the situation page's options too

    as_of: str | None = None
    """Use nothing after this week, such as 2019-W20. Default: the last one reported."""
    set_aside: Annotated[str | None, checked_by_service(_SetAside)] = None
    """How many of the latest weeks to ignore as incomplete."""

    @classmethod
    def read(cls) -> Self:
        """A missing place is left for the service to ask for."""
        return cls.parse({"place": "", **query_arguments()})


@route("GET", "/channel")
def show_channel(query: ChannelQuery) -> ChannelYear:
    """A year's cases, limits and zone, week by week."""
    return requested_channel(query.place, query.year, query.baseline, query.method).document()


@route("GET", "/forecast")
def show_forecast(query: ForecastQuery) -> PlaceForecast:
    """Quantiles of the next 12 weeks' cases, the chance of passing the channel, and past scores."""
    return outlook(read_question(current_snapshot(), query.model_dump(), "as_of")).document()

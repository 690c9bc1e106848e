"""What is asked of a spread: where it starts, how people move, and how it is fought."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import AfterValidator, Field

from data.messages import N_, InputError
from data.places import find_place, parse_places
from services.documents.fields import ASSUMED, About, DocumentPart, Number, Share, Whole

USUAL_AWAY, USUAL_DECAY = 0.05, 2.0
CONTROL_TOOLS = (
    *("fumigation", "larval_control", "ovillantas"),
    *("vaccination", "bite_protection", "wolbachia"),
)


def _municipality(text: str) -> str:
    place = find_place(text)
    if not place.is_municipality:
        raise InputError("An outbreak starts in one municipality, not in {name}.", name=place.name)
    return place.code


class Outbreak(DocumentPart):
    """Each of `CONTROL_TOOLS` is a share of the controlled places, at the planner's defaults."""

    origin: Annotated[str, AfterValidator(_municipality)]
    first_cases: Annotated[Whole, Field(ge=1, le=1000), About(N_("First cases"))] = 5
    years: Annotated[Whole, Field(ge=1, le=5), About(N_("Years to follow"))] = 3

    control: Annotated[str, AfterValidator(lambda text: ",".join(parse_places(text)))] | None = None
    """The controlled places; if None, the origin's department."""
    delay: Annotated[
        Whole,
        Field(ge=0, le=51),
        About(N_("Delay"), N_("weeks"), N_("From the first cases to the start of control.")),
    ] = 4
    fumigation: Annotated[Share, About(N_("Fumigation"), "%", N_("One campaign of 7 weeks."))] = 0
    larval_control: Annotated[
        Share, About(N_("Larval control"), "%", N_("One campaign of 8 weeks."))
    ] = 0
    ovillantas: Annotated[Share, About(N_("Ovillantas"), "%", N_("Kept to the end."))] = 0
    vaccination: Annotated[
        Share, About(N_("Vaccination"), "%", N_("Over a year, with TAK-003."))
    ] = 0
    bite_protection: Annotated[Share, About(N_("Bite protection"), "%", N_("Kept to the end."))] = 0
    wolbachia: Annotated[Share, About(N_("Wolbachia"), "%", N_("Established in a year."))] = 0

    size: Annotated[
        Number,
        Field(ge=0.1, le=3),
        About(
            N_("Size of the outbreak"),
            "%",
            N_("Of each municipality's worst 12 months. Runs vary it by half, either way."),
            ASSUMED,
        ),
    ] = 1
    away: Annotated[
        Number,
        Field(ge=0, le=0.25),
        About(
            N_("Time spent in other municipalities"),
            "%",
            N_("At 0 nobody travels. Runs vary it from half to double."),
            ASSUMED,
        ),
    ] = USUAL_AWAY
    decay: Annotated[
        Number,
        Field(ge=1, le=4),
        About(
            N_("Weight of distance"),
            help=N_("At 2, a town twice as far gets about a quarter of the visits."),
            source=ASSUMED,
        ),
    ] = USUAL_DECAY

    @property
    def controlled(self) -> tuple[str, ...]:
        return tuple((self.control or self.origin[:2]).split(","))

    @property
    def coverage(self) -> dict[str, float]:
        """Of the tools in use."""
        return {tool: share for tool in CONTROL_TOOLS if (share := getattr(self, tool))}


def parse_outbreak(settings: Mapping[str, object]) -> Outbreak:
    """A setting that is None takes its default."""
    return Outbreak.parse({n: v for n, v in settings.items() if v is not None})

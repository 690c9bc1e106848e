"""Spraying against adult mosquitoes, from a chosen week."""

from typing import Annotated, Literal

from data.messages import N_
from models.planning.forcing import Lever
from services.documents.fields import ASSUMED, About, Share, Week, Weeks
from services.planning.assumptions import PER_RESIDENT, assumed_price
from services.planning.campaign import Campaign, KillRate, about_intensity
from services.planning.intervention import about_coverage, about_duration, about_start


class Spraying(Campaign):
    """What spraying is, by date or on an alarm."""

    acts_on = (Lever.ADULT_KILL,)
    price = assumed_price(
        "fumigation_price",
        0.35,
        About(
            N_("Fumigation campaign"),
            PER_RESIDENT,
            N_("Up to 7 weeks at intensity 0.69; a longer or stronger one costs in proportion."),
            ASSUMED,
        ),
    )

    weeks: Annotated[Weeks, about_duration(N_("Weeks of spraying in a row."), 26)] = 7
    intensity: Annotated[
        KillRate, about_intensity(N_("0.69 kills half the adult mosquitoes each week."))
    ] = 0.69
    coverage: Annotated[Share, about_coverage(N_("Residents whose area is sprayed."))] = 1.0


class Fumigation(Spraying):
    """One campaign of spraying."""

    position = 10
    title = N_("Fumigation")
    in_a_spread = N_("One campaign of 7 weeks.")

    kind: Literal["fumigation"]
    start: Annotated[Week, about_start(N_("Epidemiological week in which spraying begins."))]

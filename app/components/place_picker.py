"""Choosing places by name, with or without accents. `parse_places` reads the chosen values."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import dash_mantine_components as dmc
from dash.development.base_component import Component

from app.components.dash_types import ComponentId
from app.i18n import _, language, say
from data.places import BUCARAMANGA_AREA, COUNTRY, all_places, fold
from services.surveillance.lookup import territory_name

_AREA = ",".join(BUCARAMANGA_AREA)


def place_picker(
    picker_id: str | ComponentId,
    codes: Sequence[str],
    *,
    several: bool = True,
    only_municipalities: bool = False,
    **props: Any,
) -> Component:
    """Its value is a list where `several` may be chosen, else a single text."""
    chosen = [_AREA] if tuple(codes) == BUCARAMANGA_AREA else list(codes)
    shared = {
        "id": picker_id,
        "label": _("Place"),
        "data": [
            o for o in _options(language()) if not only_municipalities or len(o["value"]) == 5
        ],
        "searchable": True,
        "filter": {"function": "matchPlaces"},
        "limit": 30,
        "nothingFoundMessage": _("No place has that name."),
        "placeholder": _("Search…"),
        **props,
    }
    if several:
        return dmc.MultiSelect(value=chosen, hidePickedOptions=True, **shared)
    if len(chosen) > 1:  # a group from an address becomes one more option
        chosen = [",".join(codes)]
        group = {"value": chosen[0], "label": say(territory_name(codes))}
        shared["data"] = [group, *_options(language())]
    return dmc.Select(value=chosen[0] if chosen else None, allowDeselect=False, **shared)


def is_several(codes: tuple[str, ...]) -> bool:
    return len(codes) > 1 and codes != BUCARAMANGA_AREA


@cache
def _options(_language: str) -> list[dict[str, str]]:
    options = [{"value": _AREA, "label": say(territory_name(BUCARAMANGA_AREA))}]
    for place in sorted(all_places().values(), key=lambda p: (p.code != COUNTRY, fold(p.name))):
        label = place.full_name
        if place.code == COUNTRY:
            label = _("Colombia (whole country)")
        elif place.code == "11":  # the same territory as its one municipality
            label = _("{name} (district)", name=place.name)
        elif not place.is_municipality:
            label = _("{name} (department)", name=place.name)
        aliases = {"aliases": " ".join(place.aliases)} if place.aliases else {}
        options.append({"value": place.code, "label": label, **aliases})
    return options

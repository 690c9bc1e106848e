"""Comunas and barrios, as files and users describe them."""

from dataclasses import dataclass
from typing import Literal, get_args

from data.outlines import MultiPolygon

ZoneLevel = Literal["comuna", "barrio"]
"""A corregimiento or a localidad counts as a comuna, and a vereda as a barrio."""
ZONE_LEVELS: tuple[ZoneLevel, ...] = get_args(ZoneLevel)
UNSURE_CODE = "#"
"""Begins a code that may be a mere serial number, and counts only where the names confirm it."""


@dataclass(frozen=True)
class ZoneRecord:
    """One outline, or one year's people, or both."""

    place: str
    level: ZoneLevel
    name: str
    """As its source writes it: `Comuna Norte`, `03. SAN FRANCISCO` or just `3`."""
    code: str = ""
    """Its source's own code, such as `B16`, if it has one apart from the name. Never a row's
    serial number."""
    year: int | None = None
    people: int | None = None
    geometry: MultiPolygon | None = None

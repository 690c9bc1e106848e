"""A municipality's outline, as GeoJSON has it."""

from typing import Literal

from typing_extensions import TypedDict

Polygon = list[list[list[float]]]
"""Rings of points, each a longitude and a latitude."""


class MultiPolygon(TypedDict):
    type: Literal["MultiPolygon"]
    coordinates: list[Polygon]

"""A municipality's outline, as GeoJSON has it."""

from collections.abc import Iterable
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from typing_extensions import TypedDict

Polygon = list[list[list[float]]]
"""Rings of points, each a longitude and a latitude."""


class MultiPolygon(TypedDict):
    type: Literal["MultiPolygon"]
    coordinates: list[Polygon]


def corners_of(polygons: Iterable[Polygon]) -> NDArray[np.float64]:
    """The south-west and north-east corners of the box around them."""
    points = np.vstack([polygon[0] for polygon in polygons])
    return np.array([points.min(axis=0), points.max(axis=0)])

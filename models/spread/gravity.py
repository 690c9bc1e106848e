"""Where people spend their time, assumed from sizes and distances alone."""

import numpy as np

from models.arrays import Array

_EARTH_RADIUS_KM = 6371.0
# Within about this distance towns are one city, and being nearer still draws nobody more.
_NEARBY_KM = 10.0


def distances_km(latitude: Array, longitude: Array) -> Array:
    """Between every pair of points, along the globe."""
    north, east = np.radians(latitude), np.radians(longitude)
    points = np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
    distances: Array = _EARTH_RADIUS_KM * np.arccos(np.clip(points.T @ points, -1, 1))
    return distances


def time_shares(people: Array, distances: Array, away: float, decay: float) -> Array:
    """The share of their time that each row's residents spend in each column. Rows sum to 1."""
    pull = people / (1 + distances / _NEARBY_KM) ** decay
    np.fill_diagonal(pull, 0)
    shares: Array = away * pull / pull.sum(axis=1, keepdims=True)
    np.fill_diagonal(shares, 1 - away)
    return shares

"""Municipal outlines from GeoJSON."""

from typing import Any

from data.readers.extracts import CANDIDATE_MARK, ShapeExtract
from data.readers.files import Features
from data.readers.headings import read_headings
from data.readers.place_cells import locate
from data.readers.polygons import polygons_of, properties_of

_DECIMALS = 4  # some 11 metres


def read_shapes(file: str, features: Features) -> ShapeExtract:
    extract = ShapeExtract(file=file, rows_read=len(features.items))
    for number, feature in enumerate(features.items, 1):
        feature = feature if isinstance(feature, dict) else {}
        place, polygons = _municipality(feature), polygons_of(feature, _DECIMALS)
        if not place:
            extract.leave_out("unknown_place", number)
        elif not polygons:
            extract.leave_out("bad_shape", number)
        else:
            extract.shapes.append(
                (place, {"type": "MultiPolygon", "coordinates": polygons}, number)
            )
    return extract


def _municipality(feature: dict[str, Any]) -> str | None:
    properties = properties_of(feature)
    values = list(properties.values())
    labelled = [
        (heading.role or "", values[heading.index])
        for heading in read_headings(list(properties))
        if heading.role in ("department", "municipality", "place") and heading.exact
    ]
    # With no such property, a full code or a name may stand as the feature's id or name.
    others = [properties.get(key) for key in ("id", "name", "nombre", "NOMBRE")]
    others = [value for value in (*others, feature.get("id")) if isinstance(value, str)]
    for attempt in (labelled, *([("municipality", value)] for value in others if not labelled)):
        place = locate(attempt, totals=True).place
        if (
            place.isdecimal()
            and len(place) == 5
            and CANDIDATE_MARK not in place
            and place[2:] != "000"
        ):
            return place
    return None

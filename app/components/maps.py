"""A map of municipalities that needs no network: marks over department outlines, or shapes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from app.components.charts import INK, Figure, FigurePart, Trace, as_text, figure
from app.i18n import _
from data.places import all_places, municipalities_of
from data.snapshot import Snapshot
from services.surveillance.geography import (
    Geography,
    Polygons,
    geography,
    middle_of,
    zone_geography,
)

_LAND, _BORDER = "#f4f7f7", "#93a3a5"
_NEARLY_ALL = 0.95


@dataclass(frozen=True)
class MapGroup:
    """Municipalities that share an entry of the legend. Give each group a size or a symbol of
    its own, so that colour is not the only signal."""

    label: str
    colour: str
    codes: Sequence[str]
    size: float = 9
    symbol: str = "circle"
    """Any other symbol is also drawn on top of a municipality's shape."""


def place_map(
    snapshot: Snapshot,
    groups: Sequence[MapGroup],
    details: Mapping[str, str],
    highlighted: Sequence[str] = (),
) -> Figure:
    """The departments that the groups touch. Later groups are drawn on top.

    `details` has the lines of plain text that the pointer shows under each name.
    """
    departments = tuple(sorted({code[:2] for group in groups for code in group.codes}))
    land = geography(snapshot, departments)
    areas, marks = [], []
    for rank, group in enumerate(group for group in groups if group.codes):
        shapes = {code: land.shapes[code] for code in group.codes if code in land.shapes}
        marked = [c for c in group.codes if c not in shapes or group.symbol != "circle"]
        entry = {"name": as_text(group.label), "legendgroup": group.label, "legendrank": rank}
        keyed_by_area = bool(shapes) and group.symbol == "circle"
        if shapes:
            area = _areas(shapes, group.colour, "white", 0.4) | _pointed(list(shapes), details)
            areas.append(area | entry | {"showlegend": keyed_by_area})
        if marked:
            edge = {"color": "white" if shapes else "#44575a", "width": 0.8 if shapes else 0.4}
            size = min(group.size, 8) if shapes else group.size
            style = {"color": group.colour, "size": size, "symbol": group.symbol, "line": edge}
            pointed = _pointed(marked, details, as_marks=not shapes)
            marks.append(
                _marks(marked, style) | pointed | entry | {"showlegend": not keyed_by_area}
            )
    if highlighted:
        ring = {"symbol": "circle-open", "size": 24, "color": INK, "line": {"width": 2}}
        marks.append(_marks(highlighted, ring) | {"hoverinfo": "skip", "showlegend": False})
    drawn = outline_map(snapshot, departments, areas + marks)
    if len(land.shapes) > _NEARLY_ALL * len(municipalities_of(departments)):
        del drawn["data"][0]  # coarser than the shapes, it would show as a second border
    return drawn


def outline_map(
    snapshot: Snapshot, departments: tuple[str, ...], traces: Sequence[Trace]
) -> Figure:
    """The departments' outlines as the first trace, with `traces` over them."""
    land = geography(snapshot, departments)
    base = _areas(land.departments, _LAND, _BORDER, 0.8) | {"hoverinfo": "skip"}
    return _framed(land, [base, *traces], ",".join(departments))


def shape_map(
    outlines: Mapping[str, Polygons],
    groups: Sequence[MapGroup],
    details: Mapping[str, str],
    labels: Mapping[str, str],
) -> Figure:
    """Any outlines, such as a town's comunas. `labels` are written on them."""
    land, traces = zone_geography(outlines), []
    for group in groups:
        if shapes := {key: land.shapes[key] for key in group.codes if key in land.shapes}:
            texts = [as_text(details[key]).replace("\n", "<br>") for key in shapes]
            entry = {"name": as_text(group.label), "showlegend": True}
            pointed = {"text": texts, "hovertemplate": "%{text}<extra></extra>"}
            traces.append(_areas(shapes, group.colour, _BORDER, 0.7) | entry | pointed)
    if labelled := [key for key in labels if key in land.shapes]:
        longitudes, latitudes = zip(*(middle_of(land.shapes[key]) for key in labelled), strict=True)
        at = {"type": "scattergeo", "lon": longitudes, "lat": latitudes}
        plain = at | {"hoverinfo": "skip", "showlegend": False}
        written = {
            "text": [labels[key] for key in labelled],
            "textfont": {"color": INK, "size": 10},
        }
        traces.append(plain | {"mode": "markers", "marker": {"color": "white", "size": 17}})
        traces.append(plain | {"mode": "text"} | written)
    return _framed(land, traces, str(land.longitudes))


def _framed(land: Geography, traces: Sequence[Trace], view: str) -> Figure:
    """The reader's zoom lasts as long as `view` stays the same."""
    return figure(
        traces,
        geo={
            "visible": False,
            "bgcolor": "rgba(0,0,0,0)",
            "projection": {"type": "mercator"},
            "lonaxis": {"range": land.longitudes},
            "lataxis": {"range": land.latitudes},
        },
        hovermode="closest",
        margin={"l": 0, "r": 0, "t": 28, "b": 0},
        uirevision=view,
    )


def _areas(shapes: Mapping[str, Polygons], colour: str, border: str, width: float) -> Trace:
    features = [
        {"type": "Feature", "id": code, "geometry": {"type": "MultiPolygon", "coordinates": parts}}
        for code, parts in shapes.items()
    ]
    return {
        "type": "choropleth",
        "geojson": {"type": "FeatureCollection", "features": features},
        "locations": list(shapes),
        "z": [0] * len(shapes),
        "colorscale": [[0, colour], [1, colour]],
        "showscale": False,
        "showlegend": False,
        "marker": {"line": {"color": border, "width": width}},
    }


def _marks(codes: Sequence[str], marker: FigurePart) -> Trace:
    places = [all_places()[code] for code in codes]
    return {
        "type": "scattergeo",
        "mode": "markers",
        "lon": [place.longitude for place in places],
        "lat": [place.latitude for place in places],
        "marker": marker,
        "showlegend": True,
    }


def _pointed(codes: Sequence[str], details: Mapping[str, str], *, as_marks: bool = False) -> Trace:
    doubt = f"\n<i>{_('Approximate position')}</i>" if as_marks else ""
    texts = [
        f"<b>{as_text(all_places()[code].full_name)}</b>\n{as_text(details.get(code, ''))}"
        + ("" if all_places()[code].located else doubt)
        for code in codes
    ]
    return {
        "customdata": list(codes),
        "text": [text.strip().replace("\n", "<br>") for text in texts],
        "hovertemplate": "%{text}<extra></extra>",
    }

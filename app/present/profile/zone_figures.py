"""A town's zones by week, and on a map."""

import math
from itertools import pairwise
from typing import Literal

import numpy as np

from app.components import charts
from app.components.charts import Figure, as_text, values, week_axis
from app.components.maps import MapGroup, shape_map
from app.i18n import _, number
from services.zones.ranking import ZoneRanking, ZoneStanding

ZoneMeasure = Literal["recent", "all"]
MOST_ROWS = 25
_HEAT = ("#fbe3ad", "#f5b85c", "#e5813b", "#c2452a", "#7a1420")
_NO_CASES, _NO_FIGURE = "#e2efe9", "#d5dcdd"
_LONGEST_LABEL, _NEARLY_ALL, _USUAL_PERCENTILE = 26, 0.8, 85


def heat_map(ranking: ZoneRanking) -> Figure:
    """The first zones of the ranking, and the cases with no zone."""
    zones = [one for one in ranking.standings if one.cases][:MOST_ROWS]
    table = np.array([one.weekly for one in (*zones, ranking.without_zone)])
    names = [*(one.zone.name for one in zones if one.zone), _("No zone")]
    most = max(float(np.nanmax(table[:-1])), 2)
    stops = np.linspace(1 / most, 1, len(_HEAT)).tolist()
    rows = list(range(len(names)))
    trace = {
        "type": "heatmap",
        "x": list(ranking.span.weeks),
        "y": rows,
        "z": [values(row, 0) for row in table],
        "zmin": 0,
        "zmax": most,
        "colorscale": [[0, "#f1f5f4"], *map(list, zip(stops, _HEAT, strict=True))],
        "colorbar": {"title": {"text": _("Cases")}, "thickness": 10, "outlinewidth": 0},
        "xgap": int(table.shape[1] <= 60),
        "ygap": 1,
        "hoverongaps": False,
        "hovertemplate": "%{y}<br>%{x}: %{z:,}<extra></extra>",
    }
    labels = [as_text(n if len(n) <= _LONGEST_LABEL else f"{n[:_LONGEST_LABEL]}…") for n in names]
    aliases = dict(zip(map(str, rows), map(as_text, names), strict=True))
    return charts.figure(
        [trace],
        hovermode="closest",
        margin={"t": 8},
        xaxis=week_axis(ranking.span.weeks),
        yaxis={"type": "category", "autorange": "reversed", "showgrid": False}
        | {"tickvals": rows, "ticktext": labels, "labelalias": aliases},
    )


def is_by_rate(ranking: ZoneRanking) -> bool:
    """A map shows rates once nearly all its zones have their people."""
    drawn = [one for one in ranking.standings if one.zone and one.zone.outline]
    return sum(bool(one.people) for one in drawn) >= _NEARLY_ALL * len(drawn)


def zone_map(ranking: ZoneRanking, measure: ZoneMeasure) -> Figure | None:
    """None until the user loads outlines."""
    drawn = {one.zone: one for one in ranking.standings if one.zone and one.zone.outline}
    if not drawn:
        return None
    by_rate = is_by_rate(ranking)

    def figures(one: ZoneStanding) -> tuple[float, float]:
        return (one.recent, one.recent_rate) if measure == "recent" else (one.known_cases, one.rate)

    keys = {zone: str(n) for n, zone in enumerate(drawn)}
    shown = {keys[zone]: figures(one)[by_rate] for zone, one in drawn.items()}
    details = {
        keys[zone]: f"{zone.name}\n{_('Cases')}: {number(cases)}"
        + ("" if math.isnan(rate) else f"\n{_('Per 100,000')}: {number(rate, 1)}")
        for zone, one in drawn.items()
        for cases, rate in [figures(one)]
    }
    outlines = {key: zone.outline["coordinates"] for zone, key in keys.items() if zone.outline}
    is_numbered = ranking.level == "comuna"
    labels = {key: str(zone.number) for zone, key in keys.items() if zone.number and is_numbered}
    return shape_map(outlines, _graded(shown, whole=not by_rate), details, labels)


def map_note(ranking: ZoneRanking, weeks: str, *, public: bool = False) -> str:
    """`weeks` says which are shown."""
    if is_by_rate(ranking):
        note = _("Cases per 100,000 people {span}.", span=weeks)
    else:
        note = _("Cases {span}. With each zone's people, the map would show rates.", span=weeks)
    outside = [one for one in ranking.standings if one.cases and one.zone and not one.zone.outline]
    if outside and public:
        return note + " " + _("Zones with no outline: {count}.", count=len(outside))
    if outside:
        names = [one.zone.plain_name for one in outside[:4] if one.zone] + ["…"] * (
            len(outside) > 4
        )
        note += " " + _("With no outline: {names}.", names=names)
    return note


def _graded(figures: dict[str, float], *, whole: bool) -> list[MapGroup]:
    """In classes of one round width. The last is open, so one extreme zone flattens no other."""
    usual = np.percentile([n for n in figures.values() if n > 0] or [1], _USUAL_PERCENTILE)
    width = charts.round_step(float(usual), len(_HEAT))
    ends = [*(width * n for n in range(len(_HEAT))), math.inf]
    groups = [
        MapGroup(_("No data"), _NO_FIGURE, [key for key, n in figures.items() if math.isnan(n)]),
        MapGroup(_("No cases"), _NO_CASES, [key for key, n in figures.items() if n == 0]),
    ]
    for colour, (low, high) in zip(_HEAT, pairwise(ends), strict=True):
        label = number(high) if low + whole == high else f"{number(low + whole)}–{number(high)}"
        label = f"> {number(low)}" if high == math.inf else label
        groups.append(MapGroup(label, colour, [k for k, n in figures.items() if low < n <= high]))
    return groups

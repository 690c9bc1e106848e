"""Bars from a central figure to where it goes when each input is low and high."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from app.components.charts import BLUE, INK, ORANGE, Figure, figure
from app.i18n import _


class Swing(NamedTuple):
    label: str
    ends: Sequence[float]
    """The figure when the input is low, and when it is high. NaN where unknown."""
    details: Sequence[str]
    """Shown on pointing at each bar."""


def tornado_height(rows: int, row_height: int = 24) -> int:
    return 110 + row_height * rows


def tornado_figure(centre: float, swings: Sequence[Swing], axis_title: str) -> Figure:
    """The first swing is at the top. Each end has its own bar, as both may fall on one side."""
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "y": [swing.label for swing in swings],
            "x": [None if math.isnan(s.ends[end]) else s.ends[end] - centre for s in swings],
            "base": centre,
            "marker": {"color": colour},
            "hovertext": [swing.details[end] for swing in swings],
            "hoverinfo": "text",
        }
        for end, (name, colour) in enumerate(
            [(_("At its lowest"), BLUE), (_("At its highest"), ORANGE)]
        )
    ]
    middle = {"type": "line", "x0": centre, "x1": centre, "yref": "paper", "y0": 0, "y1": 1}
    return figure(
        traces,
        barmode="group",
        bargap=0.25,
        hovermode="closest",
        shapes=[{**middle, "line": {"color": INK, "width": 1}}],
        xaxis={"title": {"text": axis_title}, "showgrid": True, "zeroline": True},
        yaxis={"type": "category", "autorange": "reversed", "dtick": 1, "showgrid": False},
    )

"""A figure's bars: side by side, stacked or overlaid, as its `barmode` says."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.container import BarContainer

from app.components.charts import SERIES_COLOURS, Figure, Trace
from app.components.printing.plotly_values import PIXEL, paint, positions, spacing

_GAP = 0.2  # Plotly's default


def draw_bars(axes: Axes, figure: Figure) -> Iterator[BarContainer]:
    """Draws the next bar trace each time it is asked."""
    layout = figure["layout"]
    traces = {n: trace for n, trace in enumerate(figure["data"]) if trace["type"] == "bar"}
    mode, colourway = layout.get("barmode", "group"), layout.get("colorway", SERIES_COLOURS)
    lying = any(trace.get("orientation") == "h" for trace in traces.values())
    across, along = "yx" if lying else "xy"
    places = {n: positions(trace[across]) for n, trace in traces.items()}
    every = np.concatenate(list(places.values()))
    room = (1 - layout.get("bargap", _GAP)) * spacing(every, layout[f"{across}axis"].get("type"))
    # Plotly leaves bars their whole width when no two of them meet.
    lanes = len(traces) if mode == "group" and len(np.unique(every)) < len(every) else 1
    piles: dict[tuple[float, bool], float] = defaultdict(float)
    for lane, (n, trace) in enumerate(traces.items()):
        lengths = np.array(trace[along], dtype=float)
        base = trace.get("base", 0)
        if mode in ("stack", "relative") and "base" not in trace:
            base = _pile_up(piles, places[n], lengths, by_sign=mode == "relative")
        centres = places[n] + (lane % lanes - (lanes - 1) / 2) * room / lanes
        draw = axes.barh if lying else axes.bar
        bars = draw(
            centres, lengths, room / lanes, base, **_look(trace, colourway[n % len(colourway)])
        )
        for bar in bars:  # else an empty bar on top of a pile would take the axis's margin away
            getattr(bar.sticky_edges, along)[:] = [0]
        yield bars


def _pile_up(
    piles: dict[tuple[float, bool], float], places: Any, lengths: Any, *, by_sign: bool
) -> list[float]:
    """Adds the bars to the piles, and returns where each starts."""
    starts = []
    for place, length in zip(places, np.nan_to_num(lengths), strict=True):
        pile = place, by_sign and length < 0
        starts.append(piles[pile])
        piles[pile] += length
    return starts


def _look(trace: Trace, default: str) -> Trace:
    marker = trace.get("marker", {})
    colour, edge = marker.get("color", default), marker.get("line", {})
    return {
        "color": [paint(each) for each in ([colour] if isinstance(colour, str) else colour)],
        "alpha": marker.get("opacity", trace.get("opacity")),
        "edgecolor": paint(edge.get("color", "none")),
        "lw": edge.get("width", 0) * PIXEL,
    }

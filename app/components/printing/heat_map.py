"""A heat map's cells and its colour bar."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap, Normalize, to_rgba

from app.components.charts import FigurePart, Trace
from app.components.printing.plotly_values import PIXEL, paint, positions, spacing

_SHADES = 240  # divisible into equal steps in many ways, for scales that jump
_CORNERS = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])


def draw_heat_map(axes: Axes, trace: Trace, layout: FigurePart) -> Axis | None:
    """Returns the colour bar's axis. An unknown cell shows the plot's background."""
    x, y = positions(trace["x"]), positions(trace["y"])
    z = np.array(trace["z"], dtype=float).reshape(len(y), len(x))
    size = spacing(x, layout["xaxis"].get("type")), spacing(y, layout["yaxis"].get("type"))
    centres = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 1, 2)
    unknown = paint(layout.get("plot_bgcolor", "none"))
    gap = max(trace.get("xgap", 0), trace.get("ygap", 0))
    cells = PolyCollection(
        list(centres + _CORNERS * size),
        array=np.ma.masked_invalid(z.ravel()),
        cmap=_shades(trace["colorscale"]).with_extremes(bad=unknown),
        norm=Normalize(trace.get("zmin"), trace.get("zmax")),
        # Without an edge of their own colour, viewers show hairlines between the cells.
        edgecolors="white" if gap else "face",
        linewidths=gap * PIXEL or 0.2,
    )
    axes.add_collection(cells)
    axes.margins(0)
    if not trace.get("showscale", True):
        return None
    bar = axes.figure.colorbar(cells, ax=axes, pad=0.015, fraction=0.04, aspect=22)
    bar.outline.set_visible(False)
    if bar.solids:
        bar.solids.set(rasterized=False, edgecolor="face", linewidth=0.2)
    return bar.ax.yaxis


def _shades(scale: Sequence[tuple[float, str]]) -> ListedColormap:
    stops = [stop for stop, _colour in scale]
    channels = np.transpose([to_rgba(paint(colour)) for _stop, colour in scale])
    middles = (np.arange(_SHADES) + 0.5) / _SHADES
    return ListedColormap(np.transpose([np.interp(middles, stops, each) for each in channels]))

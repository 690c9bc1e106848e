"""Draw a page's Plotly figure with matplotlib, so that paper and screen show the same chart.

It knows what the pages use: one pair of axes with lines, marks, bands, bars and shaded spans,
or a map. Plotly's own export would need a browser on the server.
"""

import html
import io
import re
import threading
from collections.abc import Sequence
from datetime import date
from operator import itemgetter
from typing import Any

import matplotlib
import numpy as np
from babel.dates import format_date
from matplotlib import dates, ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure as Sheet
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from app.components.charts import GRID, MUTED, TEAL, Figure, FigurePart, Trace
from app.i18n import LOCALES, language, number

_INCH, _PIXEL = 2.54, 0.65  # centimetres; points
_LAST_RANK = 1000  # Plotly's default
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_DASHES = {"dot": ":", "dash": "--", "dashdot": "-."}
_SYMBOLS = {"triangle-up": "^", "diamond": "D", "square": "s", "x": "X"}
_STYLE: Any = {
    "svg.fonttype": "none",
    "text.parse_math": False,
    "font.size": 8.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.spines.left": False,
    "axes.axisbelow": True,
    "axes.xmargin": 0.01,
    "ytick.left": False,
    **dict.fromkeys(("text.color", "axes.labelcolor", "axes.edgecolor"), MUTED),
    **dict.fromkeys(("xtick.color", "ytick.color"), MUTED),
}
_drawing = threading.Lock()  # matplotlib's settings are global


def svg_of(figure: Figure, width: float, height: float) -> str:
    """Sizes are in centimetres."""
    layout, file = figure["layout"], io.StringIO()
    with _drawing, matplotlib.rc_context(_STYLE):
        sheet = Sheet((width / _INCH, height / _INCH), layout="constrained")
        FigureCanvasSVG(sheet)
        axes = sheet.add_subplot()
        entries = _draw_traces(axes, figure["data"])
        if "geo" in layout:
            axes.set(xlim=layout["geo"]["lonaxis"]["range"], ylim=layout["geo"]["lataxis"]["range"])
            axes.set_aspect("equal")
            axes.set_axis_off()
        else:
            _draw_frame(axes, figure)
        if entries and layout.get("showlegend", True):
            longest = max(map(len, entries))
            sheet.legend(
                list(entries.values()),
                list(entries),
                loc="outside upper left",
                ncols=max(int(width / (0.9 + 0.135 * longest)), 1),
                frameon=False,
                handlelength=1.5,
                handletextpad=0.5,
                columnspacing=0.4,
            )
        sheet.savefig(file, format="svg", transparent=True)
    # Text was measured in matplotlib's font, which is the wider, and is set in the report's.
    return re.sub(r"'DejaVu Sans'[^;\"]*", "'Libertinus Serif'", file.getvalue())


def _draw_traces(axes: Axes, traces: Sequence[Trace]) -> dict[str, Artist]:
    """Returns the legend's entries."""
    entries, previous = [], np.zeros(1)
    for order, trace in enumerate(traces, 2):
        drawn: Any
        if trace["type"] == "choropleth":
            drawn = _areas(axes, trace)
        elif trace["type"] == "scattergeo":
            drawn = _line(axes, trace["lon"], trace["lat"], trace)
        elif trace["type"] == "bar":
            drawn = _bars(axes, trace)
        elif trace["type"] == "scatter":
            x, y = _positions(trace["x"]), np.array(trace["y"], dtype=float)
            drawn = _line(axes, x, y, trace)
            if fill := trace.get("fill"):
                drawn.set_zorder(order + 0.5)
                floor = previous if fill == "tonexty" else 0
                drawn = axes.fill_between(x, floor, y, color=_colour(trace["fillcolor"]), lw=0)
            previous = y
        else:
            raise ValueError(f"A {trace['type']} trace cannot be printed")
        for artist in drawn if trace["type"] == "bar" else [drawn]:
            artist.set_zorder(order)
        if trace.get("name") and trace.get("showlegend", True):
            entries.append((trace.get("legendrank", _LAST_RANK), _plain(trace["name"]), drawn))
    return {name: drawn for _rank, name, drawn in sorted(entries, key=itemgetter(0))}


def _line(axes: Axes, x: Any, y: Any, trace: Trace) -> Any:
    mode, line, marker = trace.get("mode", "lines"), trace.get("line", {}), trace.get("marker", {})
    colour = _colour(line.get("color", TEAL))
    style = {"color": colour, "lw": line.get("width", 2) * _PIXEL}
    style["ls"] = _dashes(line) if "lines" in mode else "none"
    if line.get("shape") == "hv":
        style["drawstyle"] = "steps-post"
    if "markers" in mode:
        symbol, edge = marker.get("symbol", "circle"), marker.get("line", {})
        face, hollow = _colour(marker.get("color", colour)), symbol.endswith("-open")
        style |= {
            "marker": _SYMBOLS.get(symbol.removesuffix("-open"), "o"),
            "ms": marker.get("size", 6) * _PIXEL,
            "mfc": "none" if hollow else face,
            "mec": face if hollow else _colour(edge.get("color", face)),
            "mew": edge.get("width", 1.5 if hollow else 0) * _PIXEL,
        }
    return axes.plot(x, y, **style)[0]


def _dashes(line: FigurePart) -> Any:
    """A name, or lengths such as `8px,2px`, which matplotlib counts in line widths."""
    lengths = [float(px) / line.get("width", 2) for px in re.findall(r"\d+", line.get("dash", ""))]
    return (0, lengths) if lengths else _DASHES.get(line.get("dash", ""), "-")


def _bars(axes: Axes, trace: Trace) -> Any:
    lying = trace.get("orientation") == "h"
    places = _positions(trace["y" if lying else "x"])
    lengths = np.array(trace["x" if lying else "y"], dtype=float)
    spacing = 1 if isinstance(places, list) or len(places) < 2 else np.abs(np.diff(places)).min()
    colour = trace.get("marker", {}).get("color", TEAL)
    colours = [_colour(each) for each in ([colour] if isinstance(colour, str) else colour)]
    draw = axes.barh if lying else axes.bar
    return draw(places, lengths, 0.8 * spacing, trace.get("base", 0), color=colours)


def _areas(axes: Axes, trace: Trace) -> Any:
    shapes = (feature["geometry"]["coordinates"] for feature in trace["geojson"]["features"])
    rings = [Path(ring, closed=True) for shape in shapes for part in shape for ring in part]
    border = trace["marker"]["line"]
    patch = PathPatch(
        Path.make_compound_path(*rings),
        facecolor=_colour(trace["colorscale"][0][1]),
        edgecolor=_colour(border["color"]),
        lw=border["width"] * _PIXEL,
    )
    return axes.add_artist(patch)  # `add_patch` would walk every point to find the limits


def _draw_frame(axes: Axes, figure: Figure) -> None:
    layout = figure["layout"]
    for shape in layout.get("shapes", ()):
        _draw_shape(axes, shape)
    axes.grid(axis="y", color=GRID)
    for name, axis, set_limits in (
        ("x", axes.xaxis, axes.set_xlim),
        ("y", axes.yaxis, axes.set_ylim),
    ):
        settings = layout[f"{name}axis"]
        sample = next((trace[name][0] for trace in figure["data"] if len(trace[name])), 0)
        _label(axis, settings, sample)
        if "range" in settings:
            set_limits(*_positions(settings["range"]))
        elif settings.get("autorange") == "reversed":
            axis.set_inverted(True)
        elif settings.get("rangemode") == "tozero" and axis.get_data_interval()[0] >= 0:
            set_limits(0, None)


def _draw_shape(axes: Axes, shape: FigurePart) -> None:
    """A span or a rule that crosses the whole chart."""
    upright = shape.get("yref") == "paper"
    ends = _positions([shape[key] for key in (("x0", "x1") if upright else ("y0", "y1"))])
    if shape["type"] == "rect":
        span = axes.axvspan if upright else axes.axhspan
        span(*ends, color=_colour(shape["fillcolor"]), lw=0, zorder=0)
    else:
        line, rule = shape.get("line", {}), axes.axvline if upright else axes.axhline
        colour, dashes = _colour(line.get("color", MUTED)), _dashes(line)
        rule(ends[0], color=colour, ls=dashes, lw=line.get("width", 1) * _PIXEL, zorder=99)


def _label(axis: Axis, settings: FigurePart, sample: object) -> None:
    title = settings.get("title", {})
    axis.set_label_text(_plain(title if isinstance(title, str) else title.get("text", "")))
    if "ticktext" in settings:
        axis.set_ticks(_positions(settings["tickvals"]), map(_plain, settings["ticktext"]))
    elif isinstance(sample, str) and _DATE.fullmatch(sample):
        days = np.ptp(axis.get_data_interval())
        pattern = "y" if days > 1500 else "MMM y" if days > 130 else "d MMM"
        axis.set_major_locator(dates.AutoDateLocator(minticks=4, maxticks=10))
        axis.set_major_formatter(
            lambda value, _: format_date(dates.num2date(value), pattern, LOCALES[language()])
        )
    elif not isinstance(sample, str):
        before, after = settings.get("tickprefix", ""), settings.get("ticksuffix", "")
        axis.set_major_locator(ticker.MaxNLocator("auto", steps=[1, 2, 5, 10]))
        axis.set_major_formatter(lambda value, _: f"{before}{number(value, None)}{after}")


def _positions(values: Sequence[Any]) -> Any:
    """An array of numbers or dates, or a list of categories."""
    if not len(values) or not isinstance(values[0], str):
        return np.array(values, dtype=float)
    if _DATE.fullmatch(values[0]):
        return dates.date2num([date.fromisoformat(value) for value in values])
    return [_plain(value) for value in values]


def _plain(text: str) -> str:
    return html.unescape(re.sub(r"</?\w+>", "", text.replace("<br>", "\n")))


def _colour(colour: Any) -> Any:
    if isinstance(colour, str) and colour.startswith("rgba("):
        *channels, opacity = map(float, colour[5:-1].split(","))
        return (*(channel / 255 for channel in channels), opacity)
    return colour

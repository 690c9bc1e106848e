"""Draw a page's Plotly figure with matplotlib, so that paper and screen show the same chart.

It knows what the pages use: one pair of axes with lines, marks, bands, bars, shaded spans
or a heat map; or a map. Plotly's own export would need a browser on the server.
"""

import io
import re
import threading
from operator import itemgetter
from typing import Any

import matplotlib
import numpy as np
from babel.dates import format_date
from matplotlib import dates, ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure as Sheet
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from app.components.charts import GRID, INK, MUTED, TEAL, Figure, FigurePart, Trace
from app.components.printing.bars import draw_bars
from app.components.printing.heat_map import draw_heat_map
from app.components.printing.plotly_values import (
    PIXEL,
    is_date,
    paint,
    plain,
    positions,
    with_numbered_categories,
)
from app.i18n import LOCALES, language, number

_INCH = 2.54  # centimetres
_DOTS_PER_INCH = 250
_LAST_RANK = 1000  # Plotly's default
_ON_TOP = 99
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
    "legend.columnspacing": 0.4,
    **dict.fromkeys(("text.color", "axes.labelcolor", "axes.edgecolor"), MUTED),
    **dict.fromkeys(("xtick.color", "ytick.color"), MUTED),
}
# A PNG keeps matplotlib's font, which is larger than the report's and fills the room it is given.
_PNG_STYLE = {"font.size": 7.5, "legend.columnspacing": 1.2}
_drawing = threading.Lock()  # matplotlib's settings are global


def svg_of(figure: Figure, width: float, height: float) -> str:
    """Sizes are in centimetres."""
    drawn = _drawn(figure, width, height, _STYLE, format="svg", transparent=True).decode()
    # Text was measured in matplotlib's font, which is the wider, and is set in the report's.
    return re.sub(r"'DejaVu Sans'[^;\"]*", "'Libertinus Serif'", drawn)


def png_of(figure: Figure, width: float, height: float) -> bytes:
    """On white, so that it can be read in Word's dark mode too."""
    return _drawn(figure, width, height, _STYLE | _PNG_STYLE, format="png", dpi=_DOTS_PER_INCH)


def _drawn(figure: Figure, width: float, height: float, style: Any, **saving: Any) -> bytes:
    figure = with_numbered_categories(figure)
    layout, file = figure["layout"], io.BytesIO()
    with _drawing, matplotlib.rc_context(style):
        sheet = Sheet((width / _INCH, height / _INCH), layout="constrained")
        axes = sheet.add_subplot()
        entries = _draw_traces(axes, figure)
        if "geo" in layout:
            axes.set(xlim=layout["geo"]["lonaxis"]["range"], ylim=layout["geo"]["lataxis"]["range"])
            axes.set_aspect("equal")
            axes.set_axis_off()
        else:
            _draw_frame(axes, figure)
        if entries and layout.get("showlegend", True):
            columns = max(int(width / (0.9 + 0.135 * max(map(len, entries)))), 1)
            # matplotlib fills column by column, and people read row by row.
            names = [name for first in range(columns) for name in list(entries)[first::columns]]
            sheet.legend(
                [entries[name] for name in names],
                names,
                loc="outside upper left",
                ncols=columns,
                frameon=False,
                handlelength=1.5,
                handletextpad=0.5,
            )
        sheet.savefig(file, **saving)
    return file.getvalue()


def _draw_traces(axes: Axes, figure: Figure) -> dict[str, Artist]:
    """Returns the legend's entries."""
    entries, previous = [], np.zeros(1)
    bars = draw_bars(axes, figure)
    for order, trace in enumerate(figure["data"], 2):
        drawn: Any
        if trace["type"] == "choropleth":
            drawn = _areas(axes, trace)
        elif trace["type"] == "scattergeo":
            if "text" in trace.get("mode", ""):
                _write_labels(axes, trace)
            if trace.get("mode") == "text":
                continue
            drawn = _line(axes, trace["lon"], trace["lat"], trace)
        elif trace["type"] == "heatmap":
            if scale := draw_heat_map(axes, trace, figure["layout"]):
                _label(scale, trace.get("colorbar", {}), 0)
            continue
        elif trace["type"] == "bar":
            drawn = next(bars)
        elif trace["type"] == "scatter":
            x, y = positions(trace["x"]), np.array(trace["y"], dtype=float)
            drawn = _line(axes, x, y, trace)
            if fill := trace.get("fill"):
                drawn.set_zorder(order + 0.5)
                floor = previous if fill == "tonexty" else 0
                drawn = axes.fill_between(x, floor, y, color=paint(trace["fillcolor"]), lw=0)
            previous = y
        else:
            raise ValueError(f"A {trace['type']} trace cannot be printed")
        for artist in drawn if trace["type"] == "bar" else [drawn]:
            artist.set_zorder(order)
        if trace.get("name") and trace.get("showlegend", True):
            entries.append((trace.get("legendrank", _LAST_RANK), plain(trace["name"]), drawn))
    return {name: drawn for _rank, name, drawn in sorted(entries, key=itemgetter(0))}


def _line(axes: Axes, x: Any, y: Any, trace: Trace) -> Any:
    mode, line, marker = trace.get("mode", "lines"), trace.get("line", {}), trace.get("marker", {})
    colour = paint(line.get("color", TEAL))
    style = {"color": colour, "lw": line.get("width", 2) * PIXEL}
    style["ls"] = _dashes(line) if "lines" in mode else "none"
    if line.get("shape") == "hv":
        style["drawstyle"] = "steps-post"
    if "markers" in mode:
        symbol, edge = marker.get("symbol", "circle"), marker.get("line", {})
        face, hollow = paint(marker.get("color", colour)), symbol.endswith("-open")
        style |= {
            "marker": _SYMBOLS.get(symbol.removesuffix("-open"), "o"),
            "ms": marker.get("size", 6) * PIXEL,
            "mfc": "none" if hollow else face,
            "mec": face if hollow else paint(edge.get("color", face)),
            "mew": edge.get("width", 1.5 if hollow else 0) * PIXEL,
        }
    return axes.plot(x, y, **style)[0]


def _dashes(line: FigurePart) -> Any:
    """A name, or lengths such as `8px,2px`, which matplotlib counts in line widths."""
    lengths = [float(px) / line.get("width", 2) for px in re.findall(r"\d+", line.get("dash", ""))]
    return (0, lengths) if lengths else _DASHES.get(line.get("dash", ""), "-")


def _write_labels(axes: Axes, trace: Trace) -> None:
    """Each is centred on its point, over a pale patch that keeps it legible on any colour."""
    font, texts = trace.get("textfont", {}), trace["text"]
    texts = [texts] * len(trace["lon"]) if isinstance(texts, str) else texts
    for longitude, latitude, text in zip(trace["lon"], trace["lat"], texts, strict=True):
        axes.text(
            longitude,
            latitude,
            plain(text or ""),
            color=paint(font.get("color", INK)),
            size=font.get("size", 12) * PIXEL,
            ha="center",
            va="center",
            bbox={"boxstyle": "round,pad=0.12", "color": "white", "alpha": 0.7, "lw": 0},
            zorder=_ON_TOP,
            in_layout=False,
        )


def _areas(axes: Axes, trace: Trace) -> Any:
    shapes = (feature["geometry"]["coordinates"] for feature in trace["geojson"]["features"])
    rings = [Path(ring, closed=True) for shape in shapes for part in shape for ring in part]
    border = trace["marker"]["line"]
    patch = PathPatch(
        Path.make_compound_path(*rings),
        facecolor=paint(trace["colorscale"][0][1]),
        edgecolor=paint(border["color"]),
        lw=border["width"] * PIXEL,
    )
    return axes.add_artist(patch)  # `add_patch` would walk every point to find the limits


def _draw_frame(axes: Axes, figure: Figure) -> None:
    layout = figure["layout"]
    for shape in layout.get("shapes", ()):
        _draw_shape(axes, shape)
    is_heat_map = any(trace["type"] == "heatmap" for trace in figure["data"])
    for name, axis, set_limits in (
        ("x", axes.xaxis, axes.set_xlim),
        ("y", axes.yaxis, axes.set_ylim),
    ):
        settings = layout[f"{name}axis"]
        if settings.get("showgrid", True) and not is_heat_map:
            axis.grid(color=GRID)
        sample = next((trace[name][0] for trace in figure["data"] if len(trace[name])), 0)
        _label(axis, settings, sample)
        if "range" in settings:
            set_limits(*positions(settings["range"]))
        elif settings.get("autorange") == "reversed":
            axis.set_inverted(True)
        elif is_heat_map:
            continue
        elif settings.get("rangemode") == "tozero" and axis.get_data_interval()[0] >= 0:
            set_limits(0, None)


def _draw_shape(axes: Axes, shape: FigurePart) -> None:
    """A span or a rule that crosses the whole chart."""
    upright = shape.get("yref") == "paper"
    ends = positions([shape[key] for key in (("x0", "x1") if upright else ("y0", "y1"))])
    if shape["type"] == "rect":
        span = axes.axvspan if upright else axes.axhspan
        span(*ends, color=paint(shape["fillcolor"]), lw=0, zorder=0)
    else:
        line, rule = shape.get("line", {}), axes.axvline if upright else axes.axhline
        colour, dashes = paint(line.get("color", MUTED)), _dashes(line)
        rule(ends[0], color=colour, ls=dashes, lw=line.get("width", 1) * PIXEL, zorder=_ON_TOP)


def _label(axis: Axis, settings: FigurePart, sample: object) -> None:
    title = settings.get("title", {})
    axis.set_label_text(plain(title if isinstance(title, str) else title.get("text", "")))
    if "ticktext" in settings:
        axis.set_ticks(positions(settings["tickvals"]), map(plain, settings["ticktext"]))
    elif is_date(sample):
        days = np.ptp(axis.get_data_interval())
        pattern = "y" if days > 1500 else "MMM y" if days > 130 else "d MMM"
        axis.set_major_locator(dates.AutoDateLocator(minticks=4, maxticks=10))
        axis.set_major_formatter(
            lambda value, _: format_date(dates.num2date(value), pattern, LOCALES[language()])
        )
    else:
        before, after = settings.get("tickprefix", ""), settings.get("ticksuffix", "")
        axis.set_major_locator(ticker.MaxNLocator("auto", steps=[1, 2, 5, 10]))
        axis.set_major_formatter(lambda value, _: f"{before}{number(value, None)}{after}")

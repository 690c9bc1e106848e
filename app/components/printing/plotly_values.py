"""Plotly's positions, texts and colours, as matplotlib takes them."""

import html
import re
from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np
from matplotlib import dates

from app.components.charts import Figure
from app.components.printing.texts import printable

PIXEL = 0.65  # points
_DATE = re.compile(r"\d{4}-\d\d-\d\d")


def is_date(value: object) -> bool:
    return isinstance(value, str) and bool(_DATE.fullmatch(value))


def positions(values: Sequence[Any]) -> Any:
    """An array, of numbers or of dates."""
    if len(values) and is_date(values[0]):
        return dates.date2num([date.fromisoformat(value) for value in values])
    return np.array(values, dtype=float)


def spacing(places: Any, axis_type: str | None) -> float:
    """The room that a bar or a cell has."""
    gaps = np.diff(np.unique(places))
    return float(gaps.min()) if len(gaps) and axis_type != "category" else 1


def plain(text: str) -> str:
    return printable(html.unescape(re.sub(r"</?\w+>", "", text.replace("<br>", "\n"))))


def paint(colour: Any) -> Any:
    if isinstance(colour, str) and colour.startswith(("rgb(", "rgba(")):
        red, green, blue, *opacity = map(float, colour.partition("(")[2][:-1].split(","))
        return (red / 255, green / 255, blue / 255, *opacity)
    return colour


def with_numbered_categories(figure: Figure) -> Figure:
    """The same figure with its categories at 0, 1, 2…, where Plotly puts them."""
    return _numbered(_numbered(figure, "x"), "y")


def _numbered(figure: Figure, name: str) -> Figure:
    layout = figure["layout"]
    axis = layout.get(f"{name}axis", {})
    used = [value for trace in figure["data"] for value in trace.get(name, ())]
    are_words = bool(used) and isinstance(used[0], str) and not is_date(used[0])
    if axis.get("type") != "category" and not are_words:
        return figure
    categories = dict.fromkeys(map(str, [*axis.get("categoryarray", ()), *used]))
    serials = {category: serial for serial, category in enumerate(categories)}

    def place(value: object) -> object:
        """A number that names no category is already a position."""
        return serials.get(str(value), value)

    ticks = axis.get("tickvals", list(categories))
    aliases = axis.get("labelalias", {})
    axis = axis | {
        "type": "category",
        "rangemode": "normal",
        "tickvals": list(map(place, ticks)),
        "ticktext": axis.get("ticktext", [aliases.get(str(tick), str(tick)) for tick in ticks]),
    }
    if "range" in axis:
        axis["range"] = list(map(place, axis["range"]))
    shapes = [
        shape
        if shape.get(f"{name}ref") == "paper"
        else shape | {end: place(shape[end]) for end in (f"{name}0", f"{name}1")}
        for shape in layout.get("shapes", ())
    ]
    return {
        "data": [
            trace | {name: list(map(place, trace[name]))} if name in trace else trace
            for trace in figure["data"]
        ],
        "layout": layout | {f"{name}axis": axis, "shapes": shapes},
    }

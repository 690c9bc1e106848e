"""Made-up figures and logos for documents to print, and a reader of PDFs."""

from io import BytesIO

from PIL import Image
from pypdf import PdfReader

from app.components import charts
from app.components.charts import week_axis
from data.weeks import week_at

WEEKS = range(week_at(2019, 47), week_at(2020, 7))


def text_of(document):
    return " ".join(
        " ".join(page.extract_text() for page in PdfReader(BytesIO(document)).pages).split()
    )


def logo_file(size=(300, 100), kind="PNG", mode="RGB", colour="teal", **saving):
    file = BytesIO()
    Image.new(mode, size, colour).save(file, kind, **saving)
    return file.getvalue()


def pyramid():
    lying = {"type": "bar", "orientation": "h", "y": ["0–4", "5–14", "15–44", "45+"]}
    return charts.figure(
        [
            lying | {"name": "Hombres", "x": [-4, -18, -12, -3]},
            lying | {"name": "Mujeres", "x": [5, 16, None, 6]},
        ],
        barmode="relative",
        xaxis={"tickvals": [-20, -10, 0, 10, 20], "ticktext": ["20", "10", "0", "10", "20"]},
    )


def weekly_bars(**layout):
    bars = {"type": "bar", "x": list(WEEKS)}
    traces = [
        bars | {"name": "Sin signos", "y": [10 + n for n in range(len(WEEKS))]},
        bars | {"name": "Con signos", "y": [None] + [5] * (len(WEEKS) - 1)},
        bars | {"name": "Grave", "y": [2] * (len(WEEKS) - 1) + [0]},
    ]
    return charts.figure(traces, xaxis=week_axis(WEEKS), **layout)


def heat_map():
    cells = {
        "type": "heatmap",
        "x": list(WEEKS),
        "y": ["Norte", "Centro", "Sur"],
        "z": [list(range(len(WEEKS))), [None] + [0] * (len(WEEKS) - 1), [50] * len(WEEKS)],
        "colorscale": [[0, "#ffff00"], [1, "rgb(255,0,0)"]],
        "zmin": 0,
        "zmax": 10,
        "colorbar": {"title": {"text": "Casos"}},
    }
    return charts.figure([cells], xaxis=week_axis(WEEKS), yaxis={"autorange": "reversed"})

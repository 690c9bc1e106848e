"""The page's charts."""

from collections import defaultdict

import numpy as np

from app.components.charts import GREY, TEAL, Figure, figure, tint, values, week_dates
from app.i18n import _, week_name
from data.weeks import weeks_of_year
from services.imports.comparison import Comparison
from services.imports.context_plan import ContextPlan
from services.imports.holdings import Holdings

_WEEKS_WITH_MARKERS = 110


def comparison_figure(comparison: Comparison) -> Figure:
    dates, names = week_dates(comparison.weeks), [week_name(week) for week in comparison.weeks]
    label = {"cases": _("Cases"), "severe": _("Severe"), "deaths": _("Deaths")}[comparison.measure]
    stored = {
        "type": "bar",
        "name": _("Stored now"),
        "x": dates,
        "y": values(comparison.stored, 0),
        "marker": {"color": tint(GREY, 0.5), "line": {"width": 0}},
    }
    new = {
        "type": "scatter",
        "name": _("After importing"),
        "x": dates,
        "y": values(comparison.new, 0),
        "text": names,
        "hovertemplate": "%{y} · %{text}",
        "mode": "lines+markers",
        "line": {"color": TEAL, "width": 1.6},
        "marker": {"size": 5 if len(dates) < _WEEKS_WITH_MARKERS else 2},
    }
    traces = [stored, new] if not np.isnan(comparison.stored).all() else [new]
    return figure(traces, yaxis={"title": {"text": label}}, showlegend=True, bargap=0)


def context_figure(context: ContextPlan) -> Figure | None:
    """Population is added up over the places, and rain is averaged."""
    if not context.figures:
        return None
    kind, figures = next(iter(context.figures.items()))
    by_date: dict[str, list[float]] = defaultdict(list)
    for (_place, year, month), value in figures.items():
        by_date[f"{year}-{month or 1:02d}-01"].append(value)
    dates = sorted(by_date)
    heights = [
        sum(by_date[date]) / (1 if kind == "population" else len(by_date[date])) for date in dates
    ]
    label = {"population": _("Population"), "oni": "ONI (°C)", "rain": _("Rain (mm a month)")}[kind]
    bars = {
        "type": "bar",
        "name": label,
        "x": dates,
        "y": values(heights),
        "marker": {"color": TEAL},
    }
    return figure(
        [bars], yaxis={"title": {"text": label}}, bargap=0.2 if kind == "population" else 0
    )


def calendar_figure(holdings: Holdings) -> Figure:
    """A row for each year and a square for each week; an unknown week has no square."""
    cases, start = holdings.series.cases, holdings.series.weeks.start
    rows = [cases[w.start - start : w.stop - start] for w in map(weeks_of_year, holdings.years)]
    squares = {
        "type": "heatmap",
        "x": list(range(1, 54)),
        "y": [str(year) for year in holdings.years],
        "z": [[*values(row, 0), None][:53] for row in rows],
        "zmin": 0,
        "zmax": max(float(np.nanmax(cases, initial=0)), 1),
        "xgap": 1,
        "ygap": 2,
        "colorscale": [[0, "#c4e4e1"], [0.25, "#4aa9a2"], [1, "#053b39"]],
        "colorbar": {"title": {"text": _("Cases")}, "thickness": 10, "outlinewidth": 0},
        "hoverongaps": False,
        "hovertemplate": _("week {number} of {year}", number="%{x}", year="%{y}")
        + ": %{z}<extra></extra>",
    }
    return figure(
        [squares],
        hovermode="closest",
        margin={"t": 8},
        xaxis={"title": {"text": _("Week")}, "zeroline": False, "fixedrange": True},
        yaxis={"type": "category", "autorange": "reversed", "showgrid": False, "fixedrange": True},
    )

"""Charts of who the cases are. Documents print the same ones."""

import numpy as np

from app.components import charts
from app.components.charts import BLUE, GREY, ORANGE, RED, TEAL, Figure, Trace, values, week_axis
from app.i18n import _, number
from app.present.profile.tables import weekly_classes
from app.present.profile.wording import group_name, year_before_title
from services.profile.groups import CLASSES, CaseGroup
from services.profile.report import SpanReport
from services.profile.tables import pyramid
from services.surveillance.span import CaseSpan

_CLASS_COLOURS = dict(zip(CLASSES, ("#7dbfb4", "#eda52b", TEAL, RED), strict=True))
_MOST_GAPPED_BARS = 110


def pyramid_figure(span: CaseSpan) -> Figure | None:
    """None unless some case has both an age and a sex."""
    groups, (men, women) = pyramid(span)
    if not (most := max(men.max(), women.max())):
        return None
    names = [group_name("age", group) for group in groups]
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": group_name("sex", CaseGroup(sex)),
            "y": names,
            "x": values(side * cases),
            "customdata": values(cases),
            "marker": {"color": colour},
            "hovertemplate": "%{customdata:,}",
        }
        for sex, cases, side, colour in (("M", men, -1, BLUE), ("F", women, 1, ORANGE))
    ]
    step = charts.round_step(most, 3.5)
    ticks = [step * n for n in range(-3, 4) if step * abs(n) <= 1.08 * most]
    return charts.figure(
        traces,
        barmode="relative",
        bargap=0.12,
        hovermode="y unified",
        xaxis={
            "title": {"text": _("Cases")},
            "tickvals": ticks,
            "ticktext": [number(abs(tick)) for tick in ticks],
            "range": [-1.08 * most, 1.08 * most],
            "showgrid": True,
        },
        yaxis={"type": "category", "showgrid": False, "dtick": 1},
    )


def age_incidence_figure(report: SpanReport) -> Figure | None:
    """None without the people of each age."""
    if not (ages := report.by("age")).has_rates:
        return None
    rows = ages.rows
    names = [group_name("age", row.group) for row in rows]
    rates = values([np.nan if row.incidence is None else row.incidence for row in rows], 1)
    bars = {"type": "bar", "orientation": "h", "marker": {"color": TEAL}}
    traces: list[Trace] = [bars | {"y": names, "x": rates, "name": _("These weeks")}]
    earlier = report.year_before.by("age").rows if report.year_before else []
    if [row.group.ages for row in earlier] == [row.group.ages for row in rows]:
        rates = values([np.nan if row.incidence is None else row.incidence for row in earlier], 1)
        mark = {"symbol": "diamond", "size": 7, "color": charts.INK}
        named = {"name": year_before_title(report.span), "marker": mark}
        traces.append({"type": "scatter", "mode": "markers", "y": names, "x": rates} | named)
    return charts.figure(
        [trace | {"hovertemplate": "%{x:,.1f}"} for trace in traces],
        bargap=0.12,
        hovermode="y unified",
        showlegend=len(traces) > 1,
        xaxis={"title": {"text": _("Per 100,000")}, "showgrid": True, "rangemode": "tozero"},
        yaxis={"type": "category", "showgrid": False, "dtick": 1},
    )


def class_figure(span: CaseSpan) -> Figure | None:
    """Weekly cases, stacked by class. None if there is no case."""
    weeks = list(span.weeks)
    traces = [
        {"type": "bar", "name": name, "x": weeks, "y": values(cases), "hovertemplate": "%{y:,}"}
        | {"marker": {"color": _CLASS_COLOURS.get(label or "", GREY)}}
        for label, name, cases in weekly_classes(span)
    ]
    if not traces:
        return None
    return charts.figure(
        traces,
        barmode="stack",
        bargap=0.15 if len(weeks) <= _MOST_GAPPED_BARS else 0,
        showlegend=True,
        legend={"traceorder": "normal"},
        xaxis=week_axis(weeks),
        yaxis={"title": {"text": _("Cases a week"), "standoff": 8}},
    )

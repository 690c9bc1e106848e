from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from app.components.blocks import card, table
from app.components.charts import INK, ORANGE, SERIES_COLOURS, TEAL, Figure, chart, tint
from app.components.notices import notice
from app.i18n import _, number, percent
from app.present.calibration import parts, wording
from app.present.calibration.wording import ESTIMATOR_NAMES, Result
from app.present.published.symbols import chart_symbol, plain_symbol
from services.calibration.runs import Run
from services.spreadsheets import Rows

_BARS = 12
_MOST_OF_THE_TOTAL = 0.8


def draw(run: Run) -> list[Component]:
    result, ranked = run.result, _ranked(run.result)
    shares = np.cumsum([result["share_of_total"][name] for name in ranked])
    count = int(np.searchsorted(shares, _MOST_OF_THE_TOTAL)) + 1
    setup = parts.setup_of(run)
    named = [f"{parts.factor_text(setup, name)} ({plain_symbol(name)})" for name in ranked[:count]]
    lead = _(
        "What matters most: {names}, with {share} of the total effect.",
        names="; ".join(named),
        share=percent(shares[count - 1]),
    )
    outcome = _(wording.SUMMARY_NAMES[run.settings["summary"]])
    reading = _(
        "The first-order index is the share of the variation that a value causes alone; the total "
        "effect adds what it causes together with others. Whiskers are 95% intervals."
    )
    summary = card(
        f"{outcome} · {wording.ranges_text(run)} · {ESTIMATOR_NAMES[run.settings['estimator']]}",
        html.P(lead, className="lead"),
        notice(wording.convergence_text(result), "info" if result["converged"] else "warning"),
        chart("sobol-bars", bars_figure(run), _("Sobol indices"), 320),
        parts.remark_list([reading, *_about_summary(run), *wording.range_remarks(result)]),
    )
    titles = {"total": _("Total effect over time"), "first": _("First order over time")}
    through_time = [
        card(title, chart(f"sobol-{order}", time_figure(run, order), title, 280))
        for order, title in titles.items()
    ]
    convergence = card(
        _("Convergence"),
        parts.help_text(
            _("No true index is negative, so the two lines meet when there are enough samples.")
        ),
        chart("sobol-convergence", convergence_figure(result), _("Convergence"), 240),
    )
    return [summary, html.Div(through_time, className="columns"), convergence, _table(run)]


def bars_figure(run: Run) -> Figure:
    result, names, setup = run.result, _ranked(run.result)[:_BARS], parts.setup_of(run)
    orders = {"first": (_("First order"), ORANGE), "total": (_("Total effect"), TEAL)}
    traces = [
        {
            "type": "bar",
            "name": label,
            "x": list(map(chart_symbol, names)),
            "y": [result[order][name] for name in names],
            "error_y": {
                "array": [result[f"{order}_margin"][n] for n in names],
                "color": INK,
                "thickness": 1,
            },
            "hovertext": [parts.factor_text(setup, name) for name in names],
            "yhoverformat": ".3f",
            "marker": {"color": colour},
        }
        for order, (label, colour) in orders.items()
    ]
    return parts.titled(
        traces, "", _("Index"), xaxis={"type": "category", "tickfont": {"size": 14}}
    )


def time_figure(run: Run, order: str) -> Figure:
    """Of the curve itself at each time, for the factors that weigh most over the whole period."""
    time, over_time = run.result["time"], run.result["over_time"]
    weight = {name: sum(filter(None, row)) for name, row in over_time["total"].items()}
    traces = []
    for name, colour in zip(sorted(weight, key=lambda n: -weight[n]), SERIES_COLOURS, strict=False):
        index, margin = (
            np.array(over_time[k][name], dtype=float) for k in (order, f"{order}_margin")
        )
        shared = {"legendgroup": name, "showlegend": False}
        known = ~np.isnan(index)  # a gap would spoil the fill
        low, high = (index - margin)[known], (index + margin)[known]
        traces += parts.area(
            np.array(time)[known].tolist(), low, high, name, tint(colour, 0.15), **shared
        )
        traces.append(parts.line(time, index, chart_symbol(name), colour) | {"legendgroup": name})
    return parts.over_time(parts.setup_of(run), traces, _("Index"))


def convergence_figure(result: Result) -> Figure:
    steps = result["convergence"]
    traces = [
        parts.line(steps["samples"], steps["sum"], "Σ S<sub>i</sub>", TEAL),
        parts.line(
            steps["samples"], steps["absolute_sum"], "Σ |S<sub>i</sub>|", ORANGE, dash="dash"
        ),
    ]
    axis = {"type": "log", "tickvals": steps["samples"]}
    return parts.titled(traces, _("Samples"), "", xaxis=axis)


def sheets(run: Run) -> dict[str, Rows]:
    result = run.result
    labels = {"first": _("First order"), "total": _("Total effect")}
    labels = {
        k + end: text + sign
        for k, text in labels.items()
        for end, sign in (("", ""), ("_margin", " ±"))
    }
    ranked = _ranked(result)
    columns: dict[str, Any] = {_("Value"): ranked}
    for estimator, indices in result["estimators"].items():
        for key, label in labels.items():
            columns[f"{ESTIMATOR_NAMES[estimator]}: {label}"] = [indices[key][n] for n in ranked]
    return {
        _("Sobol indices"): parts.rows_of(columns),
        _("Total effect over time"): parts.rows_of(
            {"t": result["time"], **result["over_time"]["total"]}
        ),
        _("First order over time"): parts.rows_of(
            {"t": result["time"], **result["over_time"]["first"]}
        ),
    }


def _table(run: Run) -> Component:
    result, setup = run.result, parts.setup_of(run)
    others = [name for name in ESTIMATOR_NAMES if name != run.settings["estimator"]]
    head = [_("Value"), _("First order"), _("Total effect"), _("Share of the total")]
    head += [_("{estimator}: first / total", estimator=ESTIMATOR_NAMES[name]) for name in others]
    rows = [
        (
            parts.factor_cell(setup, name),
            *(wording.index_text(result, order, name) for order in ("first", "total")),
            percent(result["share_of_total"][name], 1),
            *(
                " / ".join(
                    number(result["estimators"][other][k][name], 3) for k in ("first", "total")
                )
                for other in others
            ),
        )
        for name in _ranked(result)
    ]
    return card(_("Sobol indices"), table(head, rows, _("Sobol indices")))


def _about_summary(run: Run) -> list[str]:
    text = _(
        "A distance grows whichever way a value moves, so its first-order indices are small by "
        "nature. Rank the values by their total effect."
    )
    return [text] if run.settings["summary"] == "squared-error" else []


def _ranked(result: Result) -> list[str]:
    return sorted(result["total"], key=result["total"].get, reverse=True)

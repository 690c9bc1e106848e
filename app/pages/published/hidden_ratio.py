"""The charts of chapters 2 and 3 of García-Garaluz (2014), for the `cuba-hiv` model."""

import re

import numpy as np
from dash import html
from dash.development.base_component import Component

from app.components.blocks import card, table
from app.components.charts import INK, chart
from app.components.notices import notice
from app.i18n import USER_ERRORS, _, explain, number, percent
from app.pages.published.figures import line, lines_figure, named_lines, time_title
from app.pages.published.state import PageState
from app.pages.published.typed import figure_text, read_number
from app.present.published.symbols import chart_symbol
from data.messages import InputError
from models.published import hidden_ratio
from services.published import LabelledRun

_POINTS = 201


def hidden_ratio_cards(state: PageState, run: LabelledRun) -> list[Component]:
    try:
        fit = _exponential_fit(state, run)
    except USER_ERRORS as error:
        fit = [notice(explain(error), "problem")]
    return [_ratio_card(run), card(_("Exponential growth in two periods"), *fit)]


def _ratio_card(run: LabelledRun) -> Component:
    values, path, years = run.setup.values, run.trajectory, time_title(run.setup.model)
    with np.errstate(all="ignore"):
        ratios = path.states["X"] / path.output
    exact = hidden_ratio.ratio_at(values, min(ratios[0], 1e15), path.times[1:])
    both = [
        line(_("X/Y, simulated"), path.times, ratios),
        line(_("Closed form (3.7)"), path.times, [ratios[0], *exact], 1, dash="dash"),
    ]
    tracing = np.linspace(0, max(1.0, 1.2 * values["k2"]), _POINTS)
    thresholds = np.array(
        [hidden_ratio.detection_threshold({**values, "k2": k2}) for k2 in tracing], float
    )
    # The sensitivities change fastest at first, while the ratio falls from 500.
    times = run.setup.horizon * np.linspace(0, 1, _POINTS) ** 3
    slopes = {
        chart_symbol(name): curve
        for name, curve in hidden_ratio.sensitivities(values, times).items()
    }
    by_testing = {name: slopes.pop(name) for name in [chart_symbol("k1")]}  # it dwarfs the rest
    panels = {
        _("Undetected for each detected"): lines_figure(both, years, "r"),
        _("D0 by contact tracing"): lines_figure(
            [line("D0", tracing, thresholds), line("1", tracing[[0, -1]], [1, 1], 5, dash="dot")],
            chart_symbol("k2"),
            "D0",
        ),
        _("Sensitivity of the ratio, from r = 500 (3.16)"): lines_figure(
            named_lines(times, slopes), years, "∂r/∂θ"
        ),
        _("Its sensitivity to random testing"): lines_figure(
            named_lines(times, by_testing), years, "∂r/∂θ"
        ),
    }
    if (settled := hidden_ratio.settled_ratio(values)) is not None:
        grid = np.linspace(0, 2.5 * max(settled, 0.1), _POINTS)
        potential = [line("V(r)", grid, hidden_ratio.lyapunov(values, settled, grid))]
        panels[_("Lyapunov function (3.12)")] = lines_figure(potential, "r", "V")
    charts = [
        html.Div([html.H3(title), chart(f"model-ratio-{i}", content, title, 250)])
        for i, (title, content) in enumerate(panels.items())
    ]
    text = _(
        "The epidemic grows or fades exponentially, so it has no equilibrium; the ratio r of "
        "undetected to detected people has one, and tends to it from any positive start."
    )
    return card(_("The hidden ratio"), html.P(text), html.Div(charts, className="columns"))


def _exponential_fit(state: PageState, run: LabelledRun) -> list[Component]:
    typed = re.findall(r"[^\s;]+", state.view.get("series", ""))
    counts = np.array([_read(text, "series") for text in typed] or run.trajectory.output)
    split = _read(state.view["split"], "split") if "split" in state.view else len(counts) // 2
    times = np.arange(len(counts))
    fits = hidden_ratio.two_period_fit(times, counts, split)
    labels = [_("First period"), _("Second period"), _("Both periods")]
    dots = line(_("Your series") if typed else _("Simulated detected people"), times, counts)
    traces = [
        dots | {"mode": "markers", "marker": {"color": INK, "size": 6}},
        *(line(labels[i], fit.times, fit.fitted, i) for i, fit in enumerate(fits[:2])),
    ]
    rows = [
        [
            label,
            figure_text(fit.start, 4),
            figure_text(fit.growth, 4),
            figure_text(fit.mae, 4),
            percent(fit.mre, 2),
            number(fit.r_squared, 4),
        ]
        for label, fit in zip(labels, fits, strict=True)
    ]
    head = [_("Period"), _("First value"), _("Yearly growth rate"), "MAE", "MRE", "R²"]
    content = lines_figure(traces, time_title(state.model), _("Detected people"))
    return [
        html.P(_("Section 3.3. Paste a series of your own under “Period and data”.")),
        chart("model-growth", content, _("Exponential growth in two periods"), 280),
        table(head, rows, _("Exponential growth in two periods")),
    ]


def _read(text: str, field: str) -> float:
    written = read_number(text.rstrip(","), field)
    try:
        return float(written)
    except ValueError:
        raise InputError("“{text}” is not a number.", field=field, text=text[:40]) from None

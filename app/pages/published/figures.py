"""The page's charts."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from app.components.charts import (
    GREY,
    INK,
    SERIES_COLOURS,
    Figure,
    FigurePart,
    Trace,
    as_text,
    figure,
    significant_values,
    tint,
)
from app.i18n import _, number, say, week_code
from app.present.published.symbols import chart_symbol
from models.published.declaration import Model
from models.published.reference import Trial, jump_times
from models.published.setup import Setup
from services.published import LabelledRun, Overlay

_DASHES = ("solid", "dash", "dot")


def line(name: str, x: ArrayLike, y: ArrayLike, position: int = 0, **style: Any) -> Trace:
    """Colours come round again with another dash."""
    lap, colour = divmod(position, len(SERIES_COLOURS))
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": significant_values(x, 6),
        "y": significant_values(y, 6),
        "line": {"color": SERIES_COLOURS[colour], "dash": _DASHES[lap % 3], "width": 2, **style},
        "hovertemplate": "%{y:,.5~r}",
    }


def lines_figure(traces: Sequence[Trace], x_title: str, y_title: str, **layout: Any) -> Figure:
    xaxis = {"title": {"text": x_title, "standoff": 6}, "zeroline": False}
    xaxis |= layout.pop("xaxis", {})
    yaxis = {"title": {"text": y_title, "standoff": 8}, **layout.pop("yaxis", {})}
    return figure(traces, xaxis=xaxis, yaxis=yaxis, showlegend=True, **layout)


def time_title(model: Model) -> str:
    return _("Time, in {unit}", unit=_(model.time_label))


def output_figure(runs: Sequence[LabelledRun], reported: Overlay | None, first: int = 0) -> Figure:
    model = runs[0].setup.model
    traces = [
        line(
            say(run.label),
            run.trajectory.times[first:],
            run.trajectory.output[first:],
            i,
            width=4.5 if i == 0 and len(runs) > 1 else 2.2,  # it shows behind a run that matches it
        )
        for i, run in enumerate(runs)
    ]
    if reported and (known := ~np.isnan(reported.cases) & (reported.times >= first)).any():
        dots = {
            "type": "scatter",
            "mode": "markers",
            "name": as_text(_("Reported in {place}", place=reported.place)),
            "x": reported.times[known].tolist(),
            "y": reported.cases[known].tolist(),
            "text": [week_code(week) for week in np.array(reported.weeks)[known]],
            "marker": {"color": tint(INK, 0.55), "size": 5 if known.sum() < 200 else 3.5},
            "hovertemplate": "%{y:,} (%{text})",
        }
        traces.insert(0, dots)
    shades = _pulse_shades(runs[0].setup) if len(runs) == 1 else []
    ticks = _year_ticks(model, range(first, runs[0].setup.horizon + 1))
    return lines_figure(
        traces, time_title(model), _(model.output.label), shapes=shades, xaxis=ticks
    )


def state_figures(run: LabelledRun) -> dict[str, Figure]:
    """By title: the model's totals, such as serotypes, then every state, then its inputs."""
    model, path = run.setup.model, run.trajectory
    units = {state.name: state.unit for state in model.states}
    curves = [(t.panel, _(t.label), path.total(t.states), units[t.states[0]]) for t in model.totals]
    curves += [
        (s.panel, f"{_(s.label)} ({chart_symbol(s.name)})", path.states[s.name], s.unit)
        for s in sorted(
            model.states, key=lambda state: not (state.infected and state.unit == model.output_unit)
        )
    ]
    panels: dict[tuple[str, str], list[Trace]] = {}
    for title, name, values, unit in curves:
        traces = panels.setdefault((title, unit), [])
        traces.append(line(name, path.times, values, len(traces)))
    figures = {
        _(title): lines_figure(traces, time_title(model), _(unit))
        for (title, unit), traces in panels.items()
    }
    if model.signals:
        figures[_("Inputs")] = _inputs_figure(run.setup)
    return figures


def error_figure(model: Model, trials: Sequence[Trial]) -> Figure:
    traces = []
    for i, trial in enumerate(trials):
        kept = trial.errors > 0
        trace = line(trial.method, trial.times[kept], trial.errors[kept], i, width=1.5)
        traces.append(trace | {"hovertemplate": "%{y:.2e}"})
    scale = {"type": "log", "exponentformat": "power"}
    return lines_figure(
        traces, time_title(model), _("Absolute error"), yaxis=scale, hovermode="closest"
    )


def named_lines(x: ArrayLike, curves: Mapping[str, ArrayLike]) -> list[Trace]:
    return [line(name, x, y, i) for i, (name, y) in enumerate(curves.items())]


def _year_ticks(model: Model, weeks: range) -> FigurePart:
    """Where the paper counts by calendar year, each tick also names the year that it begins."""
    if not model.yearly or len(weeks) < 3 * 52:
        return {}
    table = model.yearly[0]
    starts = [week for week in weeks if (week - table.start) % 52 == 0]
    starts = starts[:: len(starts) // 7 + 1]
    years = [table.years[0] + (week - table.start) // 52 for week in starts]
    labels = [f"{number(week)}<br>{year}" for week, year in zip(starts, years, strict=True)]
    return {"tickvals": starts, "ticktext": labels}


def _inputs_figure(setup: Setup) -> Figure:
    model, times = setup.model, np.array(jump_times(setup))
    levels = {source.name: np.zeros(len(times)) for source in model.signals}
    for name, level, start, end in setup.spans(setup.horizon):
        levels[name][(start <= times) & (times < end)] += level
    traces = [
        line(f"{chart_symbol(name)}(t)", times, values, i, shape="hv")
        for i, (name, values) in enumerate(levels.items())
    ]
    return lines_figure(traces, time_title(model), "")


def _pulse_shades(setup: Setup) -> list[FigurePart]:
    labels = {pulses.name: _(pulses.label) for pulses in setup.model.pulses}
    heights = dict(zip(labels, ("top center", "middle center", "bottom center"), strict=False))
    return [
        {
            "type": "rect",
            "yref": "paper",
            "y0": 0,
            "y1": 1,
            "layer": "below",
            "x0": start,
            "x1": min(end, setup.horizon),
            "fillcolor": tint(GREY, 0.14),
            "line": {"width": 0},
            "label": {
                "text": labels[name],
                "textposition": heights.get(name, "top center"),
                "font": {"size": 11},
            },
        }
        for name, _level, start, end in setup.spans(setup.horizon)
        if name in labels
    ]

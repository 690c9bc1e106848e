from collections.abc import Sequence

import dash_mantine_components as dmc
import numpy as np
from dash import Input, Output, State, callback
from dash.development.base_component import Component

from app.components.blocks import card
from app.components.charts import BLUE, INK, ORANGE, TEAL, Figure, chart, tint
from app.components.tornado_chart import Swing, tornado_figure, tornado_height
from app.i18n import _, significant
from app.pages.calibration import ids
from app.present.calibration import parts, wording
from app.present.published.symbols import chart_symbol, plain_symbol
from services.calibration.results import Gapped, MovedCurves, OneAtATimeResult
from services.calibration.run_records import OneAtATimeRun
from services.calibration.runs import find_run
from services.spreadsheets import Rows

_CHOICE, _CURVES = "alone-factor", "alone-curves"
_WIDE_RATIO = 50


def draw(run: OneAtATimeRun) -> list[Component]:
    sums, setup = _sums(run.result), parts.setup_of(run.settings)
    options = [
        {"value": n, "label": f"{plain_symbol(n)} · {parts.factor_text(setup, n)}"} for n in sums
    ]
    first = next(iter(sums))
    remarks = wording.range_remarks(run)
    if failed := [name for name, ends in sums.items() if np.isnan(ends).any()]:
        names = wording.symbols_text(failed)
        remarks.append(_("The model could not be solved at an end of: {names}.", names=names))
    return [
        card(
            _("The curve, as one value moves"),
            dmc.Select(
                id=_CHOICE, label=_("Value"), data=options, value=first, allowDeselect=False
            ),
            chart(_CURVES, curves_figure(run, first), _("The curve, as one value moves"), 300),
        ),
        card(
            wording.ranges_text(run),
            chart("alone-sums", sums_figure(run), _("Sum of the curve"), tornado_height(len(sums))),
            parts.remark_list(remarks),
        ),
    ]


def sums_figure(run: OneAtATimeRun) -> Figure:
    setup, sums = parts.setup_of(run.settings), _sums(run.result)
    swings = [
        Swing(
            chart_symbol(name),
            ends,
            [f"{parts.factor_text(setup, name)}: {significant(e)}" for e in ends],
        )
        for name, ends in sums.items()
    ]
    content = tornado_figure(sum(run.result["curve"]), swings, _("Sum of the curve"))
    totals = [total for ends in sums.values() for total in ends if not np.isnan(total)]
    if totals and 0 < _WIDE_RATIO * min(totals) < max(totals):
        content["layout"]["xaxis"] |= {"type": "log", "dtick": 1}
    return content


def curves_figure(run: OneAtATimeRun, name: str) -> Figure:
    time, moved = run.result["time"], run.result["factors"][name]
    low, high = (f"{chart_symbol(name)} = {significant(end)}" for end in run.result["ranges"][name])
    traces = [
        *parts.area(time, moved["least"], moved["most"], _("Whole range"), tint(TEAL, 0.14)),
        parts.line(time, moved["at_low"], low, BLUE),
        parts.line(time, moved["at_high"], high, ORANGE),
        parts.line(time, run.result["curve"], _("Nominal"), INK, dash="dash"),
    ]
    return parts.over_time(parts.setup_of(run.settings), traces)


def sheets(run: OneAtATimeRun) -> dict[str, Rows]:
    result, ends = run.result, (_("Lowest"), _("Highest"))
    head = (_("Value"), *ends, *(f"{_('Sum of the curve')}: {end}" for end in ends))
    sums = [(n, *result["ranges"][n], *totals) for n, totals in _sums(result).items()]
    curves = {
        f"{name}: {label}": curve
        for name, moved in result["factors"].items()
        for curve, label in zip(_at_ends(moved), ends, strict=True)
    }
    columns: dict[str, Sequence[object]] = {
        "t": result["time"],
        _("Nominal"): result["curve"],
        **curves,
    }
    return {_("Result"): [head, *sums], _("Curves"): parts.rows_of(columns)}


def _at_ends(moved: MovedCurves) -> tuple[Gapped, Gapped]:
    return moved["at_low"], moved["at_high"]


def _sums(result: OneAtATimeResult) -> dict[str, list[float]]:
    """Each factor's curve summed at its two ends, widest swing first."""
    sums = {
        name: [float(np.array(curve, dtype=float).sum()) for curve in _at_ends(moved)]
        for name, moved in result["factors"].items()
    }
    centre = sum(result["curve"])
    return dict(
        sorted(
            sums.items(), key=lambda pair: -np.ptp(np.nan_to_num([*pair[1], centre], nan=centre))
        )
    )


@callback(
    Output(_CURVES, "figure"),
    Input(_CHOICE, "value"),
    State(ids.SHOWN, "data"),
    prevent_initial_call=True,
)
def _choose(name: str, shown: dict[str, str]) -> Figure:
    return curves_figure(find_run(shown["run"]).of_kind(OneAtATimeRun), name)

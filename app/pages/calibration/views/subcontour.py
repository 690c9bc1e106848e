from dash import html
from dash.development.base_component import Component

from app.components.blocks import card, table
from app.components.charts import GREY, TEAL, Figure, chart
from app.components.notices import notice
from app.i18n import UNKNOWN, _, percent, significant
from app.pages.calibration.views import bands
from app.present.calibration import parts, wording
from app.present.calibration.wording import interval_text
from models.calibration.subcontour import GOOD_SHARE
from services.calibration.results import SubcontourResult
from services.calibration.run_records import SubcontourRun
from services.spreadsheets import Rows


def draw(run: SubcontourRun) -> list[Component]:
    result, setup = run.result, parts.setup_of(run.settings)

    def relative(name: str) -> str:
        if not (nominal := result["nominal"][name]):
            return UNKNOWN
        low, high = (abs(end / nominal - 1) for end in result["box"][name])
        return f"−{percent(low, 1)} / +{percent(high, 1)}"

    head = (_("Value"), _("Nominal"), _("In the box"), _("From the nominal"), _("Moving alone"))
    rows = [
        (
            parts.factor_cell(setup, name),
            significant(result["nominal"][name]),
            interval_text(ends),
            relative(name),
            interval_text(result["alone"][name]),
        )
        for name, ends in result["box"].items()
    ]
    curves = chart("box-curves", bands.bands_figure(run), _("Curves within the box"), 300)
    rounds = chart("box-rounds", convergence_figure(result), _("Convergence"), 300)
    return [
        card(
            None,
            notice(
                html.Strong(wording.box_text(run)), "info" if result["converged"] else "problem"
            ),
            html.P(wording.box_caveat()),
        ),
        html.Div(
            [card(_("Curves within the box"), curves), card(_("Convergence"), rounds)],
            className="columns",
        ),
        card(_("Ranges"), table(head, rows, _("Ranges"))),
    ]


def convergence_figure(result: SubcontourResult) -> Figure:
    rounds = list(range(1, len(result["history"]) + 1))
    traces = [
        parts.line(rounds, result["history"], _("Curves that are close"), TEAL)
        | {"mode": "lines+markers", "yhoverformat": ".1%"},
        parts.line([0, len(rounds) + 1], [GOOD_SHARE] * 2, _("Aim: 95%"), GREY, dash="dash")
        | {"hoverinfo": "skip"},
    ]
    return parts.titled(traces, _("Round"), "", yaxis={"range": [0, 1.02], "tickformat": ".0%"})


def sheets(run: SubcontourRun) -> dict[str, Rows]:
    history = [(_("Round"), _("Curves that are close")), *enumerate(run.result["history"], 1)]
    return {
        _("Ranges"): bands.range_rows(run.result, run.result["box"]),
        _("Curves"): bands.curve_rows(run),
        _("Convergence"): history,
        _("Result"): [(wording.box_text(run),), (wording.box_caveat(),)],
    }

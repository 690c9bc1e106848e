from itertools import pairwise

from dash import html
from dash.development.base_component import Component

from app.components.blocks import card, key_figure
from app.components.charts import INK, TEAL, Figure, chart, tint
from app.i18n import _, significant
from app.present.calibration import parts, wording
from app.present.calibration.wording import interval_text
from services.calibration.results import Intervals, NominalCurve
from services.calibration.run_records import BandsRun, SubcontourRun
from services.spreadsheets import Rows


def draw(run: BandsRun) -> list[Component]:
    result, total = run.result, run.result["sum"]
    figures = [
        key_figure(_("Sum of the nominal curve"), significant(sum(result["curve"]))),
        key_figure(_("Median of the simulations"), significant(total["0.5"])),
        key_figure(_("95% of the simulations"), interval_text([total["0.025"], total["0.975"]])),
    ]
    caution = _("The bands show the effect of the ranges that you chose. They are not a forecast.")
    return [
        card(
            wording.ranges_text(run),
            html.Div(figures, className="key-figures"),
            chart("bands-curves", bands_figure(run), _("Monte Carlo bands")),
            parts.remark_list([caution, *wording.range_remarks(run)]),
        ),
        card(
            _("Sum of the curve"), chart("bands-sums", sums_figure(run), _("Sum of the curve"), 240)
        ),
    ]


def bands_figure(run: BandsRun | SubcontourRun) -> Figure:
    time, levels = run.result["time"], run.result["quantiles"]
    traces = [
        *parts.area(
            time, levels["0.025"], levels["0.975"], _("95% of the simulations"), tint(TEAL, 0.14)
        ),
        *parts.area(time, levels["0.25"], levels["0.75"], _("Middle half"), tint(TEAL, 0.25)),
        parts.line(time, levels["0.5"], _("Median"), TEAL),
        parts.line(time, run.result["curve"], _("Nominal"), INK, dash="dash"),
    ]
    return parts.over_time(parts.setup_of(run.settings), traces)


def sums_figure(run: BandsRun) -> Figure:
    histogram = run.result["histogram"]
    centres = [(low + high) / 2 for low, high in pairwise(histogram["edges"])]
    bars = {"type": "bar", "x": centres, "y": histogram["counts"], "name": _("Simulations")}
    return parts.titled([bars], _("Sum of the curve"), _("Simulations"), bargap=0.05)


def sheets(run: BandsRun) -> dict[str, Rows]:
    return {_("Curves"): curve_rows(run), _("Ranges"): range_rows(run.result, run.result["ranges"])}


def curve_rows(run: BandsRun | SubcontourRun) -> Rows:
    result = run.result
    quantiles = {f"q{level}": curve for level, curve in result["quantiles"].items()}
    return parts.rows_of({"t": result["time"], _("Nominal"): result["curve"], **quantiles})


def range_rows(result: NominalCurve, ranges: Intervals) -> Rows:
    nominal = result["nominal"]
    rows = [(name, low, nominal[name], high) for name, (low, high) in ranges.items()]
    return [(_("Value"), _("Lowest"), _("Nominal"), _("Highest")), *rows]

"""The parts of a result that the planner and a shared link both show."""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from app.components.blocks import key_figure, table
from app.components.dash_types import Props
from app.components.notices import notice
from app.i18n import _
from app.present.planning import wording
from app.present.planning.amounts import Money
from app.present.planning.tables import TextRows, yearly_rows
from services.planning.document import Scenario
from services.planning.result import ScenarioResult


def headline(scenario: Scenario, result: ScenarioResult, money: Money) -> list[Component]:
    place: Props = {"data-place": ",".join(scenario.places)}  # for assets/web/menu.js
    parts: list[Component] = [
        html.P(wording.sentence(scenario, result, money), className="lead", **place),
        html.Div(
            [key_figure(*figure) for figure in wording.headline_figures(result, money)],
            className="key-figures headline-figures",
        ),
    ]
    if warning := wording.data_warning(result):
        parts.append(
            notice([warning, " ", html.A(_("Load recent data"), href="/datos")], "warning")
        )
    if climate := wording.climate_effect(scenario, result):
        parts.append(notice(climate))
    return parts


def estimate_text() -> str:
    return _(
        "Model estimates, not measurements: medians, which need not add up. Ranges and bands "
        "hold 9 in 10 simulations."
    )


def estimate_reminder() -> Component:
    link = html.A(_("How to read this"), href="#caveats")
    return html.P([estimate_text(), " ", link], className="help")


def currency_switch(switch_id: str | dict[str, str], currency: str) -> Component:
    options = [{"value": "COP", "label": _("Pesos")}, {"value": "USD", "label": _("Dollars")}]
    return dmc.SegmentedControl(id=switch_id, value=currency, data=options, size="xs")


def yearly(result: ScenarioResult, money: Money) -> list[Component]:
    remark = _("Each figure is a median, so rows and columns need not add up exactly.")
    header, *years = yearly_rows(result, money)
    ranges_below = [[cell.replace(" (", "\n(") for cell in year] for year in years]
    return [
        html.Div(table(header, ranges_below, _("Cases and costs by year")), className="yearly"),
        html.P(remark, className="help"),
    ]


def caveat_list(scenario: Scenario, result: ScenarioResult, money: Money) -> Component:
    remarks = wording.caveats(scenario, result, money)
    return html.Ul([html.Li(remark) for remark in remarks], className="caveats")


def rows_table(rows: TextRows, description: str) -> Component:
    return table(rows[0], rows[1:], description)


def chart_description() -> str:
    return _("Weekly cases with and without the plan. The table by year has the same figures.")

"""The planner, drawn whole from its address."""

from contextlib import suppress

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from app.components.blocks import card
from app.components.charts import chart
from app.components.dash_types import Props
from app.components.notices import notice
from app.i18n import USER_ERRORS, _, say
from app.pages.planning import forms, ids
from app.pages.planning.comunas import answerable
from app.pages.planning.saving import save_dialog
from app.pages.planning.toolbar import toolbar
from app.pages.planning.tornado import tornado_panel
from app.present.planning import views
from app.present.planning.amounts import Money
from app.present.planning.figures import result_figure
from app.present.planning.links import currency_in, unpack
from app.web.addresses import Address
from data.messages import InputError
from data.places import parse_places
from services.planning.document import Scenario
from services.planning.editing import example_on_zones, worked_example
from services.planning.result import ScenarioResult
from services.planning.simulation import simulate, with_other_answer


def layout(address: Address) -> Component:
    query = address.query
    if "d" in query:
        scenario = unpack(query["d"])
    else:
        codes = parse_places(query["place"]) if query.get("place") else None
        zones = [text.strip() for text in query.get("zones", "").split(",") if text.strip()]
        scenario = example_on_zones(codes, zones) if zones else worked_example(codes)
        if (weeks := query.get("set_aside", "")).isdecimal():
            scenario = scenario.changed(assumptions={"incomplete_weeks": int(weeks[:9])})
    try:
        shown, prompt = answerable(scenario, currency_in(address))
        result = with_other_answer(shown, simulate(shown))
    except InputError as error:
        if error.field != "places":
            raise
        return _without_data(error)
    return html.Div(
        [
            html.H1(_("Planner"), className="visually-hidden"),
            toolbar(scenario),
            _workspace(scenario, shown, result, prompt, currency_in(address)),
            save_dialog(),
            dcc.Store(id=ids.DOCUMENT, data=scenario.to_json()),
            dcc.Store(id=ids.DRAWN_RATE, data=Money.of(scenario, currency_in(address)).rate),
            dcc.Store(id=ids.WEEK_LABELS, data=forms.week_labels(scenario.period)),
        ],
        className="page planner",
    )


def warm_up() -> None:
    with suppress(*USER_ERRORS):  # a store with no cases yet
        simulate(worked_example())


def _workspace(
    scenario: Scenario,
    shown: Scenario,
    result: ScenarioResult,
    prompt: Component | None,
    currency: str,
) -> Component:
    """The controls are the scenario's, and the result is that of `shown`."""
    setting, money = scenario.setting(), Money.of(scenario, currency)
    live: Props = {"aria-live": "polite"}
    figure = result_figure(shown, result)
    unanswered = _(
        "The server did not answer, so these figures are from before the change. Try again, or "
        "reload the page."
    )
    outcome = card(
        None,
        html.Div(prompt, id=ids.PROBLEM, className="stack"),
        html.Div(notice(unanswered, "problem"), className="unanswered-notice"),
        html.Div(views.headline(shown, result, money), ids.HEADLINE, className="stack", **live),
        chart(ids.CHART, figure, views.chart_description(), "var(--planner-chart)"),
        html.Div(
            [
                forms.evidence_switch(scenario),
                html.P(views.both_answers(shown, result), ids.BOTH_ANSWERS),
            ],
            className="evidence-line",
        ),
        views.estimate_reminder(),
        id="planner-outcome",
    )
    heading = [html.H2(_("Cases and costs by year")), views.currency_switch(ids.CURRENCY, currency)]
    details = [
        card(None, *views.worth(shown, result, money), id=ids.WORTH),
        card(
            None,
            html.Div(heading, className="toolbar spread"),
            html.Div(views.yearly(result, money), ids.YEARLY, className="stack"),
        ),
        tornado_panel(),
        card(
            _("How to read this"),
            html.Div(views.caveat_list(shown, result, money), ids.CAVEATS),
            id="caveats",
        ),
        html.Details(
            [
                html.Summary(_("Assumptions and prices")),
                html.Div(
                    forms.assumption_form(scenario, setting, money),
                    ids.ASSUMPTIONS,
                    className="stack",
                ),
            ],
            className="card",
        ),
    ]
    tabs = [
        dmc.TabsTab(_("Interventions"), value="plan"),
        dmc.TabsTab(_("Climate"), value="climate"),
    ]
    sliders = dmc.Tabs(
        [
            html.Div([dmc.TabsList(tabs), forms.add_menu()], className="toolbar spread"),
            dmc.TabsPanel(
                html.Div(forms.intervention_forms(scenario, setting, money), ids.INTERVENTIONS),
                value="plan",
            ),
            dmc.TabsPanel(
                html.Div(forms.climate_form(scenario, setting), ids.CLIMATE, className="stack"),
                value="climate",
            ),
        ],
        value="plan",
    )
    return html.Div(
        [
            card(None, sliders, id="planner-sliders"),
            outcome,
            html.Div(details, className="stack", id="planner-details"),
        ],
        className="planner-workspace",
    )


def _without_data(error: InputError) -> Component:
    links = [html.A(_("Load data"), href="/datos"), html.A(_("Start again"), href="/?new")]
    return html.Div(
        [
            html.H1(_("Planner")),
            notice(say(error), "warning"),
            html.Div(links, className="toolbar"),
        ],
        className="page narrow",
    )

"""The browser keeps the document up to date with the controls; these redraw from it."""

import re
import time
from base64 import b64decode
from typing import Any

from dash import (
    ALL,
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    ctx,
    no_update,
    set_props,
)
from dash.development.base_component import Component

from app.components.notices import notice, notify
from app.components.shell import remember
from app.i18n import USER_ERRORS, _, explain, say
from app.pages.planner import forms, ids, toolbar
from app.results import views
from app.results.figures import result_figure
from app.results.links import planner_address
from app.results.wording import Money
from data.messages import InputError
from data.places import parse_places
from data.weeks import parse_week
from models.errors import ModelError
from services.planning import editing
from services.planning.assumptions import Assumptions
from services.planning.climate import PHASES, Episode
from services.planning.document import Scenario, parse_scenario, read_scenario
from services.planning.fields import About
from services.planning.interventions import KINDS
from services.planning.simulation import simulate

Document = dict[str, Any]

clientside_callback(
    ClientsideFunction("planner", "edit"),
    Input(ids.control(ALL, ALL, ALL), "value"),
    Input(ids.DRAWN, "data"),
    State(ids.DOCUMENT, "data"),
    State(ids.WEEK_LABELS, "data"),
    prevent_initial_call=True,
)


@callback(
    Output(ids.PROBLEM, "children"),
    Output(ids.CHART, "figure"),
    Output(ids.HEADLINE, "children"),
    Output(ids.YEARLY, "children"),
    Output(ids.CAVEATS, "children"),
    Input(ids.DOCUMENT, "data"),
    Input(ids.CURRENCY, "value"),
    prevent_initial_call=True,
)
def draw_result(document: Document, currency: str) -> tuple[Any, ...]:
    set_props(ids.DRAWN, {"data": time.time()})
    try:
        scenario = parse_scenario(document)
        result = simulate(scenario)
    except USER_ERRORS as error:
        return _problem(error, document), *[no_update] * 4
    remember(planner_address(scenario, currency))
    written = Money.of(scenario, currency)
    return (
        None,
        result_figure(scenario, result),
        views.headline(scenario, result, written),
        views.yearly(result, written),
        views.caveat_list(scenario, result, written),
    )


@callback(
    Input(ids.PLACE, "value"),
    State(ids.DOCUMENT, "data"),
    State(ids.SEVERAL, "checked"),
    prevent_initial_call=True,
)
def change_place(chosen: str | list[str], document: Document, several: bool) -> None:
    if not chosen:  # on the way to choosing others
        return
    codes = parse_places(chosen)
    if list(codes) == document["places"]:
        return
    try:
        before = parse_scenario(document)
        after = editing.with_places(before, codes)
        known = editing.reported_weeks(codes)
        if known and after.period.start < known.start:
            after = editing.with_period(after, editing.worked_example(codes).period)
        _show(after)
    except USER_ERRORS:  # the box must not name a place whose figures are not the ones shown
        field = toolbar.place_field(tuple(document["places"]), several=several)
        set_props(ids.PLACE_BOX, {"children": field})
        raise
    if before.interventions != after.interventions:
        notify(_("Traps and vaccines were scaled to this place's population."))


@callback(
    Output(ids.PLACE_BOX, "children"),
    Input(ids.SEVERAL, "checked"),
    State(ids.DOCUMENT, "data"),
    prevent_initial_call=True,
)
def allow_several_places(several: bool, document: Document) -> Component:
    return toolbar.place_field(tuple(document["places"]), several=several)


@callback(
    Input(ids.PRESET, "value"),
    Input(ids.FIRST, "value"),
    Input(ids.LAST, "value"),
    State(ids.DOCUMENT, "data"),
    prevent_initial_call=True,
)
def change_period(preset: str, first: str, last: str, document: Document) -> None:
    if ctx.triggered_id == ids.PRESET:
        first, last = preset.split("/")
    scenario = parse_scenario(document)
    try:
        start, stop = parse_week(first, _("From")), parse_week(last, _("To")) + 1
        if ctx.triggered_id == ids.FIRST and stop <= start:  # its end has yet to be typed
            stop = start + scenario.weeks
        if range(start, stop) != scenario.period:
            _show(editing.with_period(scenario, range(start, stop)))
    except USER_ERRORS:
        _show_period(scenario)
        raise


@callback(Input(ids.RESPONSE, "value"), State(ids.DOCUMENT, "data"), prevent_initial_call=True)
def change_response(response: str, document: Document) -> None:
    if response != document.get("climate", {}).get("response", "observed"):
        _show(editing.with_response(parse_scenario(document), response))


@callback(
    Input(ids.action(ALL, ALL), "n_clicks"), State(ids.DOCUMENT, "data"), prevent_initial_call=True
)
def act(_clicks: list[int | None], document: Document) -> None:
    if len(ctx.triggered) != 1 or not ctx.triggered[0]["value"]:  # buttons were only redrawn
        return
    name, target = ctx.triggered_id["planner-action"], ctx.triggered_id["target"]
    # The first three change the raw document, as they may be what mends a faulty one.
    match name, target.split("/"):
        case "remove", ["interventions", position]:
            del document["interventions"][int(position)]
        case "remove", ["climate", "episodes", position]:
            del document["climate"]["episodes"][int(position)]
        case "reset", _:
            document.pop("assumptions", None)
        case "preset", ["interventions", position, preset]:
            entry = document["interventions"][int(position)]
            entry |= list(KINDS[entry["kind"]].presets.values())[int(preset)]
    scenario = parse_scenario(document)
    if name == "add":
        scenario = editing.with_intervention(scenario, target)
    elif name == "episode":
        scenario = editing.with_episode(scenario, target)
    _show(scenario)


@callback(Input(ids.OPEN_FILE, "contents"), prevent_initial_call=True)
def open_document(contents: str | None) -> None:
    if not contents:
        return
    set_props(ids.OPEN_FILE, {"contents": None})  # so that the same file can be opened again
    scenario = read_scenario(b64decode(contents.partition(",")[2]))
    _show(scenario)
    several = toolbar.is_several(scenario.places)
    set_props(ids.SEVERAL, {"checked": several})
    set_props(ids.PLACE_BOX, {"children": toolbar.place_field(scenario.places, several=several)})


def _show(scenario: Scenario) -> None:
    """Replace the document and redraw its forms. The result follows from the document."""
    setting = scenario.setting()
    set_props(ids.DOCUMENT, {"data": scenario.to_json()})
    set_props(ids.WEEK_LABELS, {"data": forms.week_labels(scenario.period)})
    set_props(ids.INTERVENTIONS, {"children": forms.intervention_forms(scenario, setting)})
    set_props(ids.CLIMATE, {"children": forms.climate_form(scenario, setting)})
    set_props(ids.ASSUMPTIONS, {"children": forms.assumption_form(scenario, setting)})
    set_props(ids.RECENCY, {"children": toolbar.recency(scenario.places)})
    _show_period(scenario)


def _show_period(scenario: Scenario) -> None:
    first, last = toolbar.period_ends(scenario.period)
    set_props(ids.PRESET, toolbar.period_choice(scenario))
    set_props(ids.FIRST, {"value": first})
    set_props(ids.LAST, {"value": last})


def _problem(error: InputError | ModelError, document: Document) -> Component:
    """Names the control as the page does, and gives a share's limits as the percentages typed."""
    owner, about = _field_on_page(error.field or "", document)
    text = explain(error)
    if about:
        if about.unit == "%":
            limits = {n: 100 * v for n, v in error.params.items() if isinstance(v, int | float)}
            error = InputError(error.template, **error.params | limits)  # type: ignore[arg-type]
        text = f"{owner}, {_(about.label).lower()}: {say(error)}"
    return notice(f"{text} {_('The figures below are from before this change.')}", "problem")


def _field_on_page(field: str, document: Document) -> tuple[str, About | None]:
    match re.split(r"[\[\].]+", field):
        case ["interventions", position, name]:
            kind = KINDS[document["interventions"][int(position)]["kind"]]
            return _(kind.title), dict(kind.described_fields()).get(name)
        case ["climate", "episodes", position, name]:
            phase = document["climate"]["episodes"][int(position)]["phase"]
            return _(PHASES[phase]), dict(Episode.described_fields()).get(name)
        case ["assumptions", name]:
            return _("Assumptions and prices"), dict(Assumptions.described_fields()).get(name)
    return "", None

from typing import Any

from dash import ALL, Input, Output, State, callback, ctx, no_update, set_props

from app.components.dash_types import ComponentId
from app.components.downloads import offer_workbook
from app.components.notices import notify
from app.components.shell import remember
from app.i18n import _, say
from app.pages.saved_scenarios.layout import (
    ASKED,
    CHOSEN,
    COMPARISON,
    CONFIRM,
    CURRENCY,
    DIALOG,
    EXPORT,
    LIST,
    NAME,
    PATH,
    QUESTION,
    SEARCH,
    action,
    comparison,
    rows,
)
from app.present.planning.amounts import Money
from app.present.planning.comparison import comparison_rows
from app.present.planning.tables import yearly_sheet
from app.present.planning.wording import scenario_title
from app.web.addresses import Address
from app.web.requests import current_actor
from data.messages import ConflictError
from services.planning import saved as scenarios

_LONGEST_COPIED_NAME = 180


@callback(
    Output(COMPARISON, "children"),
    Input(CHOSEN, "value"),
    Input(CURRENCY, "value"),
    prevent_initial_call=True,
)
def compare(chosen: list[str], currency: str) -> Any:
    if len(chosen) > scenarios.MOST_COMPARED:
        set_props(CHOSEN, {"value": chosen[: scenarios.MOST_COMPARED]})
        notify(_("At most {most} scenarios can be compared at once.", most=scenarios.MOST_COMPARED))
        return no_update
    remember(Address(PATH, {"s": ",".join(chosen), "currency": currency}))
    return comparison(chosen, currency)


@callback(Input(SEARCH, "value"), State(CHOSEN, "value"), prevent_initial_call=True)
def search_list(search: str | None, chosen: list[str]) -> None:
    set_props(LIST, {"children": rows(scenarios.list_scenarios(), chosen, search or "")})


@callback(
    Input(action(ALL, ALL, ALL), "n_clicks"),
    State(CHOSEN, "value"),
    State(SEARCH, "value"),
    prevent_initial_call=True,
)
def ask(_clicks: list[int | None], chosen: list[str], search: str | None) -> None:
    if len(ctx.triggered) != 1 or not ctx.triggered[0]["value"]:  # buttons were only redrawn
        return
    asked = dict(ctx.triggered_id)
    kind = asked["scenarios-action"]
    title = scenario_title(scenarios.find_scenario(asked["id"]).scenario)
    if kind == "duplicate":
        name = _("{name} (copy)", name=title[:_LONGEST_COPIED_NAME])
        scenarios.duplicate_scenario(current_actor(), asked["id"], name)
        search_list(search, chosen)
        return
    heading, question = {
        "rename": (_("Rename"), ""),
        "revoke": (
            _("Revoke link"),
            _("“{name}” gets a new link, and the one given out so far stops working.", name=title),
        ),
        "delete": (_("Delete"), _("“{name}” and its link will be gone for good.", name=title)),
    }[kind]
    set_props(ASKED, {"data": asked})
    set_props(QUESTION, {"children": question})
    set_props(NAME, {"value": title, "display": "block" if kind == "rename" else "none"})
    set_props(CONFIRM, {"children": heading, "color": "red.9" if kind == "delete" else "brand"})
    set_props(DIALOG, {"opened": True, "title": heading})


@callback(
    Input(CONFIRM, "n_clicks"),
    Input(NAME, "n_submit"),
    State(ASKED, "data"),
    State(NAME, "value"),
    State(CHOSEN, "value"),
    State(SEARCH, "value"),
    prevent_initial_call=True,
)
def confirm(
    _clicks: int,
    _enters: int,
    asked: ComponentId,
    name: str,
    chosen: list[str],
    search: str | None,
) -> None:
    actor, kind, scenario_id = current_actor(), asked["scenarios-action"], asked["id"]
    successor: str | None = scenario_id
    try:
        if kind == "rename":
            scenarios.rename_scenario(actor, scenario_id, name, asked["revision"])
        elif kind == "revoke":
            successor = scenarios.revoke_link(actor, scenario_id)
        else:
            scenarios.delete_scenario(actor, scenario_id, asked["revision"])
            successor = None
    except ConflictError as error:  # the dialog stays, with what was typed, for a second try
        revision = scenarios.find_scenario(scenario_id).revision
        set_props(ASKED, {"data": {**asked, "revision": revision}})
        set_props(QUESTION, {"children": say(error)})
    else:
        set_props(DIALOG, {"opened": False})
    chosen = list(filter(None, (successor if id_ == scenario_id else id_ for id_ in chosen)))
    set_props(CHOSEN, {"value": chosen})
    search_list(search, chosen)


@callback(
    Input(EXPORT, "n_clicks"),
    State(CHOSEN, "value"),
    State(CURRENCY, "value"),
    prevent_initial_call=True,
)
def export(clicks: int | None, chosen: list[str], currency: str) -> None:
    if not clicks:
        return
    compared = scenarios.find_compared(chosen)
    years = {
        f"{position}. {_('By year')}": yearly_sheet(s.result, Money.of(s.scenario, currency))
        for position, s in enumerate(compared, 1)
    }
    offer_workbook(_("Comparison"), {_("Comparison"): comparison_rows(compared, currency), **years})

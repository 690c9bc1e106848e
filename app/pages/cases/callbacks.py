"""The toolbar redraws the page; a switch inside it redraws its own part."""

from typing import Any

from dash import ALL, Input, Output, State, callback, ctx, set_props
from dash.development.base_component import Component

from app.components.notices import notify
from app.components.shell import remember
from app.i18n import _
from app.pages.cases import ids
from app.pages.cases.layout import content
from app.pages.cases.people import group_table
from app.pages.cases.view import CasesView
from app.pages.cases.zone_forms import NO_ZONE, OWN_ZONE
from app.pages.cases.zones import map_part, ranking_part, zones_tab
from app.web.addresses import Address
from app.web.requests import current_actor
from data.messages import InputError
from data.weeks import week_label, weeks_of_year
from services.zones.answers import NO_SUCH_ZONE, enter_people, settle_names

_OUTPUTS = [
    *((ids.YEAR, "data"), (ids.YEAR, "value"), (ids.FIRST, "value"), (ids.LAST, "value")),
    *((ids.DISTRICTS_FRAME, "hidden"), (ids.TABS, "children"), (ids.WORKBOOK, "href")),
    *((ids.BODY, "children"), (ids.SHOWN, "data")),
]
_SHOWN = State(ids.SHOWN, "data")


@callback(
    [Output(*output) for output in _OUTPUTS],
    *(Input(control, "value") for control in (ids.PLACE, ids.YEAR, ids.FIRST, ids.LAST)),
    Input(ids.DISTRICTS, "checked"),
    _SHOWN,
    running=[(Output(ids.BODY, "className"), "stack waiting", "stack")],
    prevent_initial_call=True,
)
def redraw(place: str, year: str, first: str, last: str, apart: bool, shown: str) -> list[Any]:
    options = {"place": place, "districts": "apart" * apart, "from": first, "to": last}
    try:
        view = _view(shown, **options)
    except InputError as error:
        error.field = {"from": _("From"), "to": _("To")}.get(error.field or "", error.field)
        raise
    span = view.report.span
    if ctx.triggered_id == ids.YEAR and year:
        weeks, known = weeks_of_year(int(year)), span.snapshot.grid.series(span.place).weeks
        end = known[-1] if known and known[-1] in weeks else weeks[-1]
        view = _view(shown, **options | {"from": "", "to": week_label(end)})
    elif ctx.triggered_id == ids.PLACE and not span.has_cases:
        view = _view(shown, **options | {"from": "", "to": ""})
    remember(view.address)
    found = content(view)
    return [found[part][prop] for part, prop in _OUTPUTS]


@callback(Output(ids.GROUPS, "children"), Input(ids.BY, "value"), _SHOWN, prevent_initial_call=True)
def regroup(by: str, shown: str) -> list[Component]:
    return group_table(_switched(shown, by=by))


@callback(
    Output(ids.MAP, "children"), Input(ids.MEASURE, "value"), _SHOWN, prevent_initial_call=True
)
def redraw_map(measure: str, shown: str) -> list[Component]:
    return map_part(_switched(shown, map=measure))


@callback(
    Output(ids.RANKING, "children"), Input(ids.ORDER, "value"), _SHOWN, prevent_initial_call=True
)
def reorder(order: str, shown: str) -> Component:
    return ranking_part(_switched(shown, order=order))


@callback(Input(ids.LEVEL, "value"), _SHOWN, prevent_initial_call=True)
def change_level(level: str, shown: str) -> None:
    set_props(ids.BODY, {"children": zones_tab(_switched(shown, level=level))})


@callback(
    Input(ids.SAVE_NAMES, "n_clicks"),
    State(ids.answer(ALL), "value"),
    State(ids.OTHER_NAME, "value"),
    State(ids.OTHER_ANSWER, "value"),
    _SHOWN,
    prevent_initial_call=True,
)
def save_names(_clicks: int, _given: Any, name: str | None, answer: str | None, shown: str) -> None:
    given = _values_by_name() | ({name: answer} if name and answer else {})
    meanings = {own: {OWN_ZONE: own, NO_ZONE: NO_SUCH_ZONE}.get(a, a) for own, a in given.items()}
    ranking = _view(shown).ranking
    settle_names(current_actor(), ranking.town, ranking.level, meanings)
    _saved(shown)


@callback(
    Input(ids.SAVE_PEOPLE, "n_clicks"),
    State(ids.people(ALL), "value"),
    _SHOWN,
    prevent_initial_call=True,
)
def save_people(_clicks: int, _given: Any, shown: str) -> None:
    ranking = _view(shown).ranking
    stored = {one.zone.text: one.people for one in ranking.standings if one.zone}
    typed = {name: float(n) for name, n in _values_by_name().items() if n != stored.get(name)}
    enter_people(current_actor(), ranking.town, ranking.level, typed)
    _saved(shown)


def _view(shown: str, **changes: str) -> CasesView:
    address = Address.parse(shown)
    return CasesView.read(Address(address.path, {**address.query, **changes}))


def _switched(shown: str, **changes: str) -> CasesView:
    view = _view(shown, **changes)
    set_props(ids.SHOWN, {"data": str(view.address)})
    remember(view.address)
    return view


def _values_by_name() -> dict[str, Any]:
    """Of the callback's first state, which is a box for each zone. Empty ones are left out."""
    boxes = ctx.states_list[0]
    return {box["id"]["name"]: box["value"] for box in boxes if box.get("value") not in (None, "")}


def _saved(shown: str) -> None:
    set_props(ids.BODY, {"children": zones_tab(_view(shown))})
    notify(_("Saved."))

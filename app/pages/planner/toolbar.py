"""Where and when: the place and the period."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from app.components.blocks import menu
from app.components.place_picker import place_picker
from app.i18n import _, week_code, week_name
from app.pages.planner import ids
from app.results.files import FORMATS
from app.results.wording import period_text
from data.places import BUCARAMANGA_AREA
from data.weeks import this_week, week_label, weeks_of_year, year_of
from services.planning.document import Scenario
from services.planning.editing import reported_weeks

_LONGEST_PLAN_YEARS = 5


def toolbar(scenario: Scenario) -> Component:
    several = is_several(scenario.places)
    first, last = period_ends(scenario.period)
    typed: dict[str, Any] = {"debounce": True, "className": "week-box"}
    place = [
        html.Div(place_field(scenario.places, several=several), id=ids.PLACE_BOX),
        dmc.Checkbox(id=ids.SEVERAL, label=_("Several places"), checked=several, size="xs"),
    ]
    return html.Div(
        [
            html.Div(place, className="place"),
            dmc.Select(
                id=ids.PRESET,
                label=_("Period"),
                allowDeselect=False,
                maxDropdownHeight=420,
                className="period",
                **period_choice(scenario),
            ),
            dmc.TextInput(id=ids.FIRST, label=_("From"), value=first, **typed),
            dmc.TextInput(id=ids.LAST, label=_("To"), value=last, **typed),
            html.P(recency(scenario.places), id=ids.RECENCY, className="help recency"),
            html.Div([_file_menu(), dmc.Button(_("Save and share"), id=ids.SAVE)], className="end"),
        ],
        className="toolbar planner-toolbar",
    )


def is_several(codes: tuple[str, ...]) -> bool:
    return len(codes) > 1 and codes != BUCARAMANGA_AREA


def place_field(codes: tuple[str, ...], *, several: bool) -> Component:
    return place_picker(ids.PLACE, codes, several=several)


def period_ends(period: range) -> tuple[str, str]:
    return week_code(period[0]), week_code(period[-1])


def recency(codes: tuple[str, ...]) -> str:
    return _("Data up to {week}", week=week_name(reported_weeks(codes)[-1]))


def period_choice(scenario: Scenario) -> dict[str, Any]:
    """The period list's `data` and `value`. A value is the first and the last week."""
    known, now = reported_weeks(scenario.places), this_week()
    coming = year_of(now) + 1
    plans = {range(now + 1, now + 53): _("The next 52 weeks")}
    for years in range(1, _LONGEST_PLAN_YEARS + 1):
        period = range(weeks_of_year(coming).start, weeks_of_year(coming + years).start)
        plans[period] = _("Plan for {period}", period=period_text(period))
    past = {}
    for year in range(year_of(known[-1]), year_of(known[0]) - 1, -1):
        weeks = weeks_of_year(year)
        past[range(max(weeks.start, known.start), weeks.stop)] = str(year)
    groups = {_("Plan ahead"): plans, _("What if, in the past"): past}
    past.update({period: "" for period in plans if period in past})  # no value may come twice
    if scenario.period not in plans | past:
        text = period_text(scenario.period)
        groups = {
            _("Chosen"): {scenario.period: text if text[0].isdigit() else _("Other")}
        } | groups
    data = [
        {"group": title, "items": [{"value": _value(p), "label": n} for p, n in items.items() if n]}
        for title, items in groups.items()
    ]
    return {"data": data, "value": _value(scenario.period)}


def _value(period: range) -> str:
    return f"{week_label(period[0])}/{week_label(period[-1])}"


def _file_menu() -> Component:
    downloads = [dmc.MenuItem(_(label), id=ids.export(kind)) for kind, label in FORMATS.items()]
    opener = dcc.Upload(dmc.MenuItem(_("Open a scenario document…")), id=ids.OPEN_FILE)
    restart = dmc.MenuItem(_("Start again"), href="/?new", refresh=True)
    items = [dmc.MenuLabel(_("Download")), *downloads, dmc.MenuDivider(), opener, restart]
    # Kept mounted, or the chosen file would arrive after its receiver had gone.
    return menu(_("File"), items, keepMounted=True)

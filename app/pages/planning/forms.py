"""The planner's forms, drawn from the document's declared fields."""

import math
from dataclasses import replace
from itertools import starmap
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from app.components.blocks import menu, number_input
from app.components.dash_types import ComponentId, Props
from app.components.notices import notice
from app.i18n import _, number, week_code
from app.pages.planning import ids
from app.pages.planning.controls import number_control, week_control
from app.present.planning.amounts import Money
from app.present.planning.wording import field_title, rainfall_warning
from services.documents.fields import About
from services.planning.assumptions import PERSPECTIVES
from services.planning.climate import PHASES, QUARTERS, RESPONSES, Episode
from services.planning.counted import Counted
from services.planning.document import Assumptions, Scenario
from services.planning.intervention import Intervention
from services.planning.interventions import INTERVENTIONS
from services.planning.setting import Setting

_EPISODE_LEAD_WEEKS = 26


def labelled_weeks(period: range) -> range:
    return range(period.start - _EPISODE_LEAD_WEEKS, period.stop + 1)


def week_labels(period: range) -> list[str]:
    return [week_code(week) for week in labelled_weeks(period)]


def intervention_forms(scenario: Scenario, setting: Setting, money: Money) -> list[Component]:
    entries = list(enumerate(scenario.interventions))
    blocks = [_block(f"interventions/{n}", _(e.title), e, setting, money) for n, e in entries]
    return blocks or [html.P(_("Add an intervention to see what it would avert."))]


def add_menu() -> Component:
    items = [
        dmc.MenuItem(_(k.title), id=ids.action("add", name)) for name, k in INTERVENTIONS.items()
    ]
    return menu(_("+ Add"), items)


def climate_form(scenario: Scenario, setting: Setting) -> list[Component]:
    climate = scenario.climate
    options = [{"value": name, "label": _(label)} for name, label in RESPONSES.items()]
    parts = [
        html.H2(_("Response to climate")),
        dmc.SegmentedControl(
            id=ids.RESPONSE, value=climate.response, data=options, size="xs", fullWidth=True
        ),
    ]
    if climate.response == "observed":
        text = _(
            "In this place's history, each lasting degree of El Niño multiplies cases by {factor}, "
            "some months later.",
            factor=number(setting.epidemic.enso_effect, 2),
        )
        parts.append(html.P(text, className="help"))
    else:
        parts += [notice(rainfall_warning(), "warning"), _rain_form(scenario, setting)]
    buttons = [
        _small_button(f"+ {_(label)}", ids.action("episode", phase))
        for phase, label in PHASES.items()
    ]
    parts.append(html.Div(buttons, className="toolbar"))
    # The rainfall function knows an episode's phase, and not its strength.
    hidden = ("strength",) if climate.response == "rainfall" else ()
    return parts + [
        _block(f"climate/episodes/{n}", _(PHASES[episode.phase]), episode, setting, hidden=hidden)
        for n, episode in enumerate(climate.episodes)
    ]


def assumption_form(scenario: Scenario, setting: Setting, money: Money) -> list[Component]:
    automatic = {
        "reporting_rate": setting.epidemic.reporting_rate,
        "severe_share": setting.severe_share,
        "urban_area_km2": setting.urban_area_km2,
    }

    def field(name: str, about: About) -> Component:
        value, default = getattr(scenario.assumptions, name), Assumptions.model_fields[name].default
        if default is None:  # what it works out to is known only while it is left empty
            default = automatic[name] if value is None else None
        return _assumption(name, money.field(about), value, default)

    return [
        *(
            html.Fieldset(
                [html.Legend(_(title)), *starmap(field, group.items())], className="assumptions"
            )
            for title, group in Assumptions.groups().items()
        ),
        html.Div(_small_button(_("Restore the defaults"), ids.action("reset"))),
    ]


def _assumption(name: str, about: About, value: Any, default: Any) -> Component:
    path, scale = f"assumptions/{name}", about.scale
    texts: Props = {
        "label": field_title(about),
        "description": " ".join(
            [_("Source: {source}.", source=_(about.source)), _(about.help) if about.help else ""]
        ),
        "inputWrapperOrder": ["label", "input", "description"],
        "size": "xs",
    }
    if isinstance(value, str):
        options = [{"value": key, "label": _(label)} for key, label in PERSPECTIVES.items()]
        return dmc.Select(
            id=ids.control("choice", path), value=value, data=options, allowDeselect=False, **texts
        )
    return number_input(
        ids.control("assumption", path, scale),
        about.shown(value),
        placeholder="" if default is None else number(round(default * scale, 2), None),
        debounce=True if path == ids.RATE_PATH else 350,  # a new rate redraws this form
        **texts,
    )


def _rain_form(scenario: Scenario, setting: Setting) -> Component:
    quarters = enumerate(zip(QUARTERS, scenario.climate.quarters, strict=True))
    parts = [number_control(f"climate/quarters/{n}", about, rain) for n, (about, rain) in quarters]
    if setting.snapshot.rain_places(scenario.places):
        chosen = ["on"] if scenario.climate.uploaded_rain else []
        box = dmc.Checkbox(value="on", label=_("The place's uploaded rain series"), size="xs")
        parts.append(
            dmc.CheckboxGroup(box, id=ids.control("switch", "climate/uploaded_rain"), value=chosen)
        )
    return html.Div(parts, className="block")


def _block(
    path: str,
    title: str,
    part: Intervention | Episode,
    setting: Setting,
    money: Money | None = None,
    hidden: tuple[str, ...] = (),
) -> Component:
    period = setting.weeks
    labelled = labelled_weeks(period)
    controls: dict[bool, list[Component]] = {True: [], False: []}
    size_field = part.size_field if isinstance(part, Counted) else None
    fields = [(name, about) for name, about in part.described_fields() if name not in hidden]
    for name, about in sorted(fields, key=lambda field: field[0] != size_field):
        value, at = getattr(part, name), f"{path}/{name}"
        if name == "start":
            allowed = labelled[:-1] if isinstance(part, Episode) else period
            control = week_control(at, about, value, title, allowed, labelled)
        else:
            if isinstance(part, Counted) and name == size_field:
                about = replace(about, slider=_size_slider(part.slider_end(setting)))
            about = money.field(about) if money else about
            control = number_control(at, about, value, title, empty=len(period))
        controls[about.main].append(control)
    presets = [
        _small_button(_(preset.label), ids.action("preset", f"{path}/{position}"))
        for position, preset in enumerate(part.presets if isinstance(part, Intervention) else ())
    ]
    more = controls[False] + ([html.Div(presets, className="toolbar")] if presets else [])
    named: Props = {"aria-label": _("Remove {title}", title=title)}
    remove = html.Button("×", id=ids.action("remove", path), className="remove", **named)
    return html.Div(
        [
            html.H2(title),
            remove,
            *controls[True],
            html.Details([html.Summary(_("More options")), *more]) if more else None,
        ],
        className="block",
    )


def _size_slider(most: float) -> tuple[float, float, float]:
    """From none to about the most that makes sense in this place, in round steps."""
    step = 10 ** max(math.floor(math.log10(max(most, 1) / 50)), 0)
    return 0, max(math.ceil(most / step), 10) * step, step


def _small_button(label: str, button_id: ComponentId) -> Component:
    return dmc.Button(label, id=button_id, variant="default", size="compact-xs")

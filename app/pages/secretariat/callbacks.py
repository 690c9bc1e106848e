import base64
from typing import Any

from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, set_props

from app.components.notices import notify
from app.components.printing.letterhead import Letterhead
from app.i18n import _, say
from app.pages.secretariat.layout import preview
from app.web.requests import current_actor
from data.messages import InputError
from services.settings.keys import LOGO, NAME, SettingKey
from services.settings.stored import change_setting

clientside_callback(
    ClientsideFunction("secretariat", "takeLogo"),
    Output("secretariat-logo", "data"),
    Output("secretariat-file", "contents"),
    Input("secretariat-file", "contents"),
    State("secretariat-largest", "data"),
    prevent_initial_call=True,
)


@callback(
    Input("secretariat-save", "n_clicks"),
    Input("secretariat-name", "n_submit"),
    State("secretariat-name", "value"),
    prevent_initial_call=True,
)
def _save_name(_clicks: int, _submits: int, name: str | None) -> None:
    _change(NAME, name)


@callback(Input("secretariat-logo", "data"), prevent_initial_call=True)
def _save_logo(chosen: dict[str, str]) -> None:
    _change(LOGO, base64.b64decode(chosen["base64"]))


@callback(Input("secretariat-remove", "n_clicks"), prevent_initial_call=True)
def _remove_logo(_clicks: int) -> None:
    _change(LOGO, None)


def _change(key: SettingKey[Any], given: object) -> None:
    try:
        change_setting(current_actor(), key, given)
    except InputError as error:
        notify(say(error), problem=True)  # without the key, which means nothing on this page
        return
    letterhead = Letterhead.stored()
    set_props("secretariat-preview", {"children": preview(letterhead)})
    set_props("secretariat-remove", {"disabled": not letterhead.logo})
    notify(_("The letterhead was saved."))

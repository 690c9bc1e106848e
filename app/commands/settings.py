from pathlib import Path

import click

from app.commands import echo_json, json_option
from app.i18n import UNKNOWN, _
from services.actors import LOCAL
from services.settings.keys import KEYS
from services.settings.stored import all_settings, change_setting


@click.group("settings", help=_("Show or change the secretariat's settings, such as its logo."))
def command() -> None:
    pass


@command.command(help=_("Show every setting."))
@json_option
def show(as_json: bool) -> None:
    found = all_settings()
    if as_json:
        echo_json(found)
        return
    for name, value in found["settings"].items():
        click.echo(_line(name, value))


@command.command(
    "set", help=_("Change a setting. For the logo, VALUE is a file. An empty VALUE clears it.")
)
@click.argument("key", type=click.Choice(list(KEYS)), metavar="KEY")
@click.argument("value")
def set_(key: str, value: str) -> None:
    given: str | bytes = value
    if (largest := KEYS[key].largest_file) and value.strip():
        with Path(value).open("rb") as file:
            given = file.read(largest + 1)
    change_setting(LOCAL, KEYS[key], given)
    click.echo(_line(key, all_settings()["settings"][key]))


def _line(name: str, value: object) -> str:
    key = KEYS[name]
    return f"{_(key.label)} ({name}): {UNKNOWN if value is None else key.summary(value)}"

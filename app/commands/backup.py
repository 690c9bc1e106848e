import sys
from pathlib import Path

import click

from app.commands import echo_json, json_option
from app.commands._progress import terminal_progress
from app.i18n import _
from services.actors import LOCAL
from services.backup import back_up, back_up_to_stream


@click.command(
    "backup",
    help=_(
        "Copy the whole store to one file, or with - to standard output. The dashboard may stay on."
    ),
)
@click.argument("file", type=click.Path(dir_okay=False, allow_dash=True))
@click.option("--replace", is_flag=True, help=_("Write over the file if it exists."))
@json_option
def command(file: str, replace: bool, as_json: bool) -> None:
    piped = file == "-"
    if piped and sys.stdout.isatty():
        raise click.ClickException(
            _("A backup cannot go to a terminal. Add > FILE, and -T to docker compose exec.")
        )
    with terminal_progress() as progress:
        if piped:
            rows = back_up_to_stream(LOCAL, sys.stdout.buffer, progress=progress)
        else:
            rows = back_up(LOCAL, Path(file), replace=replace, progress=progress)
    if as_json:
        echo_json({"file": str(Path(file)), "rows": rows}, err=piped)
    elif piped:
        click.echo(_("The backup was written to standard output."), err=True)
    else:
        click.echo(_("The backup is in {file}.", file=file))

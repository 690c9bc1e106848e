from pathlib import Path

import click

from app.commands import echo_json, json_option
from app.commands._progress import terminal_progress
from app.i18n import _
from services.actors import LOCAL
from services.backup import back_up


@click.command("backup", help=_("Copy the whole store to one file. The dashboard may stay on."))
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--replace", is_flag=True, help=_("Write over the file if it exists."))
@json_option
def command(file: Path, replace: bool, as_json: bool) -> None:
    with terminal_progress() as progress:
        rows = back_up(LOCAL, file, replace=replace, progress=progress)
    if as_json:
        echo_json({"file": str(file), "rows": rows})
    else:
        click.echo(_("The backup is in {file}.", file=str(file)))

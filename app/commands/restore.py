import sys
from pathlib import Path

import click

from app.commands import echo_json, json_option
from app.commands._progress import terminal_progress
from app.commands._restored_access import access_lines
from app.i18n import _
from services.actors import LOCAL
from services.backup import restore, restore_from_stream


@click.command(
    "restore",
    help=_(
        "Fill the store, on SQLite or Postgres, from a backup: a file, or - for standard input."
    ),
)
@click.argument("file", type=click.Path(dir_okay=False, allow_dash=True))
@click.option("--replace", is_flag=True, help=_("Replace an existing store, keeping a copy of it."))
@json_option
def command(file: str, replace: bool, as_json: bool) -> None:
    piped = file == "-"
    if piped and sys.stdin.isatty():
        raise click.ClickException(
            _("A backup cannot come from a terminal. Add < FILE, and -T to docker compose run.")
        )
    with terminal_progress() as progress:
        if piped:
            restored = restore_from_stream(
                LOCAL, sys.stdin.buffer, replace=replace, progress=progress
            )
        else:
            restored = restore(LOCAL, Path(file), replace=replace, progress=progress)
    previous = restored.previous and str(restored.previous)
    if as_json:
        echo_json({"rows": restored.rows, "previous": previous, "access": restored.access})
        return
    click.echo(_("Restored the backup {file}", file="stdin" if piped else file), err=piped)
    if previous:
        click.echo(_("The previous store is kept in {file}.", file=previous), err=piped)
    for line in access_lines(restored.access):
        click.echo(line, err=piped)

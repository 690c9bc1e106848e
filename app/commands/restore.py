from pathlib import Path

import click

from app.commands import echo_json, json_option
from app.commands._progress import terminal_progress
from app.i18n import _
from services.actors import LOCAL
from services.backup import restore


@click.command("restore", help=_("Fill the store, on SQLite or Postgres, from a backup."))
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--replace", is_flag=True, help=_("Replace an existing store, keeping a copy of it."))
@json_option
def command(file: Path, replace: bool, as_json: bool) -> None:
    with terminal_progress() as progress:
        restored = restore(LOCAL, file, replace=replace, progress=progress)
    previous = restored.previous and str(restored.previous)
    if as_json:
        echo_json({"rows": restored.rows, "previous": previous})
        return
    click.echo(_("Restored the backup {file}", file=str(file)))
    if previous:
        click.echo(_("The previous store is kept in {file}.", file=previous))

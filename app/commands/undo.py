import click

from app.commands import echo_json, json_option
from app.i18n import _
from services.actors import LOCAL
from services.imports.history import undo_import


@click.command("undo", help=_("Take an import back. `zancudo imports` lists them."))
@click.argument("import_id", type=int)
@json_option
def command(import_id: int, as_json: bool) -> None:
    undone = undo_import(LOCAL, import_id)
    if as_json:
        echo_json(undone.to_json())
    else:
        click.echo(_("Import {id} is undone.", id=str(import_id)))

import click

from app.commands import echo_json, json_option
from app.i18n import _, day
from app.present.imports.wording import describe_import, lowered_text, origin
from services.imports.losses import checked_imports


@click.command("imports", help=_("List the imports, newest first."))
@json_option
def command(as_json: bool) -> None:
    imports = checked_imports()
    if as_json:
        echo_json({"imports": [each.to_json() for each in imports]})
        return
    for each in imports:
        state = f" [{_('Undone')}]" if each.undone_at else ""
        what = describe_import(each.to_json())
        click.echo(f"{each.id:>4}  {day(each.created_at)}  {origin(each)}: {what}{state}")
        if warning := lowered_text(each):
            click.echo(f"      {warning}")

import click

from app.commands import echo_json, echo_table, json_option, place_option
from app.commands._situation import week_options
from app.i18n import _, week_name
from app.present.situation.watch import watch_note
from app.present.situation.wording import chance, place_name
from data.snapshot import current_snapshot
from services.situation.documents import watch_list
from services.situation.question import read_question
from services.situation.report import Report


@click.command("watch", help=_("List each municipality's chance of a surge in the next 8 weeks."))
@place_option
@week_options
@json_option
def command(as_json: bool, **options: object) -> None:
    question = read_question(current_snapshot(), options, "as_of")
    found = watch_list(question)
    if as_json:
        echo_json(found)
        return
    click.echo(f"{place_name(question)}, {week_name(question.assessed)}\n")
    rows = [[one["name"], one["code"], chance(one["chance_of_surge"])] for one in found["places"]]
    echo_table([[_("Municipality"), _("Code"), _("Chance of a surge")], *rows])
    click.echo(f"\n{watch_note(Report(question).surge_record)}")
    if found["unknown"]:
        click.echo(_("Left out, for lack of recent weeks: {count}.", count=len(found["unknown"])))

import click

from app.commands import echo_json, echo_table, json_option, place_option
from app.commands._situation import as_of_option
from app.i18n import _
from app.present.situation.tables import nowcast_table
from app.present.situation.wording import place_name
from data.snapshot import current_snapshot
from services.situation.documents import nowcast_document
from services.situation.question import read_question


@click.command("nowcast", help=_("Estimate the latest weeks' cases, with those still to come."))
@place_option
@as_of_option
@json_option
def command(as_json: bool, **options: object) -> None:
    question = read_question(current_snapshot(), {**options, "live": True}, "as_of")
    document = nowcast_document(question)
    if as_json:
        echo_json(document)
        return
    click.echo(f"{place_name(question)}\n")
    is_unknown = document["basis"] == "unknown" and not question.nowcast.adds_cases
    echo_table([row[: 2 if is_unknown else None] for row in nowcast_table(question.nowcast)])
    if is_unknown:
        note = _(
            "Nothing tells this place's delays, so its counts stay as reported. A list with dates "
            "of notification would, and so would uploading the year's table each week."
        )
        click.echo(f"\n{note}")

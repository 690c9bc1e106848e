import click

from app.commands import echo_json, echo_remarks, echo_table, json_option
from app.commands._span import span_options
from app.i18n import _, say
from app.present.profile import tables, wording
from data.case_counts import QUANTITIES, Quantity
from data.snapshot import current_snapshot
from services.profile.documents import profile_document
from services.profile.groups import DIMENSIONS, Dimension
from services.profile.tables import profile
from services.surveillance.span import read_span


@click.command("profile", help=_("Count a place's cases by age, class, comuna, provider and more."))
@span_options
@click.option("--by", type=click.Choice(DIMENSIONS), required=True, help=_("What to count by."))
@click.option(
    "--of", type=click.Choice(QUANTITIES), default="cases", help=_("Which cases to count.")
)
@json_option
def command(by: Dimension, of: Quantity, as_json: bool, **options: object) -> None:
    span = read_span(current_snapshot(), options)
    document = profile_document(span, by, of)
    if as_json:
        echo_json(document)
        return
    found = profile(span, by, of)
    click.echo(wording.span_title(span))
    if found.rows:
        echo_table(tables.profile_table(found))
    echo_remarks([*map(say, document["notes"]), wording.rate_note(span, found)])

import click

from app.commands import echo_json, echo_remarks, echo_table, json_option
from app.commands._span import span_options
from app.i18n import _, say
from app.present.profile import indicators, wording
from data.snapshot import current_snapshot
from services.profile.documents import indicators_document
from services.profile.groups import DIMENSIONS, Dimension
from services.profile.report import SpanReport
from services.surveillance.span import read_span


@click.command("indicators", help=_("Work out INS's indicators for a place and span."))
@span_options
@click.option("--by", type=click.Choice(DIMENSIONS), help=_("Also give them for each group."))
@json_option
def command(by: Dimension | None, as_json: bool, **options: object) -> None:
    report = SpanReport(read_span(current_snapshot(), options))
    if as_json:
        echo_json(indicators_document(report, by))
        return
    click.echo(wording.span_title(report.span))
    echo_table(indicators.indicator_table(report))
    if by and (rows := report.indicators_by(by)):
        click.echo()
        echo_table(indicators.group_table(report, by, rows))
    notes = map(say, indicators_document(report, None)["notes"])
    echo_remarks([*indicators.flag_notes(report), *indicators.basis_notes(report), *notes])

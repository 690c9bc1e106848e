from pathlib import Path

import click

from app.commands import echo_json, json_option, place_option
from app.commands._situation import channel_options, rule_options, week_options
from app.components.printing.formats import DocumentFormat
from app.i18n import _
from app.present.situation.bulletin import bulletin, bulletin_title
from app.present.situation.outbreak_report import STAGES, outbreak_report, outbreak_title
from app.present.situation.region import MAP_MEASURES
from app.present.situation.tables import situation_workbook
from app.web.file_names import file_name
from data.snapshot import current_snapshot
from data.weeks import parse_week
from services.situation.question import read_question
from services.situation.report import Report
from services.situation.status import outbreak_weeks


@click.command(
    "report", help=_("Write a place's weekly bulletin, or an outbreak's situation report.")
)
@place_option
@week_options
@channel_options
@rule_options
@click.option(
    "--map",
    "measure",
    type=click.Choice(list(MAP_MEASURES)),
    default="level",
    help=_("What the map shows."),
)
@click.option("--national", is_flag=True, help=_("Map and rank the whole country."))
@click.option(
    "--output",
    "-o",
    type=click.Path(dir_okay=False, writable=True, path_type=Path),
    help=_("The file to write: .pdf, .docx for Word, or .xlsx for the tables."),
)
@click.option("--outbreak", is_flag=True, help=_("Write an outbreak's situation report."))
@click.option("--stage", type=click.Choice(list(STAGES)), help=_("Which of those reports it is."))
@click.option("--from", "first", help=_("The outbreak's first week. Default: that of its rise."))
@json_option
def command(
    measure: str,
    national: bool,
    output: Path | None,
    outbreak: bool,
    stage: str | None,
    first: str | None,
    as_json: bool,
    **options: object,
) -> None:
    report = Report(read_question(current_snapshot(), options, "as_of"), national)
    outbreak = outbreak or bool(stage or first)
    path = output or Path(
        file_name((outbreak_title if outbreak else bulletin_title)(report), "pdf")
    )
    form: DocumentFormat = "docx" if path.suffix.lower() == ".docx" else "pdf"
    if path.suffix.lower() == ".xlsx":
        path.write_bytes(situation_workbook(report))
    elif outbreak:
        weeks = outbreak_weeks(report.question, parse_week(first, "from") if first else None)
        path.write_bytes(outbreak_report(report, weeks, stage, form))
    else:
        path.write_bytes(bulletin(report, measure, form))
    if as_json:
        echo_json({"file": str(path)})
    else:
        click.echo(path)

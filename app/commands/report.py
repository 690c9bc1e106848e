from pathlib import Path

import click

from app.commands import echo_json, json_option, place_option
from app.commands._situation import channel_options, rule_options, week_options
from app.i18n import _
from app.present.situation.bulletin import bulletin, bulletin_title
from app.present.situation.region import MAP_MEASURES
from app.present.situation.tables import situation_workbook
from app.web.file_names import file_name
from data.snapshot import current_snapshot
from services.situation.question import read_question
from services.situation.report import Report


@click.command("report", help=_("Write a place's weekly bulletin as a PDF."))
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
    help=_("The file to write. A name that ends in .xlsx gives the tables instead."),
)
@json_option
def command(
    measure: str, national: bool, output: Path | None, as_json: bool, **options: object
) -> None:
    report = Report(read_question(current_snapshot(), options, "as_of"), national)
    path = output or Path(file_name(bulletin_title(report), "pdf"))
    tables = path.suffix.lower() == ".xlsx"
    path.write_bytes(situation_workbook(report) if tables else bulletin(report, measure))
    if as_json:
        echo_json({"file": str(path)})
    else:
        click.echo(path)

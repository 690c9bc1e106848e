import click

from app.commands import echo_json, json_option, place_option
from app.i18n import _
from services.spreadsheets import plain_csv
from services.surveillance.lookup import CASE_COLUMNS, case_records, case_rows


@click.command("cases", help=_("Write a place's weekly cases as CSV."))
@place_option
@click.option("--from", "first", help=_("First week, such as 2019-W01."))
@click.option("--to", "last", help=_("Last week, such as 2019-W52."))
@json_option
def command(place: str, first: str | None, last: str | None, as_json: bool) -> None:
    rows = case_rows(place, first, last)
    if as_json:
        echo_json(case_records(rows))
    else:
        click.echo(plain_csv([CASE_COLUMNS, *rows]), nl=False)

import click

from app.commands import echo_json, json_option, place_option
from app.i18n import _
from services.surveillance.lookup import cases_csv, weekly_cases


@click.command("cases", help=_("Write a place's weekly cases as CSV."))
@place_option
@click.option("--from", "first", help=_("First week, such as 2019-W01."))
@click.option("--to", "last", help=_("Last week, such as 2019-W52."))
@json_option
def command(place: str, first: str | None, last: str | None, as_json: bool) -> None:
    reported = weekly_cases(place, first, last)
    if as_json:
        echo_json(reported)
    else:
        click.echo(cases_csv(reported), nl=False)

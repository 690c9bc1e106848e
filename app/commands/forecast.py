import click

from app.commands import echo_json, echo_table, json_option, place_option
from app.commands._situation import channel_options, week_options
from app.i18n import _
from app.present.situation import forecast_wording, tables, wording
from data.snapshot import current_snapshot
from services.forecast.backtest import ALL_HORIZONS
from services.situation.outlook import outlook
from services.situation.question import read_question


@click.command("forecast", help=_("Forecast a place's cases for the next 12 weeks."))
@place_option
@week_options
@channel_options
@json_option
def command(as_json: bool, **options: object) -> None:
    forecast = outlook(read_question(current_snapshot(), options, "as_of"))
    if as_json:
        echo_json(forecast.document())
        return
    click.echo(
        f"{wording.place_name(forecast.question)}\n{forecast_wording.forecast_sentence(forecast)}\n"
    )
    if warning := forecast_wording.rise_warning(forecast):
        click.echo(f"{warning}\n")
    echo_table(tables.forecast_table(forecast, ALL_HORIZONS))
    click.echo(f"\n{forecast_wording.record_sentence(forecast)}")

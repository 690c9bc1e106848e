from pathlib import Path

import click

from app.commands import echo_json, echo_table, json_option
from app.commands._progress import terminal_progress
from app.i18n import _, percent
from app.present.situation.tables import record_table
from app.present.situation.wording import relative_error_note
from services.forecast.backtest import ALL_HORIZONS, backtest
from services.spreadsheets import plain_csv


@click.command("backtest", help=_("Score the forecast and the planner's baseline on past years."))
@click.option("--from", "first", type=int, required=True, help=_("First year to score."))
@click.option("--to", "last", type=int, required=True, help=_("Last year to score."))
@click.option(
    "--top",
    type=int,
    default=50,
    show_default=True,
    help=_("How many municipalities: those with most cases before the first year."),
)
@click.option(
    "--forecasts",
    type=click.Path(dir_okay=False, writable=True, path_type=Path),
    help=_("Write every forecast to this CSV file."),
)
@json_option
def command(first: int, last: int, top: int, forecasts: Path | None, as_json: bool) -> None:
    with terminal_progress() as progress:
        result = backtest(first, last, top, progress)
    if forecasts:
        forecasts.write_bytes(plain_csv(result.forecast_rows()).encode())
    scores = result.document()
    if as_json:
        echo_json(scores)
        return
    echo_table(record_table({horizon: result.tally(horizon) for horizon in ALL_HORIZONS}))
    annual = _(
        "The planner's 90% band for the next 52 weeks' total held {share} of {count} outcomes.",
        share=percent(scores["annual_coverage_90"]),
        count=scores["annual_totals"],
    )
    click.echo(f"\n{relative_error_note()}\n{annual}")

from typing import Any

import click

from app.commands import echo_table
from app.commands._calibration import echo_ending, perform, run_options
from app.i18n import _, percent
from app.present.calibration import wording
from models.calibration.sobol import ESTIMATORS
from services.calibration.run_records import SobolRun


@click.command("sensitivity", help=_("Find which of a published model's values matter most."))
@click.option("--spread", type=float, help=_("Share by which each value moves; 0.01 is ±1%."))
@click.option(
    "--within-bounds", is_flag=True, help=_("Move each value between its bounds instead.")
)
@click.option("--samples", type=int, help=_("Base samples; 6,000 by default."))
@click.option(
    "--estimator",
    type=click.Choice(ESTIMATORS, case_sensitive=False),
    help=_("The formula for the indices."),
)
@click.option(
    "--summary",
    type=click.Choice(list(wording.SUMMARY_NAMES)),
    help=_(
        "The outcome: the curve's squared error against the nominal one, its total or its peak."
    ),
)
@run_options
def command(spread: float | None, within_bounds: bool, **options: Any) -> None:
    if spread is not None and (within_bounds or options["bounds"]):
        raise click.UsageError(_("Give either a spread or bounds."))
    if within_bounds or options["bounds"]:
        options["exactly"] = {"spread": None}
    if not (run := perform("sensitivity", SobolRun, spread=spread, **options)):
        return
    result = run.result
    rows = [
        (
            name,
            *(wording.index_text(result, order, name) for order in wording.INDEX_ORDERS),
            percent(result["share_of_total"][name]),
        )
        for name in wording.by_total_effect(result)
    ]
    echo_table([("", _("First order"), _("Total effect"), _("Share of the total")), *rows])
    remarks = [wording.convergence_text(result), *wording.range_remarks(run)]
    echo_ending(run, "/modelos/sensibilidad", remarks)

from typing import Any

import click

from app.commands import echo_table
from app.commands._calibration import echo_ending, perform, run_options
from app.i18n import _, significant
from app.present.calibration import wording
from services.calibration.run_records import SubcontourRun


@click.command("csb", help=_("Find how far a published model's values can move together."))
@click.option("--tolerance", type=float, help=_("Allowed distance from the curve; 0.3 by default."))
@click.option("--samples", type=int, help=_("Simulations in each round; 1,000 by default."))
@run_options
def command(**options: Any) -> None:
    if not (run := perform("csb", SubcontourRun, **options)):
        return
    rows = [
        (name, *(significant(v, 5) for v in (low, run.result["nominal"][name], high)))
        for name, (low, high) in run.result["box"].items()
    ]
    echo_table([("", _("Lowest"), _("Nominal"), _("Highest")), *rows])
    echo_ending(run, "/modelos/incertidumbre", [wording.box_text(run), wording.box_caveat()])

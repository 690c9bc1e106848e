"""The page's curves as rows of a spreadsheet."""

from app.i18n import _, say, week_code
from app.pages.published.figures import time_title
from app.pages.published.state import PageState
from services import published


def exported_rows(state: PageState) -> list[list[str | float]]:
    """Every state; then the output of each run of the experiment, and the reported cases."""
    head, *rows = published.curve_rows(published.run(state.setup))
    head[:2] = time_title(state.model), _(state.model.output.label)
    experiment = state.experiment
    for run in published.experiment_runs(state.setup, experiment) if experiment else []:
        head.append(say(run.label))
        for row, value in zip(rows, run.trajectory.output.tolist(), strict=True):
            row.append(value)
    if reported := state.reported():
        head += [_("Week"), _("Reported in {place}", place=reported.place)]
        for time, week, cases in zip(reported.times, reported.weeks, reported.cases, strict=True):
            rows[time] += [week_code(week), float(cases)]
    return [head, *rows]

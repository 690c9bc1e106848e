"""Several saved scenarios side by side."""

from collections.abc import Sequence

from app.i18n import _, percent, say
from app.present.planning.amounts import Money, band_text
from app.present.planning.tables import TextRows
from app.present.planning.wording import headline_figures, period_text, scenario_title
from services.planning.saved import Saved, changes_since
from services.surveillance.lookup import territory_name


def comparison_rows(compared: Sequence[Saved], currency: str) -> TextRows:
    """A column a scenario, numbered as in the chart."""
    columns = [_column(n, saved, currency) for n, saved in enumerate(compared, 1)]
    return [[label, *(column[label] for column in columns)] for label in columns[0]]


def comparison_warning(compared: Sequence[Saved]) -> str | None:
    """Where a difference between the columns may not be the plans' doing."""
    grounds = {
        (s.scenario.places, s.scenario.period, s.scenario.assumptions, str(s.result["baseline"]))
        for s in compared
    }
    if len(grounds) < 2:
        return None
    return _(
        "These scenarios differ in place, period, climate, assumptions or data, so not every "
        "difference is due to the plan."
    )


def outdated_warning(compared: Sequence[Saved]) -> str | None:
    changes = {change for saved in compared for change in changes_since(saved)}
    if not changes:
        return None
    if "model" not in changes:
        cause = _("The data have changed since this was saved.")
    elif "data" not in changes:
        cause = _("The model has changed since this was saved.")
    else:
        cause = _("The data and the model have changed since this was saved.")
    return f"{cause} {_('These are the saved figures.')}"


def _column(position: int, saved: Saved, currency: str) -> dict[str, str]:
    scenario, result = saved.scenario, saved.result
    figures = headline_figures(result, Money.of(scenario, currency))
    kinds = dict.fromkeys(_(entry.title) for entry in scenario.interventions)
    return {
        _("Scenario"): f"{position}. {scenario_title(scenario)}",
        _("Place"): say(territory_name(scenario.places)),
        _("Period"): period_text(scenario.period),
        _("Interventions"): ", ".join(kinds) or _("None"),
        _("Cases without the plan"): band_text(result["baseline"]["cases"]),
        _("Cases with the plan"): band_text(result["scenario"]["cases"]),
        **{label: f"{value} ({spread})" if spread else value for label, value, spread in figures},
        _("Simulations with a net saving"): percent(result["chance_of_saving"]),
    }

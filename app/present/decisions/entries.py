"""A plan's interventions as a buyer would list them."""

from collections import Counter

from app.i18n import _, day, number, short_week, significant
from app.present.planning.tables import TextRows
from app.present.planning.wording import share_text
from data.weeks import first_day, parse_week
from services.planning.campaigns import TriggeredFumigation
from services.planning.delivery import Intervention
from services.planning.document import Scenario
from services.planning.editing import people
from services.planning.interventions import INTERVENTIONS, Vaccination
from services.planning.result import ScenarioResult


def entry_rows(plan: Scenario) -> TextRows:
    rows = [[_("Intervention"), _("Amount"), _("Start"), _("Weeks")]]
    for entry in plan.interventions:
        span = entry.span(plan.period)
        start = f"{short_week(entry.start)} ({day(first_day(parse_week(entry.start)))})"
        if isinstance(entry, TriggeredFumigation):
            start = _("at each alarm, from {week}", week=short_week(entry.start))
        amount = size_text(entry.kind, _size(entry))
        rows.append([_(entry.title), amount, start, number(span.stop - span.start)])
    return rows


def plan_text(plan: Scenario) -> str:
    """Such as “71,250 ovillantas; fumigation, 3 campaigns”."""
    parts = []
    for kind, count in Counter(entry.kind for entry in plan.interventions).items():
        entries = [entry for entry in plan.interventions if entry.kind == kind]
        tool = _(INTERVENTIONS[kind].title)
        tool = tool if kind == "wolbachia" else tool.lower()
        if kind == "ovillantas":
            parts.append(size_text(kind, sum(map(_size, entries))))
        elif kind == "vaccination":
            parts.append(_("vaccinating {count} people", count=number(vaccinated(plan))))
        elif count > 1:
            parts.append(_("{count} campaigns of {tool}", count=count, tool=tool))
        else:
            amount = size_text(kind, _size(entries[0]))
            parts.append(_("{tool} for {amount}", tool=tool, amount=amount))
    return "; ".join(parts)


def size_text(kind: str, size: float) -> str:
    if kind == "ovillantas":
        return _("1 ovillanta") if size == 1 else _("{count} ovillantas", count=number(size))
    if kind == "vaccination":
        return _("{count} people a week", count=number(size, None))
    return _("{share} of the residents", share=share_text(size))


def vaccinated(plan: Scenario) -> float:
    offered = sum(
        entry.people_per_week * len(plan.period[entry.span(plan.period)])
        for entry in plan.interventions
        if isinstance(entry, Vaccination)
    )
    return min(offered, people(plan))


def rest_of_plan_note(result: ScenarioResult) -> str | None:
    """For a result that answers a question about one tool."""
    if len(result["programme"]) < 2:
        return None
    return _("These figures include the plan's other interventions.")


def urban_area_warning(plan: Scenario, result: ScenarioResult) -> str | None:
    if plan.assumptions.urban_area_km2 or "ovillantas" not in result["programme"]:
        return None
    return _(
        "The number of ovillantas rests on an assumed urban area of {area} km², worked out from "
        "the population. Enter the real one in the planner, under “Assumptions and prices”.",
        area=significant(result["basis"]["urban_area_km2"], 3),
    )


def hindsight_warning(result: ScenarioResult) -> str | None:
    if result["weeks"][0] > result["basis"]["last_reported_week"]:
        return None
    return _(
        "This period has reported cases, so dates are chosen knowing how the epidemic went. Nobody "
        "could have chosen so well at the time."
    )


def _size(entry: Intervention) -> float:
    return getattr(entry, entry.size_field or "coverage")

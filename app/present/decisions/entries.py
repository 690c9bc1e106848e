"""A plan's interventions as a buyer would list them."""

from app.i18n import _, day, number, say, short_week
from app.present.planning.amounts import AmountWriter, Money, plan_facts
from app.present.planning.tables import TextRows
from data.weeks import first_day, parse_week
from services.planning.document import Scenario
from services.planning.interventions import by_kind
from services.planning.result import ScenarioResult


def entry_rows(plan: Scenario, money: Money) -> TextRows:
    rows = [[_("Intervention"), _("Amount"), _("Start"), _("Weeks")]]
    for entry in plan.interventions:
        span = entry.span(plan.period)
        start = f"{short_week(entry.start)} ({day(first_day(parse_week(entry.start)))})"
        if entry.in_place_of:
            start = _("at each alarm, from {week}", week=short_week(entry.start))
        amount = say(entry.size_text(entry.size, AmountWriter(money)))
        rows.append([_(entry.title), amount, start, number(span.stop - span.start)])
    return rows


def plan_text(plan: Scenario, result: ScenarioResult, money: Money) -> str:
    """Such as “71,250 ovillantas; 3 campaigns of fumigation”."""
    parts, facts = [], plan_facts(plan, result, money)
    for kind, entries in by_kind(plan.interventions).items():
        tool = _(kind.title) if kind.title_is_a_name else _(kind.title).lower()
        if summary := kind.summary(entries, facts):
            parts.append(say(summary))
        elif len(entries) > 1:
            parts.append(_("{count} campaigns of {tool}", count=len(entries), tool=tool))
        else:
            amount = kind.size_text(entries[0].size, facts.write)
            parts.append(_("{tool} for {amount}", tool=tool, amount=amount))
    return "; ".join(parts)


def rest_of_plan_note(result: ScenarioResult) -> str | None:
    """For a result that answers a question about one tool."""
    if len(result["programme"]) < 2:
        return None
    return _("These figures include the plan's other interventions.")


def hindsight_warning(result: ScenarioResult) -> str | None:
    if result["weeks"][0] > result["basis"]["last_reported_week"]:
        return None
    return _(
        "This period has reported cases, so dates are chosen knowing how the epidemic went. Nobody "
        "could have chosen so well at the time."
    )

"""What the spraying rule had to go by, in words."""

from app.i18n import _, percent
from services.planning.result import RuleSpending, ScenarioResult, rule_in


def rule_outcome(result: ScenarioResult) -> str | None:
    """None if the plan has no rule, or there is nothing to remark."""
    if not (rule := rule_in(result)):
        return None
    if obstacle := rule_obstacle(rule):
        return obstacle
    chance = rule["chance_of_spraying"]
    sprays = _("The rule sprays in {share} of the simulations.", share=percent(chance))
    return " ".join(filter(None, [sprays if chance < 1 else None, rule_grounds(rule)])) or None


def rule_obstacle(rule: RuleSpending) -> str | None:
    """Why the rule could not act in any week, if so."""
    weeks = len(rule["weekly_chance"])
    if rule["weeks_without_channel"] == weeks:
        reason = _("The rule cannot act: an endemic channel needs three earlier years of data.")
    elif rule["weeks_without_report"] == weeks and not rule["chance_of_spraying"]:
        reason = _("The rule cannot act: no week of this period has a report.")
    else:
        return None
    return f"{reason} {_('That does not mean that there is no need to spray.')}"


def rule_grounds(rule: RuleSpending) -> str:
    remarks = []
    if blind := max(rule["weeks_without_channel"], rule["weeks_without_report"]):
        remarks.append(
            _("Weeks in which it is blind, with no channel or no report: {count}.", count=blind)
        )
    if rule["weeks_with_old_channel"]:
        remarks.append(
            _("For lack of recent years, the rule's channel comes from the last seven with data.")
        )
    return " ".join(remarks)

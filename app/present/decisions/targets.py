"""What a target takes, in words."""

from app.i18n import _, percent, say
from app.present.decisions.entries import (
    rest_of_plan_note,
)
from app.present.planning.amounts import AmountWriter, Money, plan_facts, range_text, share_text
from app.present.planning.comunas import comunas_sentence
from app.present.planning.evidence import graded_tools, pilot_advice, weak_evidence
from data.messages import Message
from services.decisions.results import TargetPlan
from services.planning.document import parse_scenario
from services.planning.interventions import TOOLS, by_kind


def target_sentence(target: TargetPlan, money: Money) -> str:
    wanted, reached = share_text(target["target"]), target["result"]["share_averted"]
    spread = range_text(reached, percent)
    cut = percent(reached["median"], 1) + (f" ({spread})" if spread else "")
    amount = _amount(target, target["size"], money)
    if not (target["reachable"] or target["curve"][-1]["size"]):
        return _("The whole place already has it, so there is no more to buy.")
    if not target["reachable"]:
        return _(
            "A cut of {target} cannot be reached. The most is {cut}, with {amount}.",
            target=wanted,
            cut=cut,
            amount=amount,
        )
    if not target["size"]:
        return _("None is needed: the rest of the plan already cuts cases by {cut}.", cut=cut)
    return _("It takes {amount} to cut cases by {cut}.", amount=amount, cut=cut)


def target_remarks(target: TargetPlan, money: Money) -> list[str]:
    remarks, surer = [], target["size_in_19_of_20"]
    if target["reachable"] and surer is None:
        remarks.append(_("No amount meets the target in 19 of 20 simulations."))
    elif surer:
        amount = _amount(target, surer, money)
        text = _("To meet the target in 19 of 20 simulations it takes {amount}.", amount=amount)
        remarks.append(text)
    kind, plan = TOOLS[target["tool"]], parse_scenario(target["scenario"])
    if entries := by_kind(plan.interventions).get(kind):
        facts = plan_facts(plan, target["result"], money)
        if zones := entries[0].zones:
            remarks.insert(0, comunas_sentence(zones, facts.basis))
        if total := kind.target_total(entries, facts):
            remarks.insert(0, say(total))
        remarks += map(say, kind.target_warnings(entries, facts))
    if plan.evidence == "field":
        tools = graded_tools(plan)
        remarks += filter(None, [pilot_advice(tools) or weak_evidence(tools)])
    return list(filter(None, [*remarks, rest_of_plan_note(target["result"])]))


def _amount(target: TargetPlan, size: float, money: Money) -> Message:
    return TOOLS[target["tool"]].size_text(size, AmountWriter(money))


def campaigns_note() -> str:
    return _(
        "Fumigation and larval control are not here: they are short campaigns, whose effect "
        "depends on their dates and on how many there are, so no single amount meets a target. "
        "The search for a budget's best plan does include them."
    )

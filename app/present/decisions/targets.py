"""What a target takes, in words."""

from app.i18n import _, number, percent
from app.present.decisions.entries import (
    rest_of_plan_note,
    size_text,
    urban_area_warning,
    vaccinated,
)
from app.present.planning.wording import range_text, share_text
from services.decisions.catalogue import technique
from services.decisions.limits import USUAL_SHARE_DOSED_A_WEEK
from services.decisions.results import TargetPlan
from services.planning.document import parse_scenario


def target_sentence(target: TargetPlan) -> str:
    wanted, reached = share_text(target["target"]), target["result"]["share_averted"]
    spread = range_text(reached, percent)
    cut = percent(reached["median"], 1) + (f" ({spread})" if spread else "")
    amount = size_text(target["tool"], target["size"])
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


def target_remarks(target: TargetPlan) -> list[str]:
    remarks, surer = [], target["size_in_19_of_20"]
    if target["reachable"] and surer is None:
        remarks.append(_("No amount meets the target in 19 of 20 simulations."))
    elif surer:
        amount = size_text(target["tool"], surer)
        text = _("To meet the target in 19 of 20 simulations it takes {amount}.", amount=amount)
        remarks.append(text)
    if target["tool"] == "vaccination" and target["size"]:
        plan = parse_scenario(target["scenario"])
        residents = target["result"]["basis"]["population"]
        text = _(
            "That is {count} people in all, {share} of the residents, with a vaccine of "
            "{efficacy} efficacy.",
            efficacy=share_text(technique(plan, "vaccination")["efficacy"]),
            count=number(vaccinated(plan)),
            share=percent(min(vaccinated(plan) / residents, 1)),
        )
        remarks.insert(0, text)
        if target["size"] > USUAL_SHARE_DOSED_A_WEEK * residents:
            remarks.append(
                _("This pace is over 1 in 100 residents a week. Check that it can be kept.")
            )
    result, area = target["result"], None
    if target["tool"] == "ovillantas":
        area = urban_area_warning(parse_scenario(target["scenario"]), result)
    return list(filter(None, [*remarks, area, rest_of_plan_note(result)]))


def campaigns_note() -> str:
    return _(
        "Fumigation and larval control are not here: they are short campaigns, whose effect "
        "depends on their dates and on how many there are, so no single amount meets a target. "
        "The search for a budget's best plan does include them."
    )

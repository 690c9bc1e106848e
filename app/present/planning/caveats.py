"""What a reader should know before spending money on a result."""

from app.i18n import (
    _,
    number,
    percent,
    say,
    week_name,
)
from app.present.planning.amounts import (
    Money,
    band_text,
    plan_facts,
    share_text,
)
from app.present.planning.comunas import comunas_remark
from app.present.planning.evidence import calibration_note, papers_warning
from app.present.planning.wording import STALE_WEEKS, missing_positions
from data.weeks import parse_week
from services.planning.document import Scenario
from services.planning.interventions import by_kind
from services.planning.result import ScenarioResult, in_field, rule_in


def caveats(scenario: Scenario, result: ScenarioResult, money: Money) -> list[str]:
    """Weightiest first."""
    general, prices = (_about_field if in_field(result) else _about_papers)(scenario, result)
    general += filter(None, [comunas_remark(result["basis"])])
    programme = [*_about_programme(scenario, result, money), *_about_releases(scenario)]
    return [*general, *_about_savings(scenario, result), *programme, *_about_data(result), prices]


def _about_field(scenario: Scenario, result: ScenarioResult) -> tuple[list[str], str]:
    """Remarks on the model, and one on the prices."""
    general = [
        calibration_note(),
        _(
            "The baseline already includes whatever control was really done, so the plan is "
            "additional to it."
        ),
    ]
    if scenario.assumptions.unreported_factor == 1:
        general.append(_("Only reported cases count, which understates every benefit."))
    return general, _(
        "Unless you changed them, prices are in pesos of {year}, by consumer prices, and those of "
        "the tools are mostly assumptions. A dollar is taken as {rate} pesos.",
        year=str(result["basis"]["price_year"]),
        rate=scenario.assumptions.pesos_per_dollar,
    )


def _about_releases(scenario: Scenario) -> list[str]:
    return [
        _(
            "Wolbachia was released for {share} of the residents from {week}. The weeks to come "
            "reflect that, with and without the plan. Reported weeks stay as reported.",
            share=share_text(each.coverage),
            week=week_name(parse_week(each.since)),
        )
        for each in scenario.in_place
    ]


def _about_papers(scenario: Scenario, _result: ScenarioResult) -> tuple[list[str], str]:
    assumed = scenario.assumptions
    general = [
        papers_warning(),
        _(
            "These are model estimates, not measurements. They depend most on the share of "
            "infections that the programme cannot reach, assumed to be {low} to {high}. Ranges "
            "hold 9 in 10 simulations.",
            low=percent(assumed.outside_share_low),
            high=percent(assumed.outside_share_high),
        ),
        _(
            "The baseline already includes whatever control was really done, so the plan is "
            "additional to it. Benefits and rebounds after the period's end are not counted."
        ),
    ]
    return general, _(
        "Unless you changed them, prices are of 2016 and some are assumptions. A dollar is taken "
        "as {rate} pesos.",
        rate=assumed.pesos_per_dollar,
    )


def _about_savings(scenario: Scenario, result: ScenarioResult) -> list[str]:
    assumed, basis = scenario.assumptions, result["basis"]
    share = percent(basis["severe_share"], 1)
    if basis["severe_share_measured"]:
        remarks = [_("Severe cases are {share} of all, as in this place's data.", share=share)]
    else:
        remarks = [_("Severe cases are assumed to be {share} of all.", share=share)]
    if assumed.perspective == "society":
        whose = _(
            "Savings are all of society's, lost work and families' expenses included, and not "
            "money that returns to the secretariat. “Whose costs count”, among the assumptions, "
            "limits them to the health system."
        )
        remarks.insert(0, whose)
    return remarks


def _about_programme(scenario: Scenario, result: ScenarioResult, money: Money) -> list[str]:
    remarks, facts = rule_remarks(result), plan_facts(scenario, result, money)
    for kind, entries in by_kind(scenario.interventions).items():
        remarks += map(say, kind.caveats(entries, facts))
    if any(
        parse_week(entry.start) + (entry.weeks or 0) > scenario.period.stop
        for entry in scenario.interventions
        if not (entry.paid_at_once and in_field(result))
    ):
        remarks.append(_("An intervention runs past the period's end, and is cut there."))
    if result["cases_averted"]["low"] < 0:
        remarks.append(
            _(
                "Cases averted can be negative: people spared for a while stay susceptible, and "
                "cases rebound when control ends."
            )
        )
    return remarks


def rule_remarks(result: ScenarioResult) -> list[str]:
    rule = rule_in(result)
    if not rule:
        return []
    remarks = [
        _(
            "Campaigns that the rule orders: {campaigns}. Each simulation decides with the cases "
            "it has seen so far, against Bortman's channel of its earlier years. The "
            "programme's cost is their average.",
            campaigns=band_text(rule["campaigns"], number),
        )
    ]
    if blind := rule["weeks_without_channel"]:
        text = _(
            "Weeks in which the rule cannot act, as a channel needs three earlier years: {count}.",
            count=blind,
        )
        remarks.append(text)
    return remarks


def _about_data(result: ScenarioResult) -> list[str]:
    remarks = []
    if 0 < (missing := len(missing_positions(result))) <= STALE_WEEKS:
        remarks.append(_("Weeks with no report, which were estimated: {count}.", count=missing))
    if result["climate"]["response"] == "rainfall":
        remarks.append(rainfall_warning())
    return remarks


def rainfall_warning() -> str:
    return _(
        "In the rainfall function La Niña raises cases and El Niño lowers them. The country's "
        "data show the opposite."
    )

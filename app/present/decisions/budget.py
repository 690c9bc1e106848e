"""The best plan for a budget, in words and rows."""

from collections.abc import Sequence

from app.i18n import UNKNOWN, _, percent, say
from app.present.decisions.entries import (
    entry_rows,
    hindsight_warning,
    plan_text,
)
from app.present.planning.amounts import Money, band_text, plan_facts
from app.present.planning.tables import TextRows, sheets, value_text
from app.present.planning.wording import data_warning, sentence
from data.weeks import first_day, this_week
from services.decisions.limits import parse_limits
from services.decisions.results import BestPlan, PlanTotals, UnitPrices
from services.planning.document import Scenario, parse_scenario
from services.planning.interventions import INTERVENTIONS, by_kind
from services.spreadsheets import Rows

_NOTICEABLE_SHARE = 0.02


def plan_of(answer: BestPlan) -> Scenario:
    return parse_scenario(answer["scenario"])


def recommendation(answer: BestPlan, money: Money) -> str:
    plan, result, budget = plan_of(answer), answer["result"], money(answer["budget"])
    if not answer["has_cases"]:
        return _("This place has no cases to avert in this period, so nothing is worth buying.")
    if not answer["budget"]:
        nothing = _("With no budget there is nothing to buy.")
        return f"{nothing} {sentence(plan, result, money)}"
    if not plan.interventions:
        return _(
            "Within these limits, {budget} buys nothing that averts cases. Raise the budget, or "
            "allow smaller campaigns or other tools.",
            budget=budget,
        )
    return " ".join(
        [
            _(
                "With {budget}, the best plan found is: {plan}.",
                budget=budget,
                plan=plan_text(plan, result, money),
            ),
            sentence(plan, result, money),
            _(
                "It pays for itself in {share} of the simulations.",
                share=percent(result["chance_of_saving"]),
            ),
        ]
    )


def warnings(answer: BestPlan, money: Money) -> list[str]:
    """What could change the decision."""
    plan, result = plan_of(answer), answer["result"]
    tools, facts = by_kind(plan.interventions).items(), plan_facts(plan, result, money)
    found = [data_warning(result)]
    if plan.interventions:
        found.append(_no_time_to_get_ready(answer))
        found += (say(text) for kind, own in tools for text in kind.amount_warnings(own, facts))
        found += [_cheaper_plan(answer, money), hindsight_warning(result)]
        left = answer["budget"] - answer["outlay"]
        if left > _NOTICEABLE_SHARE * answer["budget"]:
            text = _(
                "{left} are left over: within these limits, they buy nothing that averts more "
                "cases.",
                left=money(left),
            )
            found.append(text)
    found += (say(text) for kind, own in tools for text in kind.choice_warnings(own, facts))
    return [warning for warning in found if warning]


def method_note() -> str:
    return _(
        "The search chooses tools, amounts and dates to avert most cases (the median of the "
        "simulations) inside the period, so it undervalues effects that outlast it, such as those "
        "of vaccines and Wolbachia. A slightly better plan may exist."
    )


def plan_rows(answer: BestPlan, money: Money) -> TextRows:
    return entry_rows(plan_of(answer), money)


def in_plan_rows(answer: BestPlan, money: Money) -> TextRows:
    header = [_("Tool"), _("Spends"), _("Cases that it adds to those averted"), *_price_header()]
    return [
        header,
        *(
            [
                _(INTERVENTIONS[tool].title),
                money(part["outlay"]),
                band_text(part["cases_averted"]),
                *_prices(tool, part, money),
            ]
            for tool, part in answer["in_plan"].items()
        ),
    ]


def alone_rows(answer: BestPlan, money: Money) -> TextRows:
    """The mix, then what the same budget does with each tool alone, best first."""
    mix = next(point for point in answer["curve"] if point["budget"] == answer["budget"])
    ranked = sorted(answer["alone"].items(), key=lambda item: -item[1]["cases_averted"]["median"])
    return [
        [_("Tool"), *_outcome_header(), *_price_header()],
        [_("Best mix"), *_outcome(mix, money), "", ""],
        *(
            [_(INTERVENTIONS[tool].title), *_outcome(alone, money), *_prices(tool, alone, money)]
            for tool, alone in ranked
        ),
    ]


def curve_rows(answer: BestPlan, money: Money) -> TextRows:
    return [
        [_("Budget"), *_outcome_header(), _("Net saving")],
        *(
            [money(p["budget"]), *_outcome(p, money), money(p["net_saving"]["median"])]
            for p in answer["curve"]
            if p["budget"]
        ),
    ]


def limit_rows(answer: BestPlan, money: Money) -> TextRows:
    limits = parse_limits(answer["limits"])
    doses = limits.most_doses(answer["result"]["basis"]["population"])
    values = {**answer["limits"], "doses_a_week": doses}
    return [
        [_("Limit"), _("Value")],
        [_("Budget for the whole period"), money(answer["budget"])],
        [_("Tools available"), ", ".join(_(INTERVENTIONS[tool].title) for tool in limits.tools)],
        *(
            [_(about.label), value_text(about, values[name])]
            for name, about in limits.described_fields()
        ),
    ]


def price_note() -> str:
    return _(
        "A tool stops paying at the price at which it costs as much as the illness that it averts, "
        "in the median simulation."
    )


def answer_sheets(answer: BestPlan, money: Money) -> dict[str, Rows]:
    def named(label: str) -> str:
        return f"{label} ({money.currency})"

    tools = list(answer["alone"])
    curve: list[Sequence[object]] = [
        [named(_("Budget")), named(_("Spends")), named(_("Net saving"))]
        + [f"{_('Cases averted')}: {name}" for name in (_("Best mix"), *tool_names(tools))]
    ]
    for point in answer["curve"]:
        dollars = point["budget"], point["outlay"], point["net_saving"]["median"]
        plans = point, *(point["alone"][tool] for tool in tools)
        curve.append(
            [round(amount * money.rate, 2) for amount in dollars]
            + [round(plan["cases_averted"]["median"], 2) for plan in plans]
        )
    return {
        _("Plan"): plan_rows(answer, money),
        _("Each tool alone"): alone_rows(answer, money),
        _("Other budgets"): curve,
        _("Limits"): limit_rows(answer, money),
        **sheets(plan_of(answer), answer["result"], money),
    }


def tool_names(tools: Sequence[str]) -> list[str]:
    return [_(INTERVENTIONS[tool].title) for tool in tools]


def _no_time_to_get_ready(answer: BestPlan) -> str | None:
    plan = plan_of(answer)
    at_once = dict.fromkeys(e.kind for e in plan.interventions if e.start == plan.start)
    if not at_once or plan.period.start < this_week():
        return None
    return _(
        "The plan allows no time to buy, hire or install: it takes these to be at full strength "
        "from the period's first week, on {date}: {tools}. If that cannot be, set “Time to get "
        "ready” under “Limits” and search again.",
        date=first_day(plan.period.start),
        tools=tool_names(list(at_once)),
    )


def _cheaper_plan(answer: BestPlan, money: Money) -> str | None:
    """Where the budget's last part costs more than it saves."""
    result, spent = answer["result"], answer["outlay"]
    cheaper = [p for p in answer["curve"] if 0 < p["outlay"] < (1 - _NOTICEABLE_SHARE) * spent]
    best = max(cheaper, key=lambda point: point["net_saving"]["median"], default=None)
    if not best or best["net_saving"]["median"] <= max(result["net_saving"]["median"], 0):
        return None
    return _(
        "A plan of {cost} already averts {share} as many cases. The rest of the money costs more "
        "than the illness that it averts.",
        cost=money(best["outlay"]),
        share=percent(best["cases_averted"]["median"] / result["cases_averted"]["median"]),
    )


def _outcome_header() -> list[str]:
    return [_("Spends"), _("Cases averted"), _("Chance of paying for itself")]


def _outcome(plan: PlanTotals, money: Money) -> list[str]:
    if not (plan["outlay"] or plan["cases_averted"]["median"]):
        return [_("buys nothing useful"), UNKNOWN, UNKNOWN]
    cases, chance = band_text(plan["cases_averted"]), percent(plan["chance_of_saving"])
    return [money(plan["outlay"]), cases, chance]


def _price_header() -> list[str]:
    return [_("Price now"), _("Stops paying at")]


def _prices(tool: str, part: UnitPrices, money: Money) -> list[str]:
    if part["price"] is None:
        return [UNKNOWN, UNKNOWN]
    limit = part["break_even_price"]
    return [
        f"{money(part['price'])} {_(INTERVENTIONS[tool].priced_by)}",
        _("any price") if limit is None else money(limit),
    ]

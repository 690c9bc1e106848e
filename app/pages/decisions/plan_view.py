"""The answer to a budget."""

from dash import html
from dash.development.base_component import Component

from app.components.blocks import card
from app.components.charts import chart
from app.components.notices import notice
from app.i18n import _
from app.pages.decisions import form, state
from app.present.decisions import budget
from app.present.decisions.figures import budget_figure
from app.present.planning import value, views
from app.present.planning.amounts import Money
from app.present.planning.figures import result_figure
from app.web.addresses import Address
from services.decisions.results import BestPlan
from services.planning.simulation import with_other_answer
from services.planning.zoning import zones_address


def plan_view(answer: BestPlan, job_id: str, currency: str) -> list[Component]:
    plan = budget.plan_of(answer)
    result = with_other_answer(plan, answer["result"])
    money = Money.of(plan, currency)
    lead = html.P(budget.recommendation(answer, money), className="lead", role="status")
    points = [html.Li(text) for text in budget.warnings(answer, money)]
    warnings = [notice(html.Ul(points, className="caveats"), "warning")] if points else []
    if question := budget.people_question(answer):
        link = html.A(_("Enter their people"), href=zones_address(plan.places[0]))
        warnings.insert(0, notice([question, " ", link]))
    if not (answer["has_cases"] and answer["budget"]):
        return [card(None, lead, *warnings)]
    limit = _worth_spending(answer, money)
    curve = views.rows_table(budget.curve_rows(answer, money), _("Other budgets"))
    comparisons = [
        card(
            title := budget.curve_title(answer),
            chart("budget-chart", budget_figure(answer, money), title, 400),
            html.P(budget.method_note(answer), className="help"),
            html.Details([html.Summary(_("See the figures")), curve]),
        ),
        card(
            title := _("The same budget on one tool"),
            html.Div(
                views.rows_table(budget.alone_rows(answer, money), title), className="wrapped"
            ),
            html.P(budget.price_note(answer, money), className="help"),
        ),
    ]
    if not plan.interventions:
        return [card(None, lead, limit, *warnings), *comparisons]
    lifetime = result.get("lifetime") if plan.evidence == "field" else None
    further = (
        [
            views.figure_row(value.further_figures(lifetime, money)),
            html.P(value.daly_note(plan), className="help"),
        ]
        if lifetime
        else []
    )
    return [
        card(
            None,
            lead,
            views.headline_figures(result, money),
            limit,
            *warnings,
            _actions(answer, job_id, currency),
            html.P(views.both_answers(plan, result), className="evidence-line"),
            views.estimate_reminder(),
        ),
        *([card(value.span_title(lifetime), *further)] if lifetime else []),
        card(
            title := _("What to buy, and when"),
            html.Div(views.rows_table(budget.plan_rows(answer, money), title), className="prose"),
            chart("budget-plan", result_figure(plan, result), views.chart_description(), 440),
        ),
        *comparisons,
        *([_contributions(answer, money)] if len(answer["in_plan"]) > 1 else []),
        card(_("Cases and costs by year"), *views.yearly(result, money)),
        card(_("How to read this"), views.caveat_list(plan, result, money), id="caveats"),
    ]


def _contributions(answer: BestPlan, money: Money) -> Component:
    title = _("What each tool adds to the plan")
    note = _("Against the same plan without that tool. Tools overlap, so rows do not add up.")
    rows = views.rows_table(budget.in_plan_rows(answer, money), title)
    return card(title, html.Div(rows, className="wrapped"), html.P(note, className="help"))


def _worth_spending(answer: BestPlan, money: Money) -> Component | None:
    if not (text := budget.worth_spending(answer, money)):
        return None
    entries = answer["best_value"]["interventions"]
    if not entries or entries == answer["scenario"]["interventions"]:
        return html.P(text)
    other = answer["scenario"] | {"interventions": entries}
    return html.P([text, " ", form.planner_link(other, money.currency, _("See that plan"))])


def _actions(answer: BestPlan, job_id: str, currency: str) -> Component:
    files = {"informe.pdf": _("Report (PDF)"), "plan.xlsx": _("Excel workbook")}
    query = {"job": job_id, "currency": currency}
    links = [
        html.A(
            label, href=str(Address(f"{state.BUDGET}/{file}", query)), className="button-link plain"
        )
        for file, label in files.items()
    ]
    opener = form.planner_link(answer["scenario"], currency, className="button-link")
    return html.Div([opener, *links], className="toolbar")

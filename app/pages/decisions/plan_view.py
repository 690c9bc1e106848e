"""The answer to a budget."""

from dash import html
from dash.development.base_component import Component

from app.components.blocks import card, key_figure
from app.components.charts import chart
from app.components.notices import notice
from app.i18n import _
from app.pages.decisions import form, state
from app.present.decisions import budget
from app.present.decisions.figures import budget_figure
from app.present.planning import views
from app.present.planning.amounts import Money
from app.present.planning.figures import result_figure
from app.present.planning.wording import headline_figures
from app.web.addresses import Address
from services.decisions.results import BestPlan


def plan_view(answer: BestPlan, job_id: str, currency: str) -> list[Component]:
    plan, result = budget.plan_of(answer), answer["result"]
    money = Money.of(plan, currency)
    lead = html.P(budget.recommendation(answer, money), className="lead", role="status")
    points = [html.Li(text) for text in budget.warnings(answer, money)]
    warnings = [notice(html.Ul(points, className="caveats"), "warning")] if points else []
    if not (answer["has_cases"] and answer["budget"]):
        return [card(None, lead, *warnings)]
    description = _("Cases averted against budget, for the best mix and each tool alone.")
    curve = views.rows_table(budget.curve_rows(answer, money), _("Other budgets"))
    comparisons = [
        card(
            _("Cases averted against budget"),
            chart("budget-chart", budget_figure(answer, money), description, 400),
            html.P(budget.method_note(), className="help"),
            html.Details([html.Summary(_("See the figures")), curve]),
        ),
        card(
            title := _("The same budget on one tool"),
            views.rows_table(budget.alone_rows(answer, money), title),
            html.P(budget.price_note(), className="help"),
        ),
    ]
    if not plan.interventions:
        return [card(None, lead, *warnings), *comparisons]
    figures = [key_figure(*figure) for figure in headline_figures(result, money)]
    return [
        card(
            None,
            lead,
            html.Div(figures, className="key-figures headline-figures"),
            *warnings,
            _actions(answer, job_id, currency),
            views.estimate_reminder(),
        ),
        card(
            title := _("What to buy, and when"),
            html.Div(views.rows_table(budget.plan_rows(answer, money), title), className="prose"),
            chart("budget-plan", result_figure(plan, result), views.chart_description(), 440),
        ),
        *comparisons,
        card(
            title := _("What each tool adds to the plan"),
            views.rows_table(budget.in_plan_rows(answer, money), title),
            html.P(
                _("Against the same plan without that tool. Tools overlap, so rows do not add up."),
                className="help",
            ),
        ),
        card(_("Cases and costs by year"), *views.yearly(result, money)),
        card(_("How to read this"), views.caveat_list(plan, result, money), id="caveats"),
    ]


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

"""What it takes to cut cases by a given share, with each lasting tool."""

from dash import Output, callback, html
from dash.development.base_component import Component

from app.components.blocks import card, key_figure, labelled
from app.components.charts import chart
from app.components.job_progress import followed_job, job_ended, job_progress
from app.components.notices import notice
from app.i18n import USER_ERRORS, _, percent
from app.pages.decisions import form, state
from app.pages.decisions.long_answers import PageQuestion
from app.present.decisions.figures import target_figure
from app.present.decisions.targets import campaigns_note, target_remarks, target_sentence
from app.present.planning import value, views
from app.present.planning.amounts import Money
from app.present.planning.evidence import side_by_side
from app.present.planning.links import currency_in
from app.present.planning.wording import data_warning
from app.web.addresses import Address
from services.decisions.long_questions import long_targets
from services.decisions.results import TargetPlan
from services.decisions.targets import TARGET_TOOLS, checked_cut, targets_seconds
from services.planning.document import parse_scenario
from services.planning.interventions import INTERVENTIONS
from services.planning.result import in_field

_ANSWER, _JOB = "target-answer", "target"


def layout(address: Address) -> Component:
    fields = form.Form(address, live=True)
    controls = [
        fields.number(
            "cut", state.CUT, state.USUAL_CUT[fields.scenario.evidence], size="sm", placeholder=""
        ),
        fields.rest_of_plan(),
        *fields.costs(TARGET_TOOLS),
    ]
    return fields.page(controls, job_progress(_JOB), form.answer_box(_ANSWER))


@callback(
    Output(_ANSWER, "children"),
    *form.fields(state.TARGET),
    job_ended(_JOB),
    followed_job(_JOB),
    running=form.while_working(_ANSWER),
)
def _show(
    values: list[object], opened: form.Opened, _ended: str | None, job_id: str | None
) -> Component | list[Component | None] | None:
    address = form.current_address(values, opened)
    try:
        scenario = state.scenario_in(address, TARGET_TOOLS)
        with state.blamed_on(_(state.CUT.label)):
            cut = checked_cut(state.cut_in(address, scenario.evidence))
        alone = not address.query.get("keep")
        asked = {"scenario": scenario.to_json(), "cut": cut, "alone": alone}
        question = PageQuestion(long_targets, asked, targets_seconds(scenario, alone=alone))
        targets = question.answer_or_follow(_JOB, job_id)
    except USER_ERRORS as error:
        return form.problem(error)
    form.accept(address, scenario)
    if targets is None:
        return None
    money, first = Money.of(scenario, currency_in(address)), targets[0]
    warning = data_warning(first["result"])
    description = _("The cut in cases that each tool achieves, against its cost.")
    caveats = views.caveat_list(parse_scenario(first["scenario"]), first["result"], money)
    return [
        notice(warning, "warning") if warning else None,
        html.Div([_card(target, money) for target in targets], className="columns"),
        notice(campaigns_note()),
        card(
            _("Cut in cases against cost"),
            chart("target-chart", target_figure(targets, money), description, 320),
            views.estimate_reminder(),
        ),
        card(_("How to read this"), caveats, id="caveats"),
    ]


def _card(target: TargetPlan, money: Money) -> Component:
    result, kind = target["result"], INTERVENTIONS[target["tool"]]
    title = _(kind.title)
    figures = [key_figure(_("Programme cost"), money(result["scenario"]["programme_cost"]))]
    if in_field(result):
        figures.append(key_figure(*value.leading_figures(result["lifetime"], money)[-1]))
    else:
        figures.append(
            key_figure(_("Chance of paying for itself"), percent(result["chance_of_saving"]))
        )
    heading = html.Div([html.H2(title), views.grade_badge(kind.backing)], className="block-title")
    named = labelled(f"{_('Open in the planner')}: {title}")
    link = form.planner_link(target["scenario"], money.currency, **named)
    return card(
        None,
        html.Div([heading, link], className="toolbar spread"),
        html.P(
            target_sentence(target, money),
            className="lead" if target["reachable"] else "lead unmet",
        ),
        html.Div(figures, className="key-figures"),
        html.P(" ".join(target_remarks(target, money)), className="help"),
        html.P(side_by_side(parse_scenario(target["scenario"]), result), className="help"),
    )

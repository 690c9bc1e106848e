"""When to spray: by date, and by rule."""

from dash import Output, callback, html
from dash.development.base_component import Component

from app.components.blocks import card, table
from app.components.charts import chart
from app.components.notices import notice
from app.i18n import USER_ERRORS, _
from app.pages.decisions import form, state
from app.present.decisions import timing as words
from app.present.decisions.entries import hindsight_warning
from app.present.decisions.figures import timing_figure
from app.present.planning import views
from app.present.planning.amounts import Money
from app.present.planning.links import currency_in
from app.present.planning.wording import data_warning
from app.web.addresses import Address
from services.decisions.results import SimulatedPlan, TimingCurve
from services.decisions.timing import RULES, USUAL_TOOL, timed_entries, timing
from services.planning.document import Scenario, parse_scenario
from services.planning.interventions import TOOLS

_TOOL, _ON_ALARM = TOOLS[USUAL_TOOL], RULES[USUAL_TOOL]
# How long and how much, then the rest of its technique.
_SPRAYING = tuple(dict.fromkeys(["weeks", _TOOL.size_field, *_TOOL.technique_fields()]))
_CAMPAIGN = tuple(f"{USUAL_TOOL}.{name}" for name in _SPRAYING)
_PRICES = state.price_keys([USUAL_TOOL])
_RULE = tuple(
    f"{_ON_ALARM.kind_name()}.{name}"
    for name in _ON_ALARM.model_fields
    if name not in _TOOL.model_fields
)
_ANSWER = "timing-answer"


def layout(address: Address) -> Component:
    fields = form.Form(address, live=True)
    controls = [
        html.H2(_("The campaign")),
        fields.numbers([*_CAMPAIGN, *_PRICES], _spraying_first(fields.scenario)),
        fields.rest_of_plan(),
        fields.folded(_("The alarm"), _RULE),
    ]
    return fields.page(controls, form.answer_box(_ANSWER))


def timing_in(address: Address) -> TimingCurve:
    """The page has one set of boxes, so the rule sprays as the dated campaign does."""
    scenario = _spraying_first(state.base_scenario(address))
    scenario = state.with_values(scenario, address, (*_CAMPAIGN, *_PRICES, *_RULE))
    campaign, rule, *rest = scenario.interventions
    alike = rule.to_json() | {name: getattr(campaign, name) for name in _SPRAYING}
    scenario = scenario.changed(
        interventions=[campaign.to_json(), alike, *(e.to_json() for e in rest)]
    )
    return timing(scenario, alone=not address.query.get("keep"))


def _spraying_first(scenario: Scenario) -> Scenario:
    others = [e.to_json() for e in scenario.interventions if type(e) not in (_TOOL, _ON_ALARM)]
    return scenario.changed(interventions=[*timed_entries(scenario), *others])


@callback(
    Output(_ANSWER, "children"), *form.fields(state.TIMING), running=form.while_working(_ANSWER)
)
def _show(values: list[object], opened: form.Opened) -> Component | list[Component]:
    address = form.current_address(values, opened)
    try:
        found = timing_in(address)
    except USER_ERRORS as error:
        return form.problem(error)
    form.accept(address, state.scenario_in(address, _PRICES))
    return _view(found, parse_scenario(found["best"]["scenario"]), address)


def _view(found: TimingCurve, best: Scenario, address: Address) -> list[Component]:
    currency, result = currency_in(address), found["best"]["result"]
    money = Money.of(best, currency)
    warnings = filter(None, [data_warning(result), hindsight_warning(result)])
    description = _("Cases averted for each start week of the campaign.")
    sheet = Address(f"{state.TIMING}.xlsx", address.query)
    actions = [
        form.planner_link(best.to_json(), currency, className="button-link"),
        html.A(_("Excel workbook"), href=str(sheet), className="button-link plain"),
    ]
    head, *rows = words.rule_rows(found, money)
    compared: list[SimulatedPlan] = [found["best"], *found["rule"]]
    plans = zip(rows, compared, strict=False)  # a blind rule has no rows
    linked = [
        [form.planner_link(plan["scenario"], currency, row[0]), *row[1:]] for row, plan in plans
    ]
    return [
        card(
            None,
            html.P(words.timing_sentence(found, money), className="lead"),
            *(notice(warning, "warning") for warning in warnings),
            chart("timing-chart", timing_figure(found), description, 380),
            html.P(words.horizon_note(), className="help"),
            html.Div(actions, className="toolbar"),
        ),
        card(
            title := _("A rule in place of a date"),
            html.P(words.rule_sentence(found)),
            table(head, linked, title),
            views.estimate_reminder(),
        ),
        card(_("How to read this"), views.caveat_list(best, result, money), id="caveats"),
    ]

from flask import Blueprint, Response, request

from app.components.downloads import file_response
from app.i18n import _
from app.pages.decisions import state
from app.pages.decisions.timing import timing_in
from app.present.decisions.briefs import plan_brief
from app.present.decisions.budget import answer_sheets, plan_of
from app.present.decisions.timing import rule_rows, timing_sheet
from app.present.planning.amounts import Money
from app.present.planning.links import currency_in, site_url
from app.present.planning.wording import scenario_title
from app.web.addresses import Address
from services.decisions.searches import finished_search
from services.planning.document import parse_scenario
from services.spreadsheets import Rows, workbook

routes = Blueprint("decisions", __name__)


@routes.get(f"{state.BUDGET}/<any(informe.pdf,plan.xlsx):file>")
def plan_file(file: str) -> Response:
    answer, currency = (
        finished_search(request.args.get("job", "")),
        currency_in(Address.requested()),
    )
    plan = plan_of(answer)
    title = f"{_('Plan')} {scenario_title(plan)}"
    if file == "informe.pdf":
        return file_response(title, "pdf", plan_brief(answer, currency, site_url()))
    return file_response(title, "xlsx", workbook(answer_sheets(answer, Money.of(plan, currency))))


@routes.get(f"{state.TIMING}.xlsx")
def timing_file() -> Response:
    found = timing_in(Address.requested())
    best = parse_scenario(found["best"]["scenario"])
    rules = rule_rows(found, Money.of(best, currency_in(Address.requested())))
    sheets: dict[str, Rows] = {
        _("By start week"): timing_sheet(found),
        _("A rule in place of a date"): rules,
    }
    return file_response(f"{_('Fumigation')} {scenario_title(best)}", "xlsx", workbook(sheets))

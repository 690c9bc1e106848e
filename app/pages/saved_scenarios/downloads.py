from flask import Blueprint, Response, request

from app.components.downloads import file_response
from app.i18n import _
from app.pages.saved_scenarios.layout import PATH
from app.present.decisions.briefs import comparison_brief
from app.present.planning.links import currency_in, site_url
from app.web.addresses import Address
from data.messages import InputError
from services.planning.saved import find_compared

routes = Blueprint("scenarios", __name__)


@routes.get(f"{PATH}/informe.pdf")
def brief() -> Response:
    compared = find_compared(request.args.get("s", "").split(","))
    if not compared:
        raise InputError("Choose the scenarios to compare.", field="s")
    currency = currency_in(Address.requested())
    content = comparison_brief(compared, currency, site_url())
    return file_response(_("Comparison of scenarios"), "pdf", content)

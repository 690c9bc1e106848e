from flask import Blueprint, Response

from app.components.downloads import file_response
from app.present.decisions.briefs import saved_brief
from app.present.planning.files import FORMATS, scenario_file
from app.present.planning.links import SHARED_PREFIX, currency_in, site_url
from app.present.planning.wording import scenario_title
from app.web.addresses import Address
from services.planning.saved import find_scenario

routes = Blueprint("shared", __name__)


@routes.get(f"{SHARED_PREFIX}<scenario_id>/escenario.<any({','.join(FORMATS)}):extension>")
def download(scenario_id: str, extension: str) -> Response:
    saved, currency = find_scenario(scenario_id), currency_in(Address.requested())
    content = scenario_file(extension, saved.scenario, saved.result, currency)
    return file_response(scenario_title(saved.scenario), extension, content)


@routes.get(f"{SHARED_PREFIX}<scenario_id>/informe.pdf")
def brief(scenario_id: str) -> Response:
    saved, currency = find_scenario(scenario_id), currency_in(Address.requested())
    content = saved_brief(saved, currency, site_url())
    return file_response(scenario_title(saved.scenario), "pdf", content)

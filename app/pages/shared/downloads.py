from io import BytesIO

from flask import Blueprint, Response, request, send_file

from app.components.downloads import file_name
from app.pages import Address
from app.results.files import FORMATS, scenario_file
from app.results.links import SHARED_PREFIX, currency_in
from app.results.wording import scenario_title
from services.scenarios import find_scenario

routes = Blueprint("shared", __name__)


@routes.get(f"{SHARED_PREFIX}<scenario_id>/escenario.<any({','.join(FORMATS)}):extension>")
def download(scenario_id: str, extension: str) -> Response:
    saved, currency = find_scenario(scenario_id), currency_in(Address(request.path, request.args))
    content = scenario_file(extension, saved.scenario, saved.result, currency)
    name = file_name(scenario_title(saved.scenario), extension)
    return send_file(BytesIO(content), as_attachment=True, download_name=name)

from io import BytesIO

from flask import Blueprint, Response, request, send_file

from app.components.downloads import file_name
from app.pages.situation.view import BULLETIN_PATH, WORKBOOK_PATH, View
from app.situation.bulletin import bulletin, bulletin_title
from app.situation.tables import situation_workbook

routes = Blueprint("situation", __name__)


@routes.get(BULLETIN_PATH)
def bulletin_file() -> Response:
    view = View.read(request.args)
    return _attachment(view, bulletin(view.report, view.measure), "pdf")


@routes.get(WORKBOOK_PATH)
def workbook_file() -> Response:
    view = View.read(request.args)
    return _attachment(view, situation_workbook(view.report), "xlsx")


def _attachment(view: View, content: bytes, extension: str) -> Response:
    name = file_name(bulletin_title(view.report), extension)
    return send_file(BytesIO(content), as_attachment=True, download_name=name)

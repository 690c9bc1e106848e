from flask import Blueprint, Response, request

from app.components.downloads import file_response
from app.pages.situation.view import BULLETIN_PATH, WORKBOOK_PATH, SituationView
from app.present.situation.bulletin import bulletin, bulletin_title
from app.present.situation.tables import situation_workbook

routes = Blueprint("situation", __name__)


@routes.get(BULLETIN_PATH)
def bulletin_file() -> Response:
    view = SituationView.read(request.args)
    return file_response(bulletin_title(view.report), "pdf", bulletin(view.report, view.measure))


@routes.get(WORKBOOK_PATH)
def workbook_file() -> Response:
    report = SituationView.read(request.args).report
    return file_response(bulletin_title(report), "xlsx", situation_workbook(report))

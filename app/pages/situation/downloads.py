from flask import Blueprint, Response, request

from app.components.downloads import file_response
from app.pages.situation.view import (
    BULLETIN_PATH,
    OUTBREAK_PATH,
    WORD_PATH,
    WORKBOOK_PATH,
    SituationView,
)
from app.present.situation.bulletin import bulletin, bulletin_title
from app.present.situation.outbreak_report import STAGES, outbreak_report, outbreak_title
from app.present.situation.tables import situation_workbook
from data.weeks import parse_week
from services.situation.status import outbreak_weeks
from services.workload import expect

routes = Blueprint("situation", __name__)
_SECONDS = 3


@routes.get(BULLETIN_PATH)
def bulletin_file() -> Response:
    view = _asked()
    return file_response(bulletin_title(view.report), "pdf", bulletin(view.report, view.measure))


@routes.get(WORD_PATH)
def word_file() -> Response:
    view = _asked()
    content = bulletin(view.report, view.measure, "docx")
    return file_response(bulletin_title(view.report), "docx", content)


@routes.get(OUTBREAK_PATH)
def outbreak_file() -> Response:
    """In Word alone, as it is not complete until the officer adds the actions taken."""
    report, first = _asked().report, request.args.get("from")
    weeks = outbreak_weeks(report.question, parse_week(first, "from") if first else None)
    stage = next((each for each in STAGES if each == request.args.get("stage")), None)
    content = outbreak_report(report, weeks, stage, "docx")
    return file_response(outbreak_title(report), "docx", content)


@routes.get(WORKBOOK_PATH)
def workbook_file() -> Response:
    report = _asked().report
    return file_response(bulletin_title(report), "xlsx", situation_workbook(report))


def _asked() -> SituationView:
    expect(_SECONDS)
    return SituationView.read(request.args)

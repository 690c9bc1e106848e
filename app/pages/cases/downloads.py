from flask import Blueprint, Response

from app.components.downloads import file_response
from app.i18n import _
from app.pages.cases.view import WORKBOOK_PATH, CasesView
from app.present.profile.wording import span_title
from app.present.profile.workbook import span_workbook
from app.web.addresses import Address

routes = Blueprint("cases", __name__)


@routes.get(WORKBOOK_PATH)
def workbook_file() -> Response:
    report = CasesView.read(Address.requested()).report
    return file_response(f"{_('Cases')} {span_title(report.span)}", "xlsx", span_workbook(report))

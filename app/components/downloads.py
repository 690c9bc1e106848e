"""Handing the user a file, from a callback or a route."""

from base64 import b64encode
from collections.abc import Mapping
from io import BytesIO

from dash import set_props
from flask import Response, send_file

from app.i18n import language
from app.web.file_names import file_name
from services.spreadsheets import Rows, excel_csv, workbook

DOWNLOAD = "download"


def file_response(title: str, extension: str, content: bytes) -> Response:
    name = file_name(title, extension)
    return send_file(BytesIO(content), as_attachment=True, download_name=name)


def offer_file(title: str, extension: str, content: bytes) -> None:
    file = {"filename": file_name(title, extension), "content": b64encode(content).decode()}
    set_props(DOWNLOAD, {"data": {**file, "base64": True}})


def offer_csv(title: str, rows: Rows) -> None:
    offer_file(title, "csv", excel_csv(rows, decimal_comma=language() == "es"))


def offer_workbook(title: str, sheets: Mapping[str, Rows]) -> None:
    offer_file(title, "xlsx", workbook(sheets))

"""Where the page's script sends files. `dcc.Upload` would hold them in memory several times."""

from flask import Blueprint, Response

from app.i18n import say
from app.web.requests import current_actor
from app.web.responses import json_response
from app.web.uploads import received_files
from data.messages import ForbiddenError, InputError
from services.imports.drafts import save_draft
from services.imports.importing import read_uploads
from services.imports.inbox import hand_to_worker

UPLOAD_PATH = "/datos/archivos"
routes = Blueprint("data", __name__)


@routes.post(UPLOAD_PATH)
def _receive() -> Response:
    actor = current_actor()
    try:
        with received_files() as uploads:
            if job_id := hand_to_worker(actor, uploads):
                return json_response({"job": job_id})
            return json_response({"draft": save_draft(actor, read_uploads(uploads))})
    except ForbiddenError:
        raise
    except InputError as error:  # a result for the page to show, not a fault for the console
        return json_response({"problem": say(error)})

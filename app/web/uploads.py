"""The files of a request, sent as multipart or as its whole body."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

from flask import request
from werkzeug.exceptions import RequestEntityTooLarge
from werkzeug.http import parse_options_header

from app.web.requests import current_actor
from data.messages import InputError
from data.readers.files import MEGABYTE, MOST_FILES, Upload, check_size, largest_upload, plain_name
from services.turns import standing_aside


@contextmanager
def received_files() -> Iterator[list[Upload]]:
    """They are held in temporary files that have no name, so a crash leaves nothing behind."""
    current_actor().require("editor")
    request.max_content_length = largest_upload() + MEGABYTE  # room for multipart's own lines
    request.max_form_parts = 2 * MOST_FILES
    check_size((request.content_length or 0) - MEGABYTE)
    try:
        # Another process reads all but the lightest.
        with standing_aside(), tempfile.SpooledTemporaryFile(MEGABYTE) as body:
            if request.mimetype == "multipart/form-data":
                sent = [file for _field, file in request.files.items(multi=True)]
                yield [Upload(plain_name(f.filename or "") or "—", f.stream) for f in sent]
            else:
                shutil.copyfileobj(request.stream, body)
                body.seek(0)
                _kind, about = parse_options_header(request.headers.get("Content-Disposition"))
                name = request.args.get("filename") or about.get("filename") or "—"
                yield [Upload(plain_name(name), body)]
    except RequestEntityTooLarge:
        check_size(largest_upload() + 1)
    except OSError as error:
        raise InputError(
            "The server could not hold the file: {cause}.", field="file", cause=error.strerror
        ) from error

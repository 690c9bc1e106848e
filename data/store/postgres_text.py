"""Text in a Postgres database that lacks most of Unicode, such as one in LATIN1 or WIN1252."""

import json
import re
from contextlib import suppress
from functools import cache

from data.messages import InputError

_BEYOND_ASCII = re.compile(r"[^\0-\x7f]")


def fit_json(text: str, encoding: str | None) -> str:
    """The same JSON, with escapes for what the encoding lacks. None lacks nothing."""
    return _BEYOND_ASCII.sub(lambda found: _fit(found[0], encoding), text) if encoding else text


def cannot_hold(encoding: str) -> InputError:
    return InputError(
        "The database's encoding, {encoding}, lacks a character of this text. Use plain letters, "
        "or move to a database in UTF-8: make it with “createdb --encoding=UTF8 --locale=C "
        "--template=template0 NAME”, run zancudo backup, change DATABASE_URL, and run zancudo "
        "restore.",
        encoding=encoding,
    )


@cache
def _fit(character: str, encoding: str) -> str:
    with suppress(UnicodeEncodeError, LookupError):
        character.encode(encoding.replace("WIN", "cp"))
        return character
    return json.dumps(character)[1:-1]

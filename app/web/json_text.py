"""JSON as commands and routes write it."""

import numpy as np
import orjson

from app.i18n import say
from data.messages import Message


def to_json(document: object, *, indent: bool = False) -> bytes:
    """NaN becomes null, arrays become lists, and messages are translated."""
    options = orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_NON_STR_KEYS
    return orjson.dumps(document, _plain, options | (orjson.OPT_INDENT_2 if indent else 0))


def _plain(value: object) -> object:
    if isinstance(value, Message):
        return say(value)
    if isinstance(value, np.ndarray):  # orjson takes contiguous arrays only
        return value.tolist()
    if hasattr(value, "to_plotly_json"):  # a Dash component
        return value.to_plotly_json()
    raise TypeError(type(value))

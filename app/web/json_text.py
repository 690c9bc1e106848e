"""JSON as commands and routes write it."""

from typing import Any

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
    if hasattr(value, "to_plotly_json"):
        return _component(value)
    raise TypeError(type(value))


def _component(component: Any) -> object:
    """As Dash's `to_plotly_json`, which would take a twentieth of a slider's move."""
    names, wildcards = component._prop_names, tuple(component._valid_wildcard_attributes)
    props = {k: v for k, v in vars(component).items() if k in names or k.startswith(wildcards)}
    return {"props": props, "type": component._type, "namespace": component._namespace}

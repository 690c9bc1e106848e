"""People's text, made fit for any format."""

import re

_UNPRINTABLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_LINE_END = re.compile("\r\n?|[\x0b\x0c\x85]")


def printable(text: str) -> str:
    """Without control characters, most of which XML cannot hold."""
    return _UNPRINTABLE.sub("", _LINE_END.sub("\n", text))

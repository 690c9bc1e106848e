"""Tables, links and values in Markdown."""

import json
import re
from collections.abc import Iterable, Sequence


def table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A column that is empty in every row is left out, and so is a table with no rows."""
    columns = [column for column in zip(head, *rows, strict=True) if any(column[1:])]
    if not columns:
        return ""
    first, *others = zip(*columns, strict=True)
    lines = [first, ["---"] * len(first), *others]
    return "\n".join("|" + "|".join(map(_cell, line)) + "|" for line in lines)


def anchor(heading: str) -> str:
    return "#" + re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def literal(value: object) -> str:
    return f"`{json.dumps(value, ensure_ascii=False)}`"


def either(options: Iterable[str]) -> str:
    """As in: a, b or c."""
    *others, last = options
    return f"{', '.join(others)} or {last}" if others else last


def _cell(text: str) -> str:
    words = text.replace("|", r"\|").split()
    return f" {' '.join(words)} " if words else " "

"""The breakdowns that imports count. Declare one at the end of this file."""

from collections.abc import Callable, Sequence
from typing import Any

from data.breakdowns.declaration import Breakdown, CaseLabel, ListColumn

BREAKDOWNS: dict[str, Breakdown[Any]] = {}


def declare(
    name: str, columns: Sequence[ListColumn], label: Callable[..., CaseLabel | None]
) -> Breakdown[CaseLabel]:
    if name in BREAKDOWNS:
        raise ValueError(f"The breakdown {name} is already declared.")
    BREAKDOWNS[name] = Breakdown(name, columns, label)
    return BREAKDOWNS[name]

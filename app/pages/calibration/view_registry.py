"""Which page offers each kind of run, and the view that shows it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from dash.development.base_component import Component

from services.calibration.run_records import RunOfKind, SavedRun
from services.spreadsheets import Rows


@dataclass(frozen=True)
class RunView:
    """How one kind of run is explained, shown and exported."""

    introduction: str
    """English."""
    draw: Callable[[SavedRun], list[Component]]
    sheets: Callable[[SavedRun], Mapping[str, Rows]]

    @classmethod
    def of(
        cls,
        kind: type[RunOfKind],
        introduction: str,
        draw: Callable[[RunOfKind], list[Component]],
        sheets: Callable[[RunOfKind], Mapping[str, Rows]],
    ) -> "RunView":
        """From functions that take that kind only."""
        return cls(
            introduction, lambda run: draw(run.of_kind(kind)), lambda run: sheets(run.of_kind(kind))
        )


VIEWS_BY_PATH: dict[str, Mapping[str, RunView]] = {}
"""By path, the kinds of run that each page offers. The first is its default."""


def path_of(kind: str) -> str:
    return next(path for path, views in VIEWS_BY_PATH.items() if kind in views)

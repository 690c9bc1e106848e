"""A week typed or corrected by hand."""

import numpy as np

from data.case_counts import CaseRow, Measure
from data.case_grid import Counts
from data.messages import InputError
from data.places import COUNTRY, parse_places
from data.readers.counts import MOST_CASES_A_WEEK
from data.snapshot import current_snapshot
from data.store import open_store
from data.weeks import this_week, week_label
from services.actors import Actor
from services.imports.history import MANUAL, record_import
from services.imports.reports import ImportSummary
from services.imports.stored_cases import is_far_beyond


def stored_week(place: str, week: int) -> tuple[int | None, ...]:
    """Cases, severe cases and deaths."""
    series = current_snapshot().grid.series(parse_places(place), range(week, week + 1))
    return dict(series.by_week())[week]


def far_beyond_history(place: str, week: int) -> list[tuple[Measure, int, int]]:
    """The week's counts that look mistyped: each measure, count, and highest of any other week."""
    series, found = current_snapshot().grid.series(parse_places(place)), []
    is_other = np.array(series.weeks) != week
    histories: dict[Measure, Counts] = {
        "total": series.cases,
        "severe": series.severe,
        "deaths": series.deaths,
    }
    for (measure, history), count in zip(histories.items(), stored_week(place, week), strict=True):
        others = history[is_other & ~np.isnan(history)]
        if count and others.size and is_far_beyond(count, others.max()):
            found.append((measure, count, int(others.max())))
    return found


def enter_week(
    actor: Actor,
    place: str,
    week: int,
    cases: float | None,
    severe: float | None = None,
    deaths: float | None = None,
) -> int:
    """`cases` includes the severe ones. A figure that is None stays as it was."""
    code, *others = parse_places(place)
    if code == COUNTRY or others:
        raise InputError("Choose one municipality or one department.")
    code = "11001" if code == "11" else code
    if week > this_week():
        raise InputError("That week is in the future.")
    if cases is None:
        raise InputError("Type the number of cases; 0 if there were none.")
    typed: dict[Measure, float | None] = {"total": cases, "severe": severe, "deaths": deaths}
    given = {measure: count for measure, count in typed.items() if count is not None}
    if not all(0 <= count <= MOST_CASES_A_WEEK and count % 1 == 0 for count in given.values()):
        raise InputError("Counts are whole numbers from 0 to {most}.", most=MOST_CASES_A_WEEK)
    severe_after = stored_week(code, week)[1] if severe is None else severe
    if (severe_after or 0) > cases:
        raise InputError(
            "Cases include the severe ones, so they cannot be fewer than {severe}.",
            severe=int(severe_after or 0),
        )
    summary: ImportSummary = {
        "kind": "cases",
        "territory": [code],
        "from": week_label(week),
        "to": week_label(week),
        "events": list(given),
        "cases": int(cases),
        "severe": None if severe is None else int(severe),
        "deaths": None if deaths is None else int(deaths),
    }
    rows = [CaseRow(code, m, week, np.array([count], dtype=float)) for m, count in given.items()]
    with open_store().writing() as connection:
        return record_import(connection, actor, MANUAL, summary, rows)

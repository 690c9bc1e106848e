"""What a span's data lack, said once."""

from collections import defaultdict
from collections.abc import Sequence

from data.messages import N_, Message
from services.profile.groups import Dimension
from services.profile.report import SpanReport
from services.profile.tables import profile

_COLUMNS: dict[Dimension, str] = {
    "age": N_("age"),
    "sex": N_("sex"),
    "class": N_("warning signs"),
    "confirmation": N_("confirmation"),
    "admission": N_("admission"),
    "pregnancy": N_("pregnancy"),
    "area": N_("urban or rural area"),
    "regime": N_("regime"),
    "insurer": N_("insurer"),
    "provider": N_("provider"),
    "notifier": N_("place of notification"),
    "comuna": N_("comuna"),
    "barrio": N_("barrio"),
}

OF_ANY_PLACE = tuple(by for by in _COLUMNS if by not in ("notifier", "comuna", "barrio"))


def gap_notes(report: SpanReport, dimensions: Sequence[Dimension] = OF_ANY_PLACE) -> list[Message]:
    span, notes = report.span, []
    if not span.has_cases:
        return [Message("There are no counts of cases for these weeks.")]
    if span.missing_weeks:
        notes.append(Message("Weeks with no data, left out: {count}.", count=span.missing_weeks))
    lacking: dict[int, list[Message]] = defaultdict(list)
    unreadable = []
    in_severe = {by: _told_by_severe_alone(report, by) for by in dimensions if by in _COLUMNS}
    for by, severe in in_severe.items():
        if (found := report.by(by)).blank > max(found.known, span.cases / 2) and (
            not found.cases_of("no_warning", "warning") if by == "class" else not found.rows
        ):
            unreadable.append(Message(_COLUMNS[by]))
        elif cases := max(span.cases - severe, 0) if severe else _cases_without(report, by):
            lacking[cases].append(Message(_COLUMNS[by]))
    for cases, columns in sorted(lacking.items(), reverse=True):
        text = N_("The data do not tell: {columns}.")
        if cases < span.cases:
            text = N_("For {count} of the {total} cases, the data do not tell: {columns}.")
        notes.append(Message(text, columns=columns, count=cases, total=span.cases))
    if unreadable:
        text = N_("These columns are empty, or have values that cannot be read: {columns}.")
        notes.append(Message(text, columns=unreadable))
    if any(in_severe.values()):
        text = N_("Only the severe cases came in a list. Load that of dengue (event 210) too.")
        notes.append(Message(text))
    elif lacking and report.old_imports:
        text = N_(
            "Imports made with an earlier version kept no detail ({ids}). Load their lists of "
            "cases again to see it."
        )
        notes.append(Message(text, ids=list(map(str, report.old_imports[-5:]))))
    elif span.cases in lacking and len(lacking[span.cases]) == len(dimensions):
        notes.append(Message("That detail comes from a list with a row for each case."))
    return notes


def _cases_without(report: SpanReport, by: Dimension) -> int:
    found = report.by(by)
    if by == "class" and not found.cases_of("no_warning", "warning"):
        return report.span.cases if found.cases_of("severe") < report.span.cases else 0
    return found.no_detail + found.cases_of("not_severe") if found.rows else report.span.cases


def _told_by_severe_alone(report: SpanReport, by: Dimension) -> int:
    """The severe cases with this column, where their list lies over totals with no detail."""
    if by == "class" or (found := report.by(by)).rows or found.blank:
        return 0
    severe = profile(report.span, by, "severe")
    return severe.known + severe.blank if severe.rows else 0

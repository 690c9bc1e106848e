"""A profile as a table: of text for people, or of numbers for Excel."""

from app.i18n import _, number
from app.present.profile.wording import DIMENSION_NAMES, group_name
from data.case_grid import Counts
from services.profile.groups import CLASSES, CaseGroup
from services.profile.tables import Profile, class_weeks
from services.spreadsheets import Rows
from services.surveillance.span import CaseSpan


def profile_table(found: Profile) -> list[list[str]]:
    return [_head(found)] + [
        [name, number(cases), *(number(figure, 1) for figure in figures)]
        for name, cases, figures in _rows(found)
    ]


def profile_sheet(found: Profile) -> Rows:
    return [_head(found), *([name, cases, *figures] for name, cases, figures in _rows(found))]


def _head(found: Profile) -> list[str]:
    return [_(DIMENSION_NAMES[found.by]), _("Cases"), "%", *[_("Per 100,000")] * found.has_rates]


def _rows(found: Profile) -> list[tuple[str, int, list[float | None]]]:
    """Shares are of all the cases, so with the unknown ones they add up."""
    rows = [(group_name(found.by, row.group), row.cases, row.incidence) for row in found.rows]
    rows += [(group_name(found.by, None), found.unknown, None)] * bool(found.unknown)
    total, has_rates = found.known + found.unknown, found.has_rates
    return [(name, n, [100 * n / total, *[rate] * has_rates]) for name, n, rate in rows]


def weekly_classes(span: CaseSpan) -> list[tuple[str | None, str, Counts]]:
    """Each class that has a case, or None for the rest, with its name and its weekly cases."""
    *classes, no_detail, blank = class_weeks(span) + 0 * span.series.cases
    parts: list[tuple[str | None, str, Counts]] = [
        (label, group_name("class", CaseGroup(label)), cases)
        for label, cases in zip(CLASSES, classes, strict=True)
    ]
    parts.append((None, _("Class not stated"), no_detail + blank))
    return [part for part in parts if (part[2] > 0).any()]

"""A span's tables as sheets for Excel. They are whole, for use inside the secretariat."""

from app.i18n import _, say
from app.present.profile import indicators, wording
from app.present.profile.small_counts import internal_note
from app.present.profile.tables import profile_sheet, weekly_classes
from app.present.profile.zone_tables import zone_sheet
from data.weeks import year_and_number
from data.zones import ZONE_LEVELS
from services.profile.gaps import gap_notes
from services.profile.groups import Dimension
from services.profile.report import SpanReport
from services.profile.tables import pyramid
from services.spreadsheets import Rows, workbook
from services.zones.ranking import zone_ranking

TRAITS: tuple[Dimension, ...] = "confirmation", "admission", "area", "regime", "pregnancy"


def span_workbook(report: SpanReport) -> bytes:
    report.span.expect_pages(5)
    lines = [wording.span_title(report.span), *span_notes(report)]
    return workbook({_("Summary"): [[line] for line in lines], **span_sheets(report)})


def span_notes(report: SpanReport) -> list[str]:
    gaps = map(say, gap_notes(report))
    return [internal_note(), *indicators.basis_notes(report), *gaps]


def span_sheets(report: SpanReport) -> dict[str, Rows]:
    """What the data lack has no sheet."""
    span = report.span
    sheets: dict[str, Rows] = {_("Indicators"): indicators.indicator_sheet(report)}
    for by in report.groupings:
        if rows := report.indicators_by(by):
            sheets[f"{_('Indicators')} · {_(wording.DIMENSION_NAMES[by])}"] = (
                indicators.group_sheet(by, rows)
            )
    for by in ("age", "sex", "class", *TRAITS):
        if report.by(by).rows:
            sheets[_(wording.DIMENSION_NAMES[by])] = profile_sheet(report.by(by))
    groups, (men, women) = pyramid(span)
    if men.any() or women.any():
        names = (wording.group_name("age", group) for group in groups)
        head = [_("Age"), _("Men"), _("Women")]
        sheets[_("Age and sex")] = [head, *zip(names, men, women, strict=True)]
    if report.by("class").rows:
        sheets[_("Class by week")] = _class_sheet(report)
    for level in ZONE_LEVELS:
        if ranking := zone_ranking(span, level):
            sheets[_(wording.DIMENSION_NAMES[level])] = zone_sheet(ranking)
    return sheets


def _class_sheet(report: SpanReport) -> Rows:
    columns = {name: cases for _class, name, cases in weekly_classes(report.span)}
    yield [_("Year"), _("Week"), *columns]
    for week, *cases in zip(report.span.weeks, *columns.values(), strict=True):
        yield [*year_and_number(week), *cases]

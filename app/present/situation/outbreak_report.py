"""The situation report that INS asks for in an outbreak: time, place and person."""

from app.components.printing import blocks
from app.components.printing.formats import DocumentFormat, document
from app.i18n import _
from app.present.profile import indicators
from app.present.profile import wording as span_wording
from app.present.situation import bulletin, case_sections, wording
from app.present.situation.case_sections import notes, section
from data.messages import N_
from data.weeks import week_label
from services.profile.report import SpanReport
from services.situation.report import Report

STAGES = {
    "24h": N_("Report at 24 hours"),
    "72h": N_("Report at 72 hours"),
    "closing": N_("Closing report"),
}


def outbreak_title(report: Report) -> str:
    """For its file's name."""
    question = report.question
    return f"{_('Situation report')} {wording.place_name(question)} {week_label(question.week)}"


def outbreak_report(
    report: Report, weeks: range, stage: str | None = None, form: DocumentFormat = "pdf"
) -> bytes:
    """`weeks` are the outbreak's."""
    question = report.question
    cases = SpanReport(question.span(weeks))
    place = case_sections.by_zone(cases) or bulletin.towns(report)
    basis = notes(indicators.people_note(cases)) if cases.indicators["incidence"] else []
    actions = blocks.writing_space(_("Write what has been done, by whom and when."))
    content = [
        *bulletin.opening(report),
        blocks.paragraph(span_wording.lead_sentence(cases)),
        *([blocks.key_figures(shown)] if (shown := span_wording.span_figures(cases)) else []),
        *section(_("Time: cases by week and class"), case_sections.by_class(cases)),
        blocks.together(*bulletin.channel(report)),
        *section(_("Place"), place),
        *section(_("Person"), case_sections.by_person(cases)),
        *section(_("Incidence"), case_sections.indicator_blocks(cases, ["incidence"]) + basis),
        *section(_("Confirmation and admission"), case_sections.care(cases, with_counts=True)),
        *section(_("Deaths and lethality"), case_sections.deaths(cases)),
        *section(_("Actions taken"), [actions]),
        *section(_("Still to do"), case_sections.to_do(report.tasks)),
        *bulletin.closing(report, case_sections.gaps(cases)),
    ]
    subtitle = [_(STAGES[stage])] if stage else []
    title = f"{_('Dengue situation report')} · {wording.place_name(question)}"
    return document(
        form, title, " · ".join([*subtitle, wording.week_with_dates(question.week)]), content
    )

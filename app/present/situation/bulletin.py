"""The weekly bulletin."""

import numpy as np

from app.components.printing import pdf
from app.i18n import _, say
from app.present.situation import (
    changes,
    delays,
    figures,
    forecast_wording,
    region,
    tables,
    watch,
    wording,
)
from data.weeks import week_label
from services.situation.outlook import Outlook
from services.situation.report import Report

_RANKED, _SLOWEST = 15, 8


def bulletin_title(report: Report) -> str:
    """For its file's name."""
    question = report.question
    return f"{_('Dengue bulletin')} {wording.place_name(question)} {week_label(question.week)}"


def bulletin(report: Report, measure: str = "level") -> bytes:
    question, status = report.question, report.status
    series = figures.series_figure(question, hindsight=False)
    history = [pdf.heading(_("All the weeks")), pdf.picture(series, _("All the weeks"), 4.6)]
    cautions = [
        wording.basis_note(question, status),
        *wording.cautions(question, status),
        wording.later_data_note(question),
    ]
    return pdf.pdf(
        f"{_('Dengue bulletin')} · {wording.place_name(question)}",
        wording.week_with_dates(question.week),
        [
            pdf.callout(wording.status_sentence(question, status), wording.tone(status)),
            *(pdf.paragraph(text, small=True) for text in cautions if text),
            pdf.key_figures(wording.key_figures(question, status)),
            *_changes(report),
            pdf.together(*_channel(report)),
            *_forecast(report),
            *_region(report, measure),
            pdf.together(*_transmission(report)),
            *_delays(report),
            *([pdf.together(*history)] if series["data"][0]["x"] else []),
            pdf.heading(_("Sources and definitions")),
            pdf.bullets([*map(say, report.sources), wording.rule_note(question)], small=True),
        ],
    )


def _changes(report: Report) -> list[pdf.Block]:
    if not (found := report.changes):
        return []
    sentences = " ".join(changes.changes_sentences(found, report.region))
    return [pdf.paragraph(f"{changes.changes_title(found)}. {sentences}")]


def _delays(report: Report) -> list[pdf.Block]:
    if not (found := report.timeliness):
        return []
    title, figure = _("Reporting delay"), delays.delay_figure(found)
    blocks = [
        pdf.together(
            pdf.heading(title),
            pdf.paragraph(delays.delay_sentence(found)),
            *([pdf.picture(figure, title, 4)] if figure else []),
            pdf.paragraph(delays.delay_note(found), small=True),
        )
    ]
    if len(rows := delays.delay_rows(found, report.region)[:_SLOWEST]) > 1:
        lead = pdf.paragraph(_("The municipalities that are slowest to notify:"))
        blocks.append(pdf.together(lead, pdf.table(delays.delay_head(found), rows)))
    return blocks


def _channel(report: Report) -> list[pdf.Block]:
    channel, title = report.status.channel, _("Endemic channel")
    note = pdf.paragraph(wording.channel_note(channel), small=not channel.shortfall)
    if channel.shortfall:
        return [pdf.heading(title), note]
    figure = figures.channel_figure(report.question, report.status)
    return [pdf.heading(title), pdf.picture(figure, title, 5.2), note]


def _forecast(report: Report) -> list[pdf.Block]:
    outlook, title = report.outlook, _("Forecast")
    if not isinstance(outlook, Outlook):
        return [pdf.heading(title), pdf.paragraph(say(outlook))]
    head, *body = tables.forecast_table(outlook)
    figure = figures.forecast_figure(outlook, hindsight=False)
    warning = forecast_wording.rise_warning(outlook)
    return [
        pdf.together(
            pdf.heading(title),
            pdf.paragraph(forecast_wording.forecast_sentence(outlook)),
            *([pdf.callout(warning, "warning", small=True)] if warning else []),
            pdf.picture(figure, title, 4.4),
        ),
        pdf.paragraph(
            f"{forecast_wording.bands_note()} {forecast_wording.record_sentence(outlook)}",
            small=True,
        ),
        pdf.together(pdf.table(head, body)),
    ]


def _region(report: Report, measure: str) -> list[pdf.Block]:
    standings, title = report.standings, _("Where")
    figure = region.region_map(report.question, report.region, standings, measure)
    # The place itself is always listed.
    ranked = [
        (rank, one)
        for rank, one in enumerate(standings, 1)
        if rank <= _RANKED or one.code in report.question.codes
    ]
    rows = [region.ranking_row(one, report.region) for _rank, one in ranked]
    for row, (rank, _one) in zip(rows, ranked, strict=True):
        row[0] = f"{rank}. {row[0]}"
    order = _("Municipalities are ranked by status, then by recent cases.")
    order += " " + region.ranking_note(standings)
    watched = []
    if sentence := watch.watch_sentence(standings):
        record = watch.watch_note(report.surge_record)
        watched = [pdf.paragraph(sentence), pdf.paragraph(record, small=True)]
    return [
        pdf.together(
            pdf.heading(title),
            pdf.paragraph(region.region_sentence(report.region, standings)),
            *watched,
            pdf.picture(figure, title, 11),
            pdf.paragraph(f"{region.map_note(measure)} {order}", small=True),
        ),
        pdf.table(region.ranking_head(), rows, text_columns=2),
    ]


def _transmission(report: Report) -> list[pdf.Block]:
    status, title = report.status, _("Transmission (Rt)")
    drawn = not np.isnan(status.rt.median).all()
    return [
        pdf.heading(title),
        pdf.paragraph(wording.rt_sentence(status)),
        *([pdf.picture(figures.rt_figure(status), title, 4.2)] if drawn else []),
        pdf.paragraph(wording.rt_note(), small=True),
    ]

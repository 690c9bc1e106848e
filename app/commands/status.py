import click

from app.commands import echo_json, json_option, place_option
from app.commands._situation import channel_options, rule_options, week_options
from app.i18n import _
from app.present.situation import wording
from app.present.situation.changes import changes_sentences, changes_title
from app.present.situation.ins_wording import ins_sentence
from app.present.situation.tasks import task_text
from data.snapshot import current_snapshot
from services.situation.documents import status_document
from services.situation.question import read_question
from services.situation.report import Report


@click.command("status", help=_("Say whether a place is on alert or in an outbreak."))
@place_option
@week_options
@channel_options
@rule_options
@json_option
def command(as_json: bool, **options: object) -> None:
    report = Report(read_question(current_snapshot(), options, "as_of"))
    question, status = report.question, report.status
    if as_json:
        echo_json(status_document(question, status))
        return
    lines = [
        wording.status_sentence(question, status),
        ins_sentence(report.ins),
        wording.basis_note(question, status),
        *wording.cautions(question, status),
    ]
    if changes := report.changes:
        lines += [f"\n{changes_title(changes)}:", *changes_sentences(changes, report.region)]
    if report.tasks:
        lines += [f"\n{_('To do')}:", *(f"- {' '.join(task_text(t))}" for t in report.tasks)]
    click.echo("\n".join(filter(None, lines)))

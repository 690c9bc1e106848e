"""The page, drawn from its address."""

from collections.abc import Sequence

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from app.components.blocks import card, labelled, number_input
from app.components.dash_types import Props
from app.components.job_progress import job_progress
from app.components.notices import PROXY_REFUSES_SIZE, notice
from app.components.place_picker import place_picker
from app.i18n import _
from app.pages.imports import ids
from app.pages.imports.holdings import HISTORY_STEP, history_view, holdings_view, stored_week_text
from app.pages.imports.preview import ShownDraft, preview, year_select
from app.pages.imports.upload import UPLOAD_PATH
from app.web.addresses import Address
from app.web.requests import current_actor
from data.places import BUCARAMANGA_AREA, COUNTRY, parse_places
from data.readers.files import MEGABYTE, largest_upload
from data.weeks import this_week, year_and_number
from services.imports.answers import OPTIONS
from services.imports.history import list_imports

PATH = "/datos"
ANSWER_PREFIX = "with_"


def layout(address: Address) -> Component:
    query, can_edit = address.query, current_actor().has("editor")
    codes = parse_places(query["place"]) if query.get("place") else _usual_place()
    options = {n: query[ANSWER_PREFIX + n] for n in OPTIONS if ANSWER_PREFIX + n in query}
    draft = (
        ShownDraft(id=query["draft"], options=options) if can_edit and "draft" in query else None
    )
    if can_edit:
        ways_in: list[Component] = [
            html.Div(
                [_upload_card(query.get("job")), _sync_card(query.get("sync"))],
                className="data-ways",
            ),
            html.Div(preview(draft), id=ids.PREVIEW, className="stack"),
        ]
    else:
        ways_in = [notice(_("Your account may look at the data and export them, not change them."))]
    history = card(
        _("History of imports"),
        html.Div(history_view(HISTORY_STEP), id=ids.HISTORY, className="stack"),
    )
    return html.Div(
        [
            html.H1(_("Surveillance data")),
            *ways_in,
            html.Div(
                [_holdings_card(codes), *([_typing_card(codes)] if can_edit else [])],
                className="data-ways",
            ),
            history,
            dcc.Store(id=ids.UPLOADED),
            dcc.Store(id=ids.DRAFT, data=dict(draft) if draft else None),
            dcc.Store(id=ids.FILE_JOB_ID, data=query.get("job")),
            dcc.Store(id=ids.SYNC_JOB_ID, data=query.get("sync")),
            dcc.Store(id=ids.CHANGED),
            dcc.Store(id=ids.HISTORY_LENGTH, data=HISTORY_STEP),
        ],
        className="page data-page",
    )


def _usual_place() -> tuple[str, ...]:
    """The user's own territory, else that of the latest cases imported."""
    own = current_actor().territory
    if own and COUNTRY not in own:
        return own
    latest = (each for each in list_imports(20) if each.kind == "cases" and each.details)
    return next(
        (tuple(each.territory[:8]) for each in latest if not each.undone_at), BUCARAMANGA_AREA
    )


def _upload_card(job_id: str | None) -> Component:
    limit = largest_upload() // MEGABYTE
    for_script: Props = {
        "data-url": UPLOAD_PATH,
        "data-limit": largest_upload(),
        "data-too-large": _(
            "This is too large: the limit is {limit} MB at a time. Zip it, or send it in parts.",
            limit=limit,
        ),
        "data-refused": _(PROXY_REFUSES_SIZE),
        "data-unanswered": _(
            "The file was sent, but Zancudo did not answer, or its proxy did not wait for it. "
            "Nothing was imported. Try again, or tell whoever runs the server."
        ),
        "data-failed": _("The file could not be sent. Check the connection, and try again."),
    }
    label = labelled(_("Progress"))
    return card(
        _("Upload files"),
        html.Label(
            [
                html.Strong(_("Drop the SIVIGILA export here, as it is")),
                html.Span(_("Choose files"), className="drop-button"),
                html.Small(
                    _(
                        "CSV, TXT, Excel, DBF, GeoJSON or zip; several at once, up to {limit} MB.",
                        limit=limit,
                    )
                ),
            ],
            id=ids.DROP,
            className="drop-zone",
            **for_script,
        ),
        html.Div(
            [
                html.Span(_("Sending…"), role="status"),
                html.Progress(id=ids.SENT_SHARE, max="1", **label),
                dmc.Button(_("Cancel"), id=ids.STOP_SENDING, variant="default", size="xs"),
            ],
            id=ids.SENDING,
            className="job-running",
            hidden=True,
        ),
        job_progress(ids.FILE_JOB, job_id),
        html.Div(id=ids.OUTCOME, className="stack", role="status"),
        html.P(
            _(
                "Also INS reports, your own tables, DANE population, the ONI, rain, and the "
                "outlines and population of municipalities, comunas and barrios. You see a preview "
                "first. Only weekly counts are kept: no names, ID numbers, addresses or phones."
            ),
            className="help",
        ),
    )


def _sync_card(job_id: str | None) -> Component:
    return card(
        _("Official data"),
        html.P(
            _(
                "INS's weekly totals since 2007, and NOAA's El Niño index. They lack the current "
                "year, so keep uploading your weekly export."
            )
        ),
        dmc.Checkbox(
            id=ids.OVERWRITE,
            label=_("Also replace what was uploaded or typed here."),
            checked=False,
        ),
        html.Div(dmc.Button(_("Update from datos.gov.co"), id=ids.SYNC, variant="default")),
        job_progress(ids.SYNC_JOB, job_id),
        html.Div(id=ids.SYNC_OUTCOME, className="stack", role="status"),
    )


def _holdings_card(codes: Sequence[str]) -> Component:
    buttons = {
        ids.EXPORT_XLSX: _("Export to Excel"),
        ids.EXPORT_CSV: _("Export to CSV"),
        ids.TEMPLATE: _("Blank template"),
    }
    return card(
        _("Weeks with data"),
        html.Div(
            [
                html.Div(place_picker(ids.PLACE, codes), className="grows"),
                *(dmc.Button(text, id=name, variant="default") for name, text in buttons.items()),
            ],
            className="toolbar",
        ),
        html.Div(holdings_view(codes), id=ids.HOLDINGS, className="stack"),
    )


def _typing_card(codes: Sequence[str]) -> Component:
    place = codes[0] if codes[0] != COUNTRY else None
    year, number = year_and_number(this_week() - 1)
    labels = (_("Cases"), _("Severe"), _("Deaths"))
    counts = zip(ids.TYPED_COUNTS, labels, strict=True)
    return card(
        _("Type or correct a week"),
        place_picker(
            ids.TYPED_PLACE, [place] if place else [], several=False, label=_("Place to correct")
        ),
        html.Div(
            [
                year_select(ids.TYPED_YEAR, year),
                number_input(ids.TYPED_WEEK, number, label=_("Week"), debounce=False),
            ],
            className="data-fields",
        ),
        html.P(stored_week_text(place, this_week() - 1), id=ids.TYPED_NOW, className="help"),
        html.Div(
            [number_input(name, None, label=label, debounce=False) for name, label in counts],
            className="data-fields",
        ),
        html.P(
            _("Cases include the severe ones. An empty box leaves its figure as it is."),
            className="help",
        ),
        html.Div(dmc.Button(_("Save week"), id=ids.SAVE_WEEK)),
        html.Div(id=ids.TYPED_OUTCOME, className="stack", role="status"),
    )

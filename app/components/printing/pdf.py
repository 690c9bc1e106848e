"""Blocks of a report, and the PDF made of them.

Blocks reach the template as JSON and never as source, so no text can act as markup.
"""

import json
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Literal

from typing_extensions import TypedDict

import assets
from app.components.charts import Figure
from app.i18n import _, day, language
from data.weeks import COLOMBIAN_TIME

PAGE_WIDTH = 18.0  # centimetres between the margins
_TEMPLATE = Path(assets.__file__).parent / "reports" / "report.typ"


class _Heading(TypedDict):
    kind: Literal["heading"]
    text: str


class _Paragraph(TypedDict):
    kind: Literal["paragraph"]
    text: str
    small: bool


class _Callout(TypedDict):
    kind: Literal["callout"]
    text: str
    tone: Literal["info", "warning", "problem"]
    small: bool


class _Link(TypedDict):
    kind: Literal["link"]
    text: str
    url: str


class _Bullets(TypedDict):
    kind: Literal["bullets"]
    items: Sequence[str]
    small: bool


class _KeyFigures(TypedDict):
    kind: Literal["key_figures"]
    figures: Sequence[tuple[str, str, str]]


class _Table(TypedDict):
    kind: Literal["table"]
    head: Sequence[str]
    body: Sequence[Sequence[str]]
    text_columns: int


class _Picture(TypedDict):
    kind: Literal["picture"]
    svg: str
    description: str


class _Together(TypedDict):
    kind: Literal["together"]
    blocks: Sequence["Block"]


Block = (
    _Heading
    | _Paragraph
    | _Callout
    | _Link
    | _Bullets
    | _KeyFigures
    | _Table
    | _Picture
    | _Together
)
"""What assets/reports/report.typ can set."""


def pdf(title: str, subtitle: str, blocks: Sequence[Block]) -> bytes:
    """On letter paper, in the fonts inside Typst, so that every machine gives the same pages."""
    import typst

    report = {
        "title": title,
        "subtitle": subtitle,
        "language": language(),
        "footer": _("Made with Zancudo on {date}", date=day(datetime.now(COLOMBIAN_TIME))),
        "blocks": blocks,
    }
    inputs = {"report": json.dumps(report, ensure_ascii=False)}
    return typst.compile(_TEMPLATE.read_bytes(), ignore_system_fonts=True, sys_inputs=inputs)


def heading(text: str) -> Block:
    return {"kind": "heading", "text": text}


def paragraph(text: str, *, small: bool = False) -> Block:
    return {"kind": "paragraph", "text": text, "small": small}


def callout(
    text: str, tone: Literal["info", "warning", "problem"] = "info", *, small: bool = False
) -> Block:
    """The conclusion, or a warning, in a tinted box."""
    return {"kind": "callout", "text": text, "tone": tone, "small": small}


def link(text: str, url: str) -> Block:
    return {"kind": "link", "text": text, "url": url}


def bullets(items: Sequence[str], *, small: bool = False) -> Block:
    return {"kind": "bullets", "items": items, "small": small}


def key_figures(figures: Sequence[tuple[str, str, str]]) -> Block:
    """A row of (label, value, detail)."""
    return {"kind": "key_figures", "figures": figures}


def table(head: Sequence[str], body: Sequence[Sequence[str]], text_columns: int = 1) -> Block:
    """The first columns are text, and the rest are figures. The head repeats on each page."""
    return {"kind": "table", "head": head, "body": body, "text_columns": text_columns}


def picture(
    figure: Figure, description: str, height: float = 6, width: float = PAGE_WIDTH
) -> Block:
    """One of the pages' own charts or maps. Sizes are in centimetres."""
    from app.components.printing.drawing import svg_of

    return {"kind": "picture", "svg": svg_of(figure, width, height), "description": description}


def together(*blocks: Block) -> Block:
    """Blocks that no page break may part."""
    return {"kind": "together", "blocks": blocks}

"""What a document is made of, whatever its format."""

from collections.abc import Sequence
from typing import Literal

from typing_extensions import TypedDict

from app.components.charts import Figure

PAGE_WIDTH = 18.0  # centimetres between the margins


class _Heading(TypedDict):
    kind: Literal["heading", "subheading"]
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


class KeyFiguresBlock(TypedDict):
    kind: Literal["key_figures"]
    figures: Sequence[tuple[str, str, str]]


class TableBlock(TypedDict):
    kind: Literal["table"]
    head: Sequence[str]
    body: Sequence[Sequence[str]]
    text_columns: int


class _Picture(TypedDict):
    kind: Literal["picture"]
    figure: Figure
    description: str
    width: float
    height: float


class _WritingSpace(TypedDict):
    kind: Literal["writing_space"]
    hint: str


class _Together(TypedDict):
    kind: Literal["together"]
    blocks: Sequence["Block"]


Block = (
    _Heading
    | _Paragraph
    | _Callout
    | _Link
    | _Bullets
    | KeyFiguresBlock
    | TableBlock
    | _Picture
    | _WritingSpace
    | _Together
)


def heading(text: str) -> Block:
    return {"kind": "heading", "text": text}


def subheading(text: str) -> Block:
    return {"kind": "subheading", "text": text}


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
    return {
        "kind": "picture",
        "figure": figure,
        "description": description,
        "width": width,
        "height": height,
    }


def writing_space(title_hint: str) -> Block:
    """A place for the officer's own words. Only Word has it, and shows the hint there."""
    return {"kind": "writing_space", "hint": title_hint}


def together(*blocks: Block) -> Block:
    """Blocks that no page break may part."""
    return {"kind": "together", "blocks": blocks}

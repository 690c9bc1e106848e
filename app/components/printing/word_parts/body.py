"""Each block as Word's paragraphs and tables."""

from collections.abc import Sequence
from typing import assert_never

from docx.document import Document
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml.ns import qn
from docx.text.paragraph import Paragraph

from app.components.printing.blocks import Block
from app.components.printing.texts import printable
from app.components.printing.word_parts.elements import add_image, element, fill, styled_run
from app.components.printing.word_parts.tables import write_key_figures, write_table


def write_blocks(document: Document, blocks: Sequence[Block]) -> None:
    for block in blocks:
        _write(document, block)


def _write(document: Document, block: Block) -> None:
    def add(style: str, text: str = "") -> Paragraph:
        return fill(document.add_paragraph(), style, text)

    match block["kind"]:
        case "heading" | "subheading":
            add("Heading1" if block["kind"] == "heading" else "Heading2", block["text"])
        case "paragraph":
            add("SmallPrint" if block["small"] else "Normal", block["text"])
        case "callout":
            box = add(f"Callout{block['tone'].title()}")
            box._p.append(styled_run(block["text"], "CalloutSmall" if block["small"] else None))
        case "bullets":
            for item in block["items"]:
                add("ListBulletSmall" if block["small"] else "ListBullet", item)
        case "link":
            link = element("hyperlink", styled_run(block["text"], "Hyperlink"))
            url = printable(block["url"])
            link.set(qn("r:id"), document.part.relate_to(url, RELATIONSHIP_TYPE.HYPERLINK, True))
            add("Normal")._p.append(link)
        case "key_figures":
            write_key_figures(document, block)
        case "table":
            write_table(document, block)
        case "picture":
            from app.components.printing.drawing import png_of

            image = png_of(block["figure"], block["width"], block["height"])
            add_image(add("Chart"), image, block["width"], block["description"])
        case "writing_space":
            _add_placeholder(add("Normal"), block["hint"], len(document.element.body))
        case "together":
            _write_together(document, block["blocks"])
        case _:
            assert_never(block)


def _add_placeholder(paragraph: Paragraph, hint: str, unique: int) -> None:
    """A click selects the whole hint, and typing leaves ordinary text in its place."""
    control = element(
        "sdtPr", element("id", val=unique), element("temporary"), element("showingPlcHdr")
    )
    content = element("sdtContent", styled_run(hint, "PlaceholderText"))
    paragraph._p.append(element("sdt", control, content))


def _write_together(document: Document, blocks: Sequence[Block]) -> None:
    body = document.element.body
    start = len(body) - 1  # the section's properties stay last
    write_blocks(document, blocks)
    lines = [line for part in body[start:-1] for line in part.findall(qn("w:tr")) or [part]]
    if lines and lines[-1].style == "AfterTable":
        lines.pop()
    for line in lines:
        for paragraph in line.iter(qn("w:p")):
            look = paragraph.get_or_add_pPr()
            look.keepLines_val = True
            if line is not lines[-1]:
                look.keepNext_val = True

"""Small pieces of Word's XML that python-docx has no call for."""

from io import BytesIO
from typing import Any

from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Cm
from docx.text.paragraph import Paragraph

from app.components.printing.texts import printable


def element(tag: str, *children: Any, **attributes: object) -> Any:
    """Names are in Word's main namespace. Word refuses children out of its schema's order."""
    made = OxmlElement(
        f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()}
    )
    made.extend(children)
    return made


def fill(paragraph: Paragraph, style: str, text: str = "") -> Paragraph:
    """`style` is an id: python-docx would search all the styles for a name, in every cell."""
    paragraph._p.style = style
    if text:
        paragraph.add_run(printable(text))
    return paragraph


def styled_run(text: str, style: str | None) -> Any:
    run = element("r")
    run.text, run.style = printable(text), style
    return run


def add_image(paragraph: Paragraph, image: bytes, width: float, description: str) -> None:
    """`width` is in centimetres. A screen reader announces the description."""
    shape = paragraph.add_run().add_picture(BytesIO(image), Cm(width))
    shape._inline.attrib.update({"distL": "0", "distR": "0"})  # else LibreOffice adds margins
    shape._inline.docPr.set("descr", printable(description))

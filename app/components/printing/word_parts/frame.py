"""What surrounds the blocks: paper, styles, properties, letterhead, title and footer."""

from datetime import UTC, datetime
from pathlib import Path

import docx
from docx.document import Document
from docx.oxml import parse_xml
from docx.oxml.ns import qn
from docx.shared import Cm, Inches
from docx.text.paragraph import Paragraph

import assets
from app.components.printing.blocks import PAGE_WIDTH
from app.components.printing.letterhead import Letterhead
from app.components.printing.texts import printable
from app.components.printing.word_parts.elements import element, fill
from app.components.printing.word_parts.header import write_letterhead
from app.i18n import LOCALES, language

_STYLES = Path(assets.__file__).parent / "reports" / "word_styles.xml"
_LONGEST_PROPERTY = 255
_UNUSED_PARTS = ("/thumbnail", "/stylesWithEffects", "/customXml")


def titled_document(title: str, subtitle: str) -> Document:
    document, locale = docx.Document(), LOCALES[language()].replace("_", "-")
    _set_styles(document, locale)
    _modernise(document)
    letterhead, properties = Letterhead.stored(), document.core_properties
    properties.title = printable(title)[:_LONGEST_PROPERTY]
    properties.subject = printable(subtitle)[:_LONGEST_PROPERTY]
    properties.author = properties.last_modified_by = printable(letterhead.author)
    properties.created = properties.modified = datetime.now(UTC)
    properties.language, properties.comments = locale, ""
    page = document.sections[0]
    page.page_width, page.page_height = Inches(8.5), Inches(11)
    page.left_margin = page.right_margin = Cm((Inches(8.5).cm - PAGE_WIDTH) / 2)
    page.top_margin, page.bottom_margin, page.footer_distance = Cm(1.6), Cm(1.9), Cm(1)
    _write_footer(page.footer.paragraphs[0], letterhead.footer)
    if letterhead.name or letterhead.logo:
        write_letterhead(page, letterhead)
        _write_footer(page.first_page_footer.paragraphs[0], letterhead.footer)
    fill(document.add_paragraph(), "Title", title)
    fill(document.add_paragraph(), "Subtitle", subtitle)
    return document


def _set_styles(document: Document, locale: str) -> None:
    """Ours replace python-docx's. Word supplies any other of its own when it is first used."""
    styles = document.styles.element
    defaults, *ours = parse_xml(_STYLES.read_bytes())
    defaults.find(f".//{qn('w:lang')}").set(qn("w:val"), locale)
    styles[:] = [defaults, styles.find(qn("w:latentStyles")), *ours]
    for tie in document.part.numbering_part.element.xpath("//w:pStyle[@w:val!='ListBullet']"):
        tie.getparent().remove(tie)


def _modernise(document: Document) -> None:
    """python-docx starts from a file of Word 2011, which would open in compatibility mode."""
    settings = document.settings.element
    for mode in settings.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")
    for zoom in settings.xpath("w:zoom"):
        settings.replace(zoom, element("zoom", percent=100))
    for relations in document.part.rels, document.part.package.rels:
        for key in [key for key, to in relations.items() if to.reltype.endswith(_UNUSED_PARTS)]:
            del relations[key]


def _write_footer(paragraph: Paragraph, text: str) -> None:
    fill(paragraph, "Footer", text + "\t")
    _add_field(paragraph, "PAGE")
    paragraph.add_run(" / ")
    _add_field(paragraph, "NUMPAGES")


def _add_field(paragraph: Paragraph, code: str) -> None:
    """Word works the value out as it lays out the pages."""
    paragraph._p.append(element("fldSimple", paragraph.add_run("1")._r, instr=code))

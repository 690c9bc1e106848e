"""The letterhead, as the header of the first page."""

import base64

from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.section import Section as WordSection
from docx.shared import Cm

from app.components.printing.blocks import PAGE_WIDTH
from app.components.printing.letterhead import Letterhead
from app.components.printing.word_parts.elements import add_image, fill
from app.i18n import _

_GAP = 0.4  # centimetres


def write_letterhead(page: WordSection, letterhead: Letterhead) -> None:
    page.different_first_page_header_footer, page.header_distance = True, Cm(1.3)
    header, logo = page.first_page_header, letterhead.logo
    closing = header.paragraphs[0]
    # A table with no borders centres the name on the logo's height.
    beside = letterhead.logo_width + _GAP
    widths = [beside, PAGE_WIDTH - beside] if logo and letterhead.name else [PAGE_WIDTH]
    table = header.add_table(1, len(widths), Cm(PAGE_WIDTH))
    table._tbl.tblStyle_val, table.autofit = "Letterhead", False
    cells = table.rows[0].cells
    for column, cell, width in zip(table.columns, cells, widths, strict=True):
        column.width = cell.width = Cm(width)
        cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.CENTER
    if logo:
        image = base64.b64decode(logo["base64"])
        add_image(fill(cells[0].paragraphs[0], "Header"), image, letterhead.logo_width, _("Logo"))
        # python-docx numbers each part's pictures from 1, and Word wants no number twice.
        table._tbl.xpath(".//wp:docPr")[0].set("id", "100000")
    if letterhead.name:
        fill(cells[-1].paragraphs[0], "LetterheadName", letterhead.name)
    table._tbl.addnext(closing._p)  # a header must end in a paragraph

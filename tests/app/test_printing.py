from io import BytesIO
from zipfile import ZipFile

import docx
import pytest
from docx.enum.text import WD_ALIGN_PARAGRAPH
from lxml import etree
from pypdf import PdfReader

from app.components import charts
from app.components.printing import blocks, drawing
from app.components.printing.pdf import pdf
from app.components.printing.word import word
from app.i18n import speaking
from app.present.situation.region import ranking_head
from services.actors import LOCAL
from services.settings.keys import LOGO, NAME
from services.settings.stored import change_setting
from tests.printed import logo_file, pyramid, text_of

# Of the children that we write, in the sequence of Word's schema.
SCHEMA_ORDER = {
    "style": "name basedOn next qFormat pPr rPr tblPr tcPr tblStylePr",
    "pPr": "pStyle keepNext keepLines numPr pBdr shd tabs spacing ind jc outlineLvl",
    "rPr": "rStyle rFonts b i color sz u shd lang",
    "pBdr": "top left bottom right",
    "tbl": "tblPr tblGrid tr",
    "tblPr": "tblStyle tblW tblInd tblBorders tblLayout tblCellMar tblLook",
    "tblCellMar": "top left bottom right",
    "tblBorders": "bottom insideH insideV",
    "tr": "trPr tc",
    "tc": "tcPr p",
    "tcPr": "tcW tcBorders shd vAlign",
    "sdt": "sdtPr sdtContent",
    "sdtPr": "id temporary showingPlcHdr",
}


def every_block(text):
    return [
        blocks.heading(text),
        blocks.subheading(text),
        blocks.paragraph(text, small=True),
        blocks.callout(text, "warning", small=True),
        blocks.link(text, "http://localhost/a?b=1&c=2"),
        blocks.bullets([text]),
        blocks.bullets([text], small=True),
        blocks.key_figures([(text, "56", "")]),
        blocks.together(blocks.table([text, "Casos"], [[text, "1.200"]])),
        blocks.picture(charts.figure([{"type": "bar", "x": [text], "y": [1]}]), text, 3),
        blocks.writing_space(text),
    ]


def opened(*content):
    return docx.Document(BytesIO(word("Boletín", "Semana 20", content)))


def test_word_has_its_own_styles_and_the_readers_language():
    document = opened(*every_block("Niño"))
    names = [paragraph.style.name for paragraph in document.paragraphs]
    assert names[:4] == ["Title", "Subtitle", "Heading 1", "Heading 2"]
    assert "List Bullet" in names
    used = document.element.xpath("(//w:pStyle | //w:rStyle | //w:tblStyle)/@w:val")
    assert set(used) <= {style.style_id for style in document.styles}
    page = document.sections[0]
    assert (page.page_width.inches, page.page_height.inches) == (8.5, 11)
    assert page.footer._element.xpath(".//w:fldSimple/@w:instr") == ["PAGE", "NUMPAGES"]
    assert (document.core_properties.title, document.core_properties.author) == (
        "Boletín",
        "Zancudo",
    )
    assert document.element.xpath("//wp:docPr/@descr") == ["Niño"]
    assert document.styles.element.xpath("//w:lang/@w:val") == ["es-CO"]
    with speaking("en"):
        assert opened().styles.element.xpath("//w:lang/@w:val") == ["en-US"]


def test_word_keeps_the_order_of_its_schema():
    package, seen = ZipFile(BytesIO(word("a", "b", every_block("c")))), set()
    for part in "document", "styles":
        for node in etree.fromstring(package.read(f"word/{part}.xml")).iter(etree.Element):
            if order := SCHEMA_ORDER.get(name := etree.QName(node).localname):
                ranks = [order.split().index(etree.QName(child).localname) for child in node]
                assert ranks == sorted(ranks), name
                seen.add(name)
    assert seen == set(SCHEMA_ORDER)


def test_a_word_table_repeats_its_head_and_aligns_its_figures():
    long = "Una frase larga que no cabe en una sola línea de la tabla. " * 4
    (table,) = opened(blocks.table(["Nota", "Casos"], [[long, "1.200 a 3.400"], ["b", "7"]])).tables
    assert [len(row._tr.xpath("w:trPr/w:tblHeader")) for row in table.rows] == [1, 0, 0]
    assert all(row._tr.xpath("w:trPr/w:cantSplit") for row in table.rows)
    looks = [cell.paragraphs[0].style.paragraph_format for cell in table.rows[1].cells]
    assert [look.alignment for look in looks] == [None, WD_ALIGN_PARAGRAPH.RIGHT]
    text, figures = (column.width.cm for column in table.columns)
    assert text + figures == pytest.approx(blocks.PAGE_WIDTH, abs=0.01)
    assert 2.2 < figures < 3


def test_blocks_kept_together_do_not_hold_on_to_what_follows():
    group = blocks.together(blocks.paragraph("a"), blocks.table(["b"], [["c"], ["d"]]))
    document = opened(group, blocks.together(), blocks.paragraph("e"))
    assert document.element.xpath("//w:p[w:pPr/w:keepNext]//w:t/text()") == ["a", "b", "c"]


def test_only_word_has_room_for_the_officers_words():
    content = [
        blocks.together(blocks.heading("Conclusiones"), blocks.writing_space("Escriba aquí")),
        blocks.together(blocks.subheading("Acciones"), blocks.paragraph("Fumigar")),
        blocks.writing_space("Añada otras"),
    ]
    body = opened(*content).element
    hints = body.xpath("//w:sdt[w:sdtPr/w:showingPlcHdr]//w:t/text()")
    assert hints == ["Escriba aquí", "Añada otras"]
    assert len(set(body.xpath("//w:sdtPr/w:id/@w:val"))) == 2
    assert text_of(pdf("Boletín", "", content)).startswith("Boletín Acciones Fumigar Elaborado")


def test_control_characters_are_dropped():
    text = "a\x00\x1b\ud800\uffff<&b"
    document = docx.Document(BytesIO(word(text * 100, text, every_block(text))))
    assert document.element.xpath("//w:t/text()").count("a<&b") == 12
    assert text_of(pdf("", text, every_block(text))).count("a<&b") == 12


@pytest.mark.parametrize(("make", "needless"), [(pdf, "png_of"), (word, "svg_of")])
def test_a_picture_is_drawn_only_in_the_format_needed(make, needless, monkeypatch):
    monkeypatch.delattr(drawing, needless)
    assert len(make("", "", [blocks.picture(pyramid(), "", 3)])) > len(make("", "", []))


def test_headings_wrap_before_names_do():
    row = ["12. San Vicente de Chucurí", "Alerta", "6", "28", "83,8", "73", "+10.800 %", "5 %"]
    document = pdf("", "", [blocks.table(ranking_head(), [row], text_columns=2)])
    assert row[0] in PdfReader(BytesIO(document)).pages[0].extract_text()


@pytest.mark.parametrize("engine_name", ["sqlite"])
@pytest.mark.parametrize(
    ("name", "pixels", "kind", "centimetres"),
    [
        ("Salud & *Vida*", (1000, 100), "PNG", (8, 0.8)),
        ("Salud & *Vida*", (100, 200), "JPEG", (0.95, 1.9)),
        ("", (1000, 100), "PNG", (18, 1.8)),
    ],
)
def test_both_formats_carry_the_letterhead(empty_store, name, pixels, kind, centimetres):
    assert not opened().sections[0].different_first_page_header_footer
    change_setting(LOCAL, NAME, name)
    change_setting(LOCAL, LOGO, logo_file(pixels, kind))
    document = pdf("Boletín", "", [blocks.paragraph("a")] * 60)
    first, second = PdfReader(BytesIO(document)).pages
    assert [image.image.size for image in first.images] == [pixels]
    assert text_of(document).startswith(f"{name} Boletín".strip())
    assert name in second.extract_text()

    page = opened().sections[0]
    header = page.first_page_header._element
    assert page.different_first_page_header_footer
    assert "".join(header.xpath(".//w:t/text()")) == name
    size = [int(header.xpath(f".//wp:extent/@{side}")[0]) / 360_000 for side in ("cx", "cy")]
    assert size == pytest.approx(centimetres, abs=0.01)
    assert [etree.QName(child).localname for child in header] == ["tbl", "p"]
    for footer in page.footer, page.first_page_footer:
        assert footer.paragraphs[0].text.startswith(name or "Elaborado")

"""The streaming readers give calamine's values, and stray cells cost nothing."""

import io
import re
import zipfile
from datetime import date, datetime, time, timedelta
from itertools import islice

import openpyxl
import pytest
import xlsxwriter
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from data.messages import InputError
from data.readers.files import Upload, contents
from data.readers.workbooks import grid, parts, shared_texts, xlsx_cells
from tests.surveillance_files import as_zip
from tests.workbook_files import ods_cell, ods_of, ods_row, write_xlsx, write_xlsx_parts, xlsb_of

PLAIN = ["año", " a <b> & c ", "_x0041_", "dos\nlíneas", 7, -2.5, 1e15, True, date(2024, 2, 29)]
MOMENTS = [datetime(2024, 1, 2, 3, 4, 5), time(12, 30), timedelta(hours=30)]
FORMATS = ["dd/mm/yyyy", "[$-240A]d\\ mmm;@", "[h]:mm", "h AM/PM", '0 "días"', "[Red]0", "0.0%"]
SERIALS = [0, 0.5, 1, 59, 60, 61, -1, 45000, 45000.123456789, 2958466]
TABLE = [["municipio", "casos"], [68001, 3]]


def sheets(content):
    return {s.name: list(s.rows) for s in contents(Upload("", io.BytesIO(content)))}


def rows_of(content):
    (rows,) = sheets(content).values()
    return rows


def assert_as_calamine(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    found = (book.get_sheet_by_name(name) for name in book.sheet_names)
    expected = {sheet.name: list(sheet.iter_rows()) for sheet in found if sheet.height}
    assert expected
    assert sheets(content) == expected


def written(write, *arguments, **options):
    write(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


def by_xlsxwriter(file, **options):
    with xlsxwriter.Workbook(file, {"default_date_format": "dd/mm/yy", **options}) as book:
        book.add_worksheet("vacía")
        sheet = book.add_worksheet("Año & más")
        sheet.write_row(2, 1, PLAIN + MOMENTS)
        for y, code in enumerate(FORMATS, 4):
            sheet.write_row(y, 2, SERIALS, book.add_format({"num_format": code}))
        for x, cached in enumerate([5, "texto", True, "#N/A", 0], 1):
            sheet.write_formula(20, x, '=IF(B1<2,"a",3)', None, cached)
        sheet.write_rich_string(21, 1, "en ", book.add_format({"bold": True}), "negrita")
        sheet.write_blank(900, 90, None, book.add_format({"border": 1}))
        hidden = book.add_worksheet("oculta")
        hidden.write(0, 0, 1)
        hidden.hide()


def by_openpyxl(file, iso_dates=False):
    book = openpyxl.Workbook(iso_dates=iso_dates)
    for row in (PLAIN, [], [None, "=A1", *MOMENTS]):
        book.active.append(row)
    book.save(file)


def by_xlwt(file, from_1904=False):
    book = xlwt.Workbook()
    book.dates_1904 = from_1904
    book.add_sheet("vacía")
    sheet = book.add_sheet("Año")
    for x, cell in enumerate(PLAIN[:-1], 1):
        sheet.write(1, x, cell)
    sheet.row(1).set_cell_error(3 + len(PLAIN), "#N/A!")
    sheet.write(1, 4 + len(PLAIN), "fin")
    for y, code in enumerate(FORMATS, 3):
        for x, serial in enumerate(SERIALS, 1):
            sheet.write(y, x, serial, xlwt.easyxf(num_format_str=code))
    book.save(file)


def with_rows(xml, around="<worksheet><sheetData>{}</sheetData></worksheet>", encoding="utf-8"):
    return written(write_xlsx_parts, [around.format(xml).encode(encoding)], ["uno", "dos"])


ODS_TEXT = 'a<text:s text:c="2"/><text:span>b</text:span></text:p><text:p>c &amp; d'
NOTE = "<office:annotation><text:p>nota</text:p></office:annotation><text:p>"
WORKBOOKS = {
    "xlsxwriter": lambda: written(by_xlsxwriter, in_memory=True),
    "inline texts": lambda: written(by_xlsxwriter, constant_memory=True),
    "1904": lambda: written(by_xlsxwriter, date_1904=True),
    "openpyxl": lambda: written(by_openpyxl),
    "dates written out": lambda: written(by_openpyxl, iso_dates=True),
    "xls": lambda: written(by_xlwt),
    "xls of 1904": lambda: written(by_xlwt, from_1904=True),
    "xlsb": lambda: xlsb_of([(2, ["", *PLAIN]), (5, ["", "", "largo" * 60, -3])]),
    "ods": lambda: ods_of(
        ods_row(ods_cell(times=1024), times=2)
        + ods_row(ods_cell(), ods_cell(2.5, 3), ods_cell(True), ods_cell(PLAIN[-1]), times=3)
        + ods_row(ods_cell(times=2), ods_cell(ODS_TEXT), ods_cell("x").replace("<text:p>", NOTE))
        + ods_row(ods_cell(times=16_384), times=1_048_570),
        "",
        ods_row(ods_cell("otra")),
    ),
}


@pytest.mark.parametrize("piece", [61, 1 << 17])
@pytest.mark.parametrize("workbook", WORKBOOKS.values(), ids=WORKBOOKS)
def test_values_are_calamines(workbook, piece, monkeypatch):
    monkeypatch.setattr(parts, "_PIECE", piece)
    monkeypatch.setattr(shared_texts, "_IN_MEMORY", piece)
    assert_as_calamine(workbook())


CELLS = [
    '<c r="{}" t="s"><v>1</v></c>',
    '<c r="{}" s="1"><v>45000</v></c>',
    '<c r="{}" s="1"/>',
    '<c r="{}" t="n"><f t="shared" si="0"/><v>1E-3</v></c>',
    '<c r="{}" t="str"><f>"&lt;"</f><v> a_x000D_&amp;\r\n&#233; </v></c>',
    '<c r="{}" t="inlineStr"><is><t> b </t></is></c>',
    '<c r="{}" t="inlineStr"><is><r><t>a</t></r><rPh><t>z</t></rPh></is></c>',
    '<c r="{}" t="inlineStr"><is><t><![CDATA[</row><c r="A1">]]></t></is></c>',
    '<c r="{}" t="inlineStr"><is><t>a\x1fb&#x1;</t></is></c>',
    '<!-- <c r="{}"><v>9</v></c></row> -->',
    "<c t='b' r='{}'>\n <v>0</v>\n</c>",
    '<c r="{}"><v>sin tipo</v></c>',
    "<c><v>4</v></c>",
]


@settings(max_examples=60)
@given(
    st.lists(st.lists(st.sampled_from(CELLS), max_size=4), min_size=1, max_size=4), st.booleans()
)
def test_the_xml_may_be_written_in_any_way(rows, has_prefix):
    xml = "".join(
        f'<row r="{2 * y}"><c r="A{2 * y}"><v>1</v></c>'
        + "".join(cell.format(f"{x}{2 * y}") for x, cell in zip("BDFH", row, strict=False))
        + f'</row><row r="{2 * y + 1}" s="1"/>'
        for y, row in enumerate(rows, 1)
    )
    xml = f"<worksheet><sheetData>{xml}</sheetData></worksheet>"
    if has_prefix:
        xml = re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("sheet>", 'sheet xmlns:x="x">', 1)
    assert_as_calamine(with_rows(xml, "{}"))


def test_usual_rows_never_reach_the_parser(monkeypatch):
    monkeypatch.setattr(xlsx_cells.AnyRows, "_move_to", lambda _self, row: row and 1 / 0)
    assert len(rows_of(written(by_openpyxl))) == 3


def test_a_sheet_may_be_in_utf_16_with_its_rows_in_any_order():
    xml = '<row r="2"><c r="A2" t="s"><v>1</v></c></row><row r="1"><c r="B1"><v>5</v></c></row>'
    assert rows_of(with_rows(xml, encoding="utf-16")) == [["", 5], ["dos", ""]]


def far_xls(file):
    book = xlwt.Workbook()
    sheet = book.add_sheet("A")
    for y, row in enumerate(TABLE):
        for x, cell in enumerate(row):
            sheet.write(y, x, cell)
    sheet.write(65_535, 255, "x")
    book.save(file)


FAR = [*enumerate(TABLE, 1), (1_048_576, [""] * 16_383 + ["x"])]
STRAYS = {
    "xlsx": (lambda: written(write_xlsx, FAR), 1_048_576),
    "xlsb": (lambda: xlsb_of(FAR), 1_048_576),
    "xls": (lambda: written(far_xls), 65_536),
    "ods": (
        lambda: ods_of(
            "".join(ods_row(*map(ods_cell, row)) for row in TABLE)
            + ods_row(ods_cell(times=16_384), times=1_048_573)
            + ods_row(ods_cell(times=16_383), ods_cell("x"))
        ),
        1_048_576,
    ),
}


@pytest.mark.parametrize(("workbook", "height"), STRAYS.values(), ids=STRAYS)
def test_a_stray_cell_keeps_its_row_and_brings_no_blank_cells(workbook, height):
    rows = rows_of(workbook())
    assert ([row[:2] for row in rows[:2]], rows[-1][-1], len(rows)) == (TABLE, "x", height)
    assert sum(map(len, rows)) < 100


def test_below_the_top_the_margin_is_kept_and_the_far_right_is_not(monkeypatch):
    monkeypatch.setattr(grid, "_TOP_ROWS", 2)
    rows = [["", "casos"], ["", 1], ["", 2, "", "nota"], ["Total", 3]]
    expected = [row[:2] for row in rows]
    assert rows_of(written(write_xlsx, enumerate(rows, 1))) == expected
    ods = ods_of("", "".join(ods_row(*map(ods_cell, row)) for row in rows))
    assert rows_of(ods) == expected


def test_rows_come_before_the_sheet_has_been_read(monkeypatch):
    monkeypatch.setattr(grid, "_TOP_ROWS", 2)
    content = with_rows("<row><c><v>1</v></c></row>" * 6000 + "<broken")
    opened = contents(Upload("", io.BytesIO(content)))
    assert list(islice(next(opened).rows, 3)) == [[1]] * 3


def with_part(content, name, text):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return as_zip(**{own: archive.read(own) for own in archive.namelist()} | {name: text})


ONE = '<row r="{0}"><c r="A{0}"><v>1</v></c></row>'
ENTITIES = '<!DOCTYPE a [<!ENTITY b "bbbb">]><worksheet><sheetData>{}</sheetData></worksheet>'
REFUSED = {
    "entities": (lambda: with_rows(ONE.format(1), ENTITIES), "damaged"),
    "cut sheet": (lambda: with_rows(ONE.format(1), "<worksheet><sheetData>{}"), "damaged"),
    "no such text": (lambda: with_rows('<row><c t="s"><v>2</v></c></row>'), "damaged"),
    "no such row": (lambda: with_rows(ONE.format(10**12)), "damaged"),
    "no such column": (lambda: with_rows('<row r="1"><c r="ZZZZ1"><v>1</v></c></row>'), "damaged"),
    "disorder": (lambda: with_rows("".join(map(ONE.format, (1, 2, 4, 3)))), "out of order"),
    "cut xlsb": (lambda: with_part(xlsb_of(FAR), "xl/worksheets/sheet1.bin", b"\0\4\0"), "damaged"),
    "repeated cells": (lambda: ods_of(ods_row(ods_cell(1, 10**9))), "16384 columns"),
    "repeated rows": (lambda: ods_of(ods_row(ods_cell(1, 999), times=10**6)), "100 million cells"),
    "text document": (lambda: with_part(ods_of(), "mimetype", "opendocument.text"), "Word"),
    "locked ods": (
        lambda: with_part(ods_of(), "META-INF/manifest.xml", "<a><m:encryption-data/></a>"),
        "password",
    ),
    "locked xlsx": (
        lambda: b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"),
        "password",
    ),
    "wide text": (lambda: b"a;" * 20_000 + b"\n", "16384 columns"),
    "endless line": (lambda: b"a;" * 1_000_000, "far too long"),
}


@pytest.mark.parametrize(("content", "cause"), REFUSED.values(), ids=REFUSED)
def test_a_refusal_names_its_cause(content, cause, monkeypatch):
    monkeypatch.setattr(grid, "_TOP_ROWS", 2)
    with pytest.raises(InputError, match=cause):
        sheets(content())

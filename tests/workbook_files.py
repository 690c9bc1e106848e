"""Workbooks written by hand: large ones quickly, and formats that no library here writes."""

import io
import struct
import zipfile
from datetime import date
from functools import cache
from xml.sax.saxutils import escape

from xlsxwriter.utility import xl_col_to_name

_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_TYPES = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_EPOCH = date(1899, 12, 30)
_STYLES = (
    f'<styleSheet {_MAIN}><fonts><font/></fonts><fills><fill><patternFill patternType="none"/>'
    '</fill></fills><borders><border/></borders><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/>'
    "</cellXfs></styleSheet>"
)
_letters = cache(xl_col_to_name)


def _links(**targets):
    links = (
        f'<Relationship Id="{kind}" Type="{_LINKS}/{kind}" Target="{target}"/>'
        for kind, target in targets.items()
    )
    return f'<Relationships xmlns="{_PACKAGE}/relationships">{"".join(links)}</Relationships>'


def _write_links(archive, ending):
    parts = {"worksheet": "worksheets/sheet1", "styles": "styles", "sharedStrings": "sharedStrings"}
    parts = {kind: f"{name}.{ending}" for kind, name in parts.items()}
    archive.writestr(f"xl/_rels/workbook.{ending}.rels", _links(**parts))
    archive.writestr("_rels/.rels", _links(officeDocument=f"xl/workbook.{ending}"))
    types = (
        f'<Override PartName="/xl/{name}" ContentType="{_TYPES}.{kind}+xml"/>'
        for kind, name in (parts | {"sheet.main": f"workbook.{ending}"}).items()
    )
    listed = f'<Types xmlns="{_PACKAGE}/content-types">{"".join(types)}</Types>'
    archive.writestr("[Content_Types].xml", listed)


def write_xlsx_parts(file, sheet, texts=()):
    """`sheet` gives the sheet's bytes in pieces. Style 1 is a date."""
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        _write_links(archive, "xml")
        sheets = '<sheets><sheet name="Hoja1" sheetId="1" r:id="worksheet"/></sheets>'
        book = f'<workbook {_MAIN} xmlns:r="{_LINKS}">{sheets}</workbook>'
        archive.writestr("xl/workbook.xml", book)
        archive.writestr("xl/styles.xml", _STYLES)
        with archive.open("xl/worksheets/sheet1.xml", "w") as part:
            part.writelines(sheet)
        items = "".join(f"<si><t>{escape(text)}</t></si>" for text in texts)
        archive.writestr("xl/sharedStrings.xml", f"<sst {_MAIN}>{items}</sst>")


def write_xlsx(file, rows):
    """As Excel lays one out. `rows` has each row's number and its cells."""
    texts = {}

    @cache
    def after_place(cell):
        if isinstance(cell, str):
            return f'" t="s"><v>{texts.setdefault(cell, len(texts))}</v></c>'
        if isinstance(cell, date):
            return f'" s="1"><v>{(cell - _EPOCH).days}</v></c>'
        return f'"><v>{cell}</v></c>'

    def sheet():
        yield f'<worksheet {_MAIN}><dimension ref="A1"/><sheetData>'.encode()
        for number, row in rows:
            y = str(number)
            cells = [
                f'<c r="{_letters(x)}{y}{after_place(c)}' for x, c in enumerate(row) if c != ""
            ]
            yield f'<row r="{y}">{"".join(cells)}</row>'.encode()
        yield b"</sheetData></worksheet>"

    write_xlsx_parts(file, sheet(), texts)


def ods_of(*sheets):
    """Each sheet is the XML of its rows."""
    spaces = (
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    tables = (f'<table:table table:name="H{n}">{s}</table:table>' for n, s in enumerate(sheets))
    content = (
        f"<office:document-content {' '.join(spaces)}><office:body><office:spreadsheet>"
        f"{''.join(tables)}</office:spreadsheet></office:body></office:document-content>"
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", content)
    return file.getvalue()


def ods_row(*cells, times=1):
    return (
        f'<table:table-row table:number-rows-repeated="{times}">{"".join(cells)}</table:table-row>'
    )


def ods_cell(value="", times=1):
    """A text may hold XML."""
    kinds = {bool: ("boolean", "boolean-value"), date: ("date", "date-value")}
    kind, name = kinds.get(type(value), ("float", "value"))
    own = f'office:value-type="{kind}" office:{name}="{str(value).lower()}"'
    if isinstance(value, str):
        own = 'office:value-type="string"' * bool(value)
    shown = f"<text:p>{value}</text:p>" * (value != "")
    repeats = f'table:number-columns-repeated="{times}"'
    return f"<table:table-cell {repeats} {own}>{shown}</table:table-cell>"


def _record(kind, content=b""):
    def grouped(number):
        return (
            bytes([number]) if number < 128 else bytes([number & 127 | 128]) + grouped(number >> 7)
        )

    return grouped(kind) + grouped(len(content)) + content


def _wide(text):
    encoded = text.encode("utf-16-le")
    return struct.pack("<I", len(encoded) // 2) + encoded


def xlsb_of(rows):
    """`rows` has each row's number and its cells."""
    texts, sheet = {}, [_record(129), _record(148, bytes(16)), _record(145)]
    for number, row in rows:
        sheet.append(_record(0, struct.pack("<I13x", number - 1)))
        for x, cell in enumerate(row):
            if isinstance(cell, str):
                kind, value = 7, struct.pack("<I", texts.setdefault(cell, len(texts)))
            elif isinstance(cell, bool):
                kind, value = 4, bytes([cell])
            elif isinstance(cell, int):
                kind, value = 2, struct.pack("<i", cell << 2 | 2)
            else:
                days = (cell - _EPOCH).days if isinstance(cell, date) else cell
                kind, value = 5, struct.pack("<d", days)
            if cell != "":
                sheet.append(_record(kind, struct.pack("<II", x, isinstance(cell, date)) + value))
    two = struct.pack("<I", 2)
    styles = [_record(47, struct.pack("<HH12x", 0, code)) for code in (0, 14)]
    listed = _record(156, bytes(8) + _wide("worksheet") + _wide("Hoja1"))
    table = [_record(159, struct.pack("<II", len(texts), len(texts)))]
    parts = {
        "workbook": [_record(131), _record(143), listed, _record(144), _record(132)],
        "styles": [_record(278), _record(617, two), *styles, _record(618), _record(279)],
        "sharedStrings": table + [_record(19, b"\0" + _wide(text)) for text in texts],
        "worksheets/sheet1": [*sheet, _record(146), _record(130)],
    }
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        _write_links(archive, "bin")
        for name, records in parts.items():
            archive.writestr(f"xl/{name}.bin", b"".join(records))
    return file.getvalue()

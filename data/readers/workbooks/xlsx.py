"""The sheets of an xlsx or xlsm workbook."""

from collections.abc import Iterable, Iterator
from functools import partial

from data.readers.workbooks.dates import DateStyles
from data.readers.workbooks.grid import StoredRow, StoredSheet
from data.readers.workbooks.parts import Parts, elements, worksheets
from data.readers.workbooks.shared_texts import shared_texts
from data.readers.workbooks.xlsx_cells import CellValues, texts_in
from data.readers.workbooks.xlsx_rows import stored_rows


def xlsx_sheets(parts: Parts) -> Iterator[StoredSheet]:
    links, names, from_1904 = parts.links("workbook.xml"), {}, False
    for parent, name, own in elements(parts.pieces("xl/workbook.xml")):
        if (parent, name) == ("sheets", "sheet"):
            names[own.get("id", "")] = own.get("name", "")
        elif (parent, name) == ("workbook", "workbookPr"):
            from_1904 = own.get("date1904") in ("1", "true")
    styles = _date_styles(parts.linked(links, "styles", ".xml"), from_1904)
    table = parts.linked(links, "sharedStrings", ".xml")
    with shared_texts(texts_in(table) if table else ()) as texts:

        def rows(part: str) -> Iterator[StoredRow]:
            return stored_rows(parts.pieces(part), CellValues(texts, styles))

        for name, part in worksheets(names, links):
            yield StoredSheet(name, rows(part), partial(rows, part))


def _date_styles(pieces: Iterable[bytes] | None, from_1904: bool) -> DateStyles:
    styles, codes = [], {}
    for parent, name, own in elements(pieces) if pieces else ():
        given = own.get("numFmtId", "")
        number = int(given) if given.isdecimal() and len(given) < 10 else 0
        if (parent, name) == ("numFmts", "numFmt"):
            codes[number] = own.get("formatCode", "")
        elif (parent, name) == ("cellXfs", "xf"):
            styles.append(number)
    return DateStyles(styles, codes, from_1904=from_1904)

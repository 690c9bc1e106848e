"""The rows of an xlsx sheet, quickly where they are written in the usual way.

An XML parser calls Python five times for each cell. Here a row is cut into cells in one call, and a
cell that was seen before is looked up. From the first row that is unusual in any way, the parser
takes over.
"""

import re
from collections.abc import Iterator
from itertools import chain
from xml.etree.ElementTree import ParseError, fromstring

from data.readers.workbooks.grid import MOST_ROWS, StoredRow
from data.readers.workbooks.xlsx_cells import SPACES, AnyRows, CellValues, column_numbers

_HEAD = re.compile(
    rb"(?:\xef\xbb\xbf)?(?:<\?xml(?![^>]*encoding=.(?!(?i:utf-8)))[^>]*>)?"
    rb"(?:[^<]|<(?![!?]))*?<(\w+:|)sheetData>"
)
_ROW = re.compile(rb'\s*(?:<row r="\d+"[^<>]*/>\s*)*+<row r="(\d{1,8})"[^<>]*(?<!/)>\s*')
_CELL_START = re.compile(rb'<c r="([A-Z]+)[0-9]+"')
_CELL = re.compile(
    r'(?: s="(\d{1,9})"| t="(\w+)"| [cv]m="\d+")* ?(?:/>|>'
    r"(?:<f(?: [^<>]*)?(?:/>|>[^<]*</f>))?"
    r'(?:<v>([^<]*)</v>|<v ?/>|<is><t( xml:space="preserve")?>([^<]*)</t></is>)?</c>)\s*'
)
_LONGEST_ROW = 1 << 22
_REMEMBERED_BYTES = 1 << 20


class _Unusual(Exception):
    pass


class _KnownCells(dict[bytes, object]):
    """Values, by all that follows a cell's place."""

    def __init__(self, values: CellValues) -> None:
        self._values, self._room = values, _REMEMBERED_BYTES

    def __missing__(self, cell: bytes) -> object:
        if not (found := _CELL.fullmatch(cell.decode())):
            raise _Unusual
        style, kind, text, keeps_spaces, inline = found.groups("")
        if text if kind == "inlineStr" else inline:
            raise _Unusual
        text = text or inline
        if "&" in text or "\r" in text:
            text = fromstring(f"<t>{text}</t>").text or ""
        if inline and not keeps_spaces:
            text = text.strip(SPACES)
        value = self._values.of(kind, int(style or 0), text)
        self._room -= len(cell) + (len(value) if isinstance(value, str) else 0)
        if self._room < 0:
            self.clear()
            self._room = _REMEMBERED_BYTES
        self[cell] = value
        return value


def stored_rows(pieces: Iterator[bytes], values: CellValues) -> Iterator[StoredRow]:
    unread, last = next(pieces, b""), 0
    if head := _HEAD.match(unread):
        prefix, unread = head[1], unread[head.end() :]
        row_end = b"</%srow>" % prefix
        value_of = _KnownCells(values).__getitem__
        column_of = {name.encode(): n for name, n in column_numbers().items()}.__getitem__
        for piece in chain([b""], pieces):
            *rows, unread = (unread + piece).split(row_end)
            for position, row in enumerate(rows):
                if prefix:
                    row = row.replace(b"<" + prefix, b"<").replace(b"</" + prefix, b"</")
                cut = _CELL_START.split(row)
                try:
                    start = _ROW.fullmatch(cut[0])
                    if not start or not 0 < int(start[1]) <= MOST_ROWS:
                        raise _Unusual
                    columns, cells = list(map(column_of, cut[1::2])), list(map(value_of, cut[2::2]))
                except (_Unusual, KeyError, UnicodeDecodeError, ParseError):
                    unread = row_end.join([*rows[position:], unread])
                    break
                last = int(start[1])
                yield last, columns, cells
            else:
                if len(unread) < _LONGEST_ROW:
                    continue
            break
        unread = head[0] + unread
    yield from AnyRows(values, last).read(chain([unread], pieces))

"""The sheets of an xlsb workbook, whose parts are runs of binary records ([MS-XLSB])."""

import struct
from collections.abc import Iterable, Iterator
from functools import lru_cache, partial
from typing import Any

from data.readers.refusals import damaged
from data.readers.workbooks.dates import DateStyles
from data.readers.workbooks.grid import LONGEST_TEXT, StoredRow, StoredSheet, check_place
from data.readers.workbooks.parts import Parts, worksheets
from data.readers.workbooks.shared_texts import SharedTexts, shared_texts

_ROW, _PACKED_NUMBER, _SHARED_TEXT, _RICH_TEXT = 0, 2, 7, 62
_TRUTHS, _NUMBERS, _TEXTS = (4, 10), (5, 9), (6, 8)  # typed, and from a formula
_CELLS = {*range(1, 12), _RICH_TEXT}
_NEXT_CELLS = range(12, 19)  # like the first seven kinds, but with no column of their own
_TEXT_ITEM, _FORMAT, _STYLE, _END_OF_CELLS, _PROPERTIES, _SHEET = 19, 44, 47, 146, 153, 156
_CELL_STYLES, _END_OF_CELL_STYLES = 617, 618
_LONGEST_HEADER, _LONGEST_RECORD = 6, 1 << 24
_NO_TEXT = 0xFFFFFFFF
_whole, _real = struct.Struct("<I").unpack_from, struct.Struct("<d").unpack_from


def xlsb_sheets(parts: Parts) -> Iterator[StoredSheet]:
    links, names, from_1904 = parts.links("workbook.bin"), {}, False
    for kind, record in _records(parts.pieces("xl/workbook.bin")):
        if kind == _PROPERTIES:
            from_1904 = bool(_whole(record)[0] & 1)
        elif kind == _SHEET:
            key = _text(record, 8)
            names[key] = _text(record, 12 + 2 * len(key))
    styles = _date_styles(parts.linked(links, "styles", ".bin") or (), from_1904)
    table = _records(parts.linked(links, "sharedStrings", ".bin") or ())
    with shared_texts(_text(record, 1) for kind, record in table if kind == _TEXT_ITEM) as texts:

        def rows(part: str) -> Iterator[StoredRow]:
            return _stored_rows(parts.pieces(part), texts, styles)

        for name, part in worksheets(names, links):
            yield StoredSheet(name, rows(part), partial(rows, part))


def _date_styles(pieces: Iterable[bytes], from_1904: bool) -> DateStyles:
    styles, codes, of_cells = [], {}, False
    for kind, record in _records(pieces):
        if kind == _FORMAT:
            codes[int.from_bytes(record[:2], "little")] = _text(record, 2)
        elif kind in (_CELL_STYLES, _END_OF_CELL_STYLES):
            of_cells = kind == _CELL_STYLES
        elif kind == _STYLE and of_cells:
            styles.append(int.from_bytes(record[2:4], "little"))
    return DateStyles(styles, codes, from_1904=from_1904)


def _stored_rows(
    pieces: Iterable[bytes], texts: SharedTexts, styles: DateStyles
) -> Iterator[StoredRow]:
    value_of = lru_cache(maxsize=4096)(partial(_value, texts, styles))
    number, column = 0, -1
    cells: dict[int, Any] = {}
    for kind, record in _records(pieces):
        if kind in _CELLS:
            column = _whole(record)[0]
            cells[column] = value_of(kind, record[4:])
        elif kind in _NEXT_CELLS:
            column += 1
            cells[column] = value_of(kind - _NEXT_CELLS[0] + 1, record)
        elif kind in (_ROW, _END_OF_CELLS):
            if columns := list(cells):
                check_place(number, columns)
                yield number, columns, list(cells.values())
            number, column, cells = _whole(record)[0] + 1 if kind == _ROW else 0, -1, {}
    if number:
        raise damaged()


def _value(texts: SharedTexts, styles: DateStyles, kind: int, cell: bytes) -> object:
    """`cell` has a style and then a value."""
    style = _whole(cell)[0] & 0xFFFFFF
    if kind == _SHARED_TEXT:
        return texts[_whole(cell, 4)[0]]
    if kind == _PACKED_NUMBER:
        (packed,) = struct.unpack_from("<i", cell, 4)
        number = packed >> 2 if packed & 2 else _real(struct.pack("<4xi", packed & ~3))[0]
        return styles.value(number / 100 if packed & 1 else number, style)
    if kind in _NUMBERS:
        return styles.value(_real(cell, 4)[0], style)
    if kind in _TRUTHS:
        return any(cell[4:5])
    return _text(cell, 4 + (kind == _RICH_TEXT)) if kind in (*_TEXTS, _RICH_TEXT) else ""


def _text(record: bytes, start: int) -> str:
    (length,) = _whole(record, start)
    length = 0 if length == _NO_TEXT else min(length, LONGEST_TEXT)
    return record[start + 4 : start + 4 + 2 * length].decode("utf-16-le", "replace")


def _records(pieces: Iterable[bytes]) -> Iterator[tuple[int, bytes]]:
    """Each starts with its kind and its size, in groups of seven bits."""
    unread = b""
    for piece in pieces:
        data, start = unread + piece + bytes(_LONGEST_HEADER), 0
        stop = len(data) - _LONGEST_HEADER
        while start < stop:
            kind, size, at = data[start], data[start + 1], start + 2
            if (kind | size) > 127:
                kind, at = _grouped(data, start, 2)
                size, at = _grouped(data, at, 4)
            if at + size > stop:
                break
            start = at + size
            yield kind, data[at:start]
        if len(unread := data[start:stop]) > _LONGEST_RECORD:
            break
    if unread:
        raise damaged()


def _grouped(data: bytes, start: int, most: int) -> tuple[int, int]:
    number = 0
    for position, group in enumerate(data[start : start + most]):
        number |= (group & 127) << 7 * position
        if group < 128:
            break
    return number, start + position + 1

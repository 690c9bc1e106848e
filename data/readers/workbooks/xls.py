"""The sheets of an xls workbook, one in memory at a time. The format ends at 65,536 rows."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO, Any

import xlrd

from data.readers.refusals import damaged, locked
from data.readers.workbooks.dates import DateStyles
from data.readers.workbooks.grid import StoredRow, StoredSheet, check_place

# An xlsx workbook with a password is wrapped in the older format.
_LOCKED_PART = "EncryptedPackage".encode("utf-16-le")


def xls_sheets(file: IO[bytes]) -> Iterator[StoredSheet]:
    content = file.read()
    with _faults_reported(content):
        book = xlrd.open_workbook(
            file_contents=content,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
        )
    codes = {n: own.format_str for n, own in book.format_map.items() if own.format_str}
    formats = (style.format_key for style in book.xf_list)
    styles = DateStyles(formats, codes, from_1904=bool(book.datemode))
    for position, name in enumerate(book.sheet_names()):
        with _faults_reported(content):
            rows = partial(_stored_rows, book.sheet_by_index(position), styles)
        yield StoredSheet(name, rows(), rows)
        book.unload_sheet(position)


def _stored_rows(sheet: Any, styles: DateStyles) -> Iterator[StoredRow]:
    for y in range(sheet.nrows):
        values = sheet.row_values(y)
        for x, kind in enumerate(sheet.row_types(y)):
            if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                values[x] = styles.value(values[x], sheet.cell_xf_index(y, x))
            elif kind == xlrd.XL_CELL_BOOLEAN:
                values[x] = bool(values[x])
            elif kind == xlrd.XL_CELL_ERROR:
                values[x] = ""
        check_place(y + 1, [len(values) - 1])
        yield y + 1, range(len(values)), values


@contextmanager
def _faults_reported(content: bytes) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:  # xlrd raises many kinds
        is_locked = "encrypted" in str(error) or _LOCKED_PART in content
        raise (locked() if is_locked else damaged()) from None

"""The sheets of an OpenDocument workbook, which are all in one part."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple

from data.readers.refusals import MOST_COLUMNS, OFFICE_DOCUMENT, locked, not_a_table, too_wide
from data.readers.workbooks.dates import iso_moment
from data.readers.workbooks.grid import (
    LONGEST_TEXT,
    MOST_CELLS,
    StoredRow,
    StoredSheet,
    check_place,
    too_many_cells,
)
from data.readers.workbooks.parts import Attributes, Parts, XmlReader, elements

_MANIFEST = "META-INF/manifest.xml"
_CELLS = ("table:table-cell", "table:covered-table-cell")
_MARKS = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}
_TIME = re.compile(r"PT(\d\d)H(\d\d)M(\d\d(?:\.\d+)?)S")


class _Run(NamedTuple):
    """Equal rows, which the file writes once."""

    sheet: tuple[int, str]
    numbers: range
    columns: list[int]
    values: list[Any]


def ods_sheets(parts: Parts) -> Iterator[StoredSheet]:
    if "mimetype" in parts and b"spreadsheet" not in next(parts.pieces("mimetype"), b""):
        raise not_a_table(OFFICE_DOCUMENT)
    listed = elements(parts.pieces(_MANIFEST)) if _MANIFEST in parts else ()
    if any(name == "encryption-data" for _parent, name, _own in listed):
        raise locked()

    def sheets() -> Iterator[tuple[tuple[int, str], Iterator[_Run]]]:
        return groupby(_Runs().read(parts.pieces("content.xml")), key=lambda run: run.sheet)

    def again(wanted: tuple[int, str]) -> Iterator[StoredRow]:
        return _rows(next(runs for sheet, runs in sheets() if sheet == wanted))

    for sheet, runs in sheets():
        yield StoredSheet(sheet[1], _rows(runs), partial(again, sheet))


def _rows(runs: Iterator[_Run]) -> Iterator[StoredRow]:
    return ((number, run.columns, run.values) for run in runs for number in run.numbers)


class _Runs(XmlReader[_Run]):
    def __init__(self) -> None:
        super().__init__()
        self._sheet, self._rows, self._column = (0, ""), range(1, 1), 0
        self._columns: list[int] = []
        self._values: list[Any] = []
        self._cell: Attributes | None = None
        self._depth = 0  # within the cell
        self._in_paragraph = False
        self._text: str | None = None

    def start(self, name: str, attributes: Attributes) -> None:
        if self._cell is not None:
            self._depth += 1
            if self._depth == 1 and name == "text:p":  # deeper ones are of comments and drawings
                self._in_paragraph = True
                self._text = "" if self._text is None else self._text + "\n"
            elif name in _MARKS:
                self.text(_MARKS[name] * min(int(attributes.get("text:c", 1)), LONGEST_TEXT))
        elif name in _CELLS:
            self._cell, self._text = attributes, None
        elif name == "table:table-row":
            count = int(attributes.get("table:number-rows-repeated", 1))
            self._rows, self._column = range(self._rows.stop, self._rows.stop + max(count, 1)), 0
        elif name == "table:table":
            self._sheet = self._sheet[0] + 1, attributes.get("table:name", "")
            self._rows = range(1, 1)

    def text(self, text: str) -> None:
        if self._in_paragraph and self._text is not None and len(self._text) < LONGEST_TEXT:
            self._text += text

    def end(self, name: str) -> None:
        if self._depth:
            self._depth -= 1
            self._in_paragraph = self._in_paragraph and self._depth > 0
        elif self._cell is not None:
            first = self._column
            self._column += max(int(self._cell.get("table:number-columns-repeated", 1)), 1)
            if (value := _value(self._cell, self._text or "")) != "":
                if self._column > MOST_COLUMNS:
                    raise too_wide()
                self._columns += range(first, self._column)
                self._values += [value] * (self._column - first)
            self._cell = None
        elif name == "table:table-row" and self._columns:
            check_place(self._rows.stop - 1, ())
            if len(self._rows) * len(self._columns) > MOST_CELLS:
                raise too_many_cells()
            self.found.append(_Run(self._sheet, self._rows, self._columns, self._values))
            self._columns, self._values = [], []


def _value(cell: Attributes, text: str) -> object:
    if (number := cell.get("office:value")) is not None:
        return float(number)
    if (day := cell.get("office:date-value")) is not None:
        return iso_moment(day)
    if (span := cell.get("office:time-value")) is not None:
        moment = iso_moment(":".join(found.groups())) if (found := _TIME.fullmatch(span)) else span
        return span if isinstance(moment, str) else moment
    if (truth := cell.get("office:boolean-value")) is not None:
        return truth.lower() == "true"
    is_text = cell.get("office:value-type") == "string"
    return cell.get("office:string-value", text if is_text else "")[:LONGEST_TEXT]

"""The cells and texts of an xlsx workbook, however its XML is written."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import product
from string import ascii_uppercase
from typing import Any, TypeVar

from data.readers.refusals import MOST_COLUMNS, damaged
from data.readers.workbooks.dates import DateStyles, iso_moment
from data.readers.workbooks.grid import LONGEST_TEXT, StoredRow, check_place
from data.readers.workbooks.parts import Attributes, XmlReader, local_name
from data.readers.workbooks.shared_texts import SharedTexts

SPACES = " \t\r\n"
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_FORBIDDEN = bytes(set(range(32)) - set(SPACES.encode()))
_FORBIDDEN_MARK = re.compile(rb"[%s]|&#(x0*1?[0-9a-fA-F]|0*[12]?\d|0*3[01]);" % _FORBIDDEN)
_Found = TypeVar("_Found")


class CellValues:
    def __init__(self, texts: SharedTexts, styles: DateStyles) -> None:
        self._texts, self._styles = texts, styles

    def of(self, kind: str, style: int, text: str) -> object:
        """A formula gives the value saved with it, and an error such as #N/A gives a blank."""
        if not text or kind == "e":
            return ""
        try:
            if kind == "s":
                return self._texts[int(text)]
            if kind in ("", "n") and "_" not in text:
                return self._styles.value(float(text), style)
        except ValueError:
            if kind:
                raise damaged() from None
        if kind == "b":
            return text.strip() not in ("0", "false")
        return iso_moment(text) if kind == "d" else unescaped(text)


def unescaped(text: str) -> str:
    if "_x" in text:
        text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    return text[:LONGEST_TEXT]


@cache
def column_numbers() -> dict[str, int]:
    names = ("".join(name) for size in (1, 2, 3) for name in product(ascii_uppercase, repeat=size))
    return dict(zip(names, range(MOST_COLUMNS), strict=False))


class _TextReader(XmlReader[_Found]):
    """Gathers a text's runs, without the guides to pronouncing it."""

    def __init__(self) -> None:
        super().__init__()
        self.gathered = ""
        self._run: str | None = None
        self._keeps_spaces = self._is_guide = False

    def start_text(self, name: str, attributes: Attributes) -> None:
        if name in ("t", "v") and not self._is_guide:
            self._run = ""
            self._keeps_spaces = name == "v" or attributes.get("xml:space") == "preserve"
        elif name == "rPh":
            self._is_guide = True

    def text(self, text: str) -> None:
        if self._run is not None and len(self._run) + len(self.gathered) < 8 * LONGEST_TEXT:
            self._run += text

    def end_text(self, name: str) -> None:
        if self._run is not None:
            self.gathered += self._run if self._keeps_spaces else self._run.strip(SPACES)
            self._run = None
        elif name == "rPh":
            self._is_guide = False

    def read(self, pieces: Iterable[bytes]) -> Iterator[_Found]:
        return super().read(_with_controls_escaped(pieces))


class _Texts(_TextReader[str]):
    def start(self, name: str, attributes: Attributes) -> None:
        self.start_text(local_name(name), attributes)

    def end(self, name: str) -> None:
        if (name := local_name(name)) == "si":
            self.found.append(unescaped(self.gathered))
            self.gathered = ""
        else:
            self.end_text(name)


def texts_in(pieces: Iterable[bytes]) -> Iterator[str]:
    return _Texts().read(pieces)


class AnyRows(_TextReader[StoredRow]):
    def __init__(self, values: CellValues, last_row: int) -> None:
        super().__init__()
        self._values, self._row, self._column = values, last_row, -1
        self._cell: Attributes | None = None
        self._cells: dict[int, Any] = {}
        self._in_data = False

    def start(self, name: str, attributes: Attributes) -> None:
        name = local_name(name)
        if self._cell is not None:
            # Some programs write a text's value twice.
            if name != ("v" if self._cell.get("t") == "inlineStr" else "t"):
                self.start_text(name, attributes)
        elif name == "sheetData":
            self._in_data = True
        elif name == "c" and self._in_data:
            self._cell, self._column, self.gathered = attributes, self._column + 1, ""
            if place := attributes.get("r"):
                letters = place.rstrip("0123456789")
                self._column = column_numbers()[letters.upper()]
                self._move_to(int(place[len(letters) :] or self._row))
        elif name == "row" and self._in_data:
            self._move_to(int(attributes.get("r", self._row + 1)))
            self._column = -1

    def end(self, name: str) -> None:
        name = local_name(name)
        if self._cell is None:
            if name == "sheetData":
                self._move_to(0)
                self._in_data = False
        elif name == "c":
            if self.gathered:
                kind, style = self._cell.get("t", ""), int(self._cell.get("s") or 0)
                check_place(self._row, (self._column,))
                self._cells[self._column] = self._values.of(kind, style, self.gathered)
            self._cell = None
        else:
            self.end_text(name)

    def _move_to(self, row: int) -> None:
        if row != self._row and self._cells:
            self.found.append((self._row, list(self._cells), list(self._cells.values())))
            self._cells = {}
        self._row = row


def _with_controls_escaped(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """XML forbids control characters, but some programs copy them in from their databases."""
    rest, is_wide = b"", None
    for piece in pieces:
        is_wide = b"\0" in piece[:4] if is_wide is None else is_wide  # UTF-16
        piece = rest + piece
        cut = piece.rfind(b"&", -12)  # the next piece may have the rest of it
        piece, rest = (piece, b"") if cut < 0 else (piece[:cut], piece[cut:])
        has_any = b"&#" in piece or len(piece.translate(None, _FORBIDDEN)) < len(piece)
        yield _FORBIDDEN_MARK.sub(_escaped, piece) if has_any and not is_wide else piece
    yield rest


def _escaped(found: re.Match[bytes]) -> bytes:
    digits = found[1] or b"%d" % found[0][0]
    code = int(digits[1:], 16) if digits.startswith(b"x") else int(digits)
    return b"_x%04X_" % code if code in _FORBIDDEN else found[0]

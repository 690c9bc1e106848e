"""Rows of a text table, whatever its encoding and separator."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice
from typing import IO, Any

from data.messages import InputError
from data.readers.refusals import (
    MOST_COLUMNS,
    UNKNOWN_FORMAT,
    UnrecognisedError,
    format_of,
    not_a_table,
    too_wide,
)

_SEPARATORS = ";\t,|"
_SNIFFED_BYTES = 1 << 18
_SNIFFED_LINES = 200
_LONGEST_LINE = 1 << 17
_LINES_OF_A_CELL = 50
_QUOTED = re.compile(r'"[^"]*"')
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class UnendedRow(list[Any]):
    """A last row with no line end, which may have been cut."""


class _BorrowedText(io.TextIOWrapper):
    def close(self) -> None:
        """Leaves the file open, for whoever reads it next."""


def truncated() -> InputError:
    return InputError(
        "The file is truncated: it ends in the middle of a row. Export or download it again."
    )


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# Files that were joined or edited on two systems mix both encodings.
codecs.register_error("zancudo-cp1252", _as_cp1252)


def open_text(file: IO[bytes]) -> IO[str]:
    start = file.read(_SNIFFED_BYTES)
    file.seek(0)
    encoding = _encoding(start)
    sample = start.decode(encoding, "replace")
    if len(_CONTROL_CHARACTERS.findall(sample)) > 2 + len(sample) / 20 or format_of(start):
        raise not_a_table(format_of(start) or UNKNOWN_FORMAT)
    errors = "zancudo-cp1252" if encoding == "utf-8-sig" else "replace"
    return _BorrowedText(file, encoding, errors)


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if start[offset::2].count(0) > len(start) * 0.45 > start[1 - offset :: 2].count(0):
            return encoding
    return (
        "utf-8-sig" if start.isascii() or not start.decode(errors="ignore").isascii() else "cp1252"
    )


def text_rows(text: IO[str]) -> Iterator[list[Any]]:
    lines = _lines(text)
    first = list(islice(lines, _SNIFFED_LINES))
    yield from _split(chain(first, lines), _separator(first))


def _lines(text: IO[str]) -> Iterator[str]:
    while line := text.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise UnrecognisedError("This is not a table: one of its lines is far too long.")
        yield line


def _separator(lines: list[str]) -> str | None:
    """The mark that cuts most lines into equally many cells; None where spaces do."""
    if lines and (declared := re.match(r'"?sep=(.)', lines[0], re.IGNORECASE)):
        return declared[1]
    bare = [_QUOTED.sub("", line) for line in lines if line.strip()]

    def regularity(mark: str) -> tuple[int, int]:
        counts = Counter(line.count(mark) for line in bare if mark in line)
        return max(((lines, marks) for marks, lines in counts.items()), default=(0, 0))

    def evidence(mark: str) -> float:
        # Commas also stand in numbers and prose, so another mark wins a close call.
        return regularity(mark)[0] * (0.6 if mark == "," else 1) + regularity(mark)[1] / 1000

    best = max(_SEPARATORS, key=evidence)
    spaced = sum(len(line.split()) > 1 and best not in line for line in bare)
    return None if spaced > 0.8 * len(bare) else best


def _split(lines: Iterator[str], mark: str | None) -> Iterator[list[Any]]:
    unread: list[str] = []
    while line := unread.pop(0) if unread else next(lines, ""):
        if mark is None or '"' not in line:
            cells = line.rstrip("\n").split(mark)
        elif line.count('"') % 2 == 0:
            cells = next(csv.reader((line,), delimiter=mark, skipinitialspace=True))
        else:
            unread += islice(lines, _LINES_OF_A_CELL - len(unread))
            cells = _with_open_quote(line, unread, mark)
        if len(cells) > MOST_COLUMNS:
            if any(cells[MOST_COLUMNS:]):
                raise too_wide()
            del cells[MOST_COLUMNS:]
        yield cells if line[-1] == "\n" else UnendedRow(cells)


def _with_open_quote(line: str, unread: list[str], mark: str) -> list[str]:
    """A cell with line breaks takes its lines from `unread`; a stray quote swallows nothing."""
    reader = csv.reader([line, *unread], delimiter=mark, skipinitialspace=True, strict=True)
    try:
        cells = next(reader)
    except csv.Error:
        if not unread and line[-1] != "\n":
            raise truncated() from None
        return [cell.strip('"') for cell in line.rstrip("\n").split(mark)]
    del unread[: reader.line_num - 1]
    return cells

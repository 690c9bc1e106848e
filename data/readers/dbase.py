"""Rows of a dBASE or FoxPro table, in which SIVIGILA's desktop program keeps its data.

The libraries for this format need a path, and an upload must not be given one.
"""

import struct
from collections.abc import Callable, Iterator
from datetime import date
from operator import itemgetter
from typing import IO, Any, NamedTuple

from data.readers.delimited import truncated

_VERSIONS = b"\x03\x04\x30\x31\x32\x43\x63\x83\x8b\xcb\xf5\xfb"
_HEADER = struct.Struct("<B3xIHH17xB2x")
_FIELD = struct.Struct("<11sc4xB15x")
_END_OF_FIELDS, _DELETED = b"\r", b"*"
_CODE_PAGES = {0x01: "cp437", 0x02: "cp850"}
_JULIAN_OFFSET = 1_721_425


class _Field(NamedTuple):
    name: str
    kind: bytes
    span: slice


def _number(text: bytes) -> object:
    """As a number, since 1.000 here has three decimals and is not a thousand."""
    try:
        return float(text) if b"." in text else text.decode().strip()
    except ValueError:
        return ""


def _moment(packed: bytes) -> object:
    day = int.from_bytes(packed[:4], "little") - _JULIAN_OFFSET
    return date.fromordinal(day) if 0 < day <= date.max.toordinal() else ""


_DECODERS: dict[bytes, Callable[[bytes], object]] = {
    b"N": _number,
    b"F": _number,
    b"I": lambda packed: int.from_bytes(packed, "little", signed=True),
    b"Y": lambda packed: int.from_bytes(packed, "little", signed=True) / 10_000,
    b"B": lambda packed: struct.unpack("<d", packed)[0] if len(packed) == 8 else "",
    b"T": _moment,
    **dict.fromkeys((b"M", b"G", b"0"), lambda _elsewhere: ""),
}


def is_dbase(start: bytes) -> bool:
    if len(start) < _HEADER.size + _FIELD.size or start[0] not in _VERSIONS:
        return False
    name, kind, _width = _FIELD.unpack_from(start, _HEADER.size)
    is_dated = start[2] <= 12 and start[3] <= 31
    return is_dated and name[0] > 32 and b"\0" in name and kind in b"CNFDLIYBTMV"


def dbase_rows(file: IO[bytes]) -> Iterator[list[Any]]:
    """The field names, then each record but the deleted ones, which Excel does not show either."""
    _version, records, header_size, record_size, language = _HEADER.unpack(file.read(_HEADER.size))
    encoding = _CODE_PAGES.get(language, "cp1252")
    fields = _fields(file.read(max(header_size - _HEADER.size, 0)), encoding)
    if not fields or fields[-1].span.stop > record_size:
        raise truncated()
    yield [field.name for field in fields]
    split = itemgetter(*(field.span for field in fields), slice(0))
    packed = [(n, f.span, _DECODERS[f.kind]) for n, f in enumerate(fields) if f.kind in _DECODERS]
    for _ in range(records):
        record = file.read(record_size)
        if len(record) < record_size:
            raise truncated()
        if not record.startswith(_DELETED):
            row: list[Any] = [*map(str.strip, split(record.decode(encoding, "replace"))[:-1])]
            for position, span, decode in packed:
                row[position] = decode(record[span])
            yield row


def _fields(descriptors: bytes, encoding: str) -> list[_Field]:
    fields, start = [], 1  # after the mark of deletion
    for offset in range(0, len(descriptors) - _FIELD.size + 1, _FIELD.size):
        if descriptors.startswith(_END_OF_FIELDS, offset):
            break
        name, kind, width = _FIELD.unpack_from(descriptors, offset)
        label = name.partition(b"\0")[0].decode(encoding, "replace")
        fields.append(_Field(label, kind, slice(start, start + width)))
        start += width
    return fields

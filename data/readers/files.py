"""Open what was uploaded, by its content and not by its name."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import IO, Any, NamedTuple

import orjson

from data.messages import InputError
from data.readers.dbase import dbase_rows, is_dbase
from data.readers.delimited import open_text, text_rows
from data.readers.refusals import OFFICE_DOCUMENT, UnrecognisedError, not_a_table
from data.settings import EnvironmentVariable

MEGABYTE = 1_000_000
MOST_FILES = 500
_UNPACKED_TIMES = 4
_LARGEST_JSON = 150 * MEGABYTE
_ZIP, _OLD_EXCEL = b"PK", b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_DOCUMENT_PARTS = {"word/document.xml", "ppt/presentation.xml"}


class Upload(NamedTuple):
    name: str
    file: IO[bytes]
    """Seekable."""

    @property
    def size(self) -> int:
        position = self.file.tell()
        size = self.file.seek(0, io.SEEK_END)
        self.file.seek(position)
        return size

    @property
    def start(self) -> bytes:
        """Enough to tell its format. Leaves the file at its beginning."""
        self.file.seek(0)
        start = self.file.read(64)
        self.file.seek(0)
        return start

    @property
    def is_packed(self) -> bool:
        """A zip or a workbook, whose size says little of the work it takes."""
        start = self.start[:4]
        return (start.startswith(_ZIP) and start[2:3] < b"\x09") or start == _OLD_EXCEL


@dataclass(frozen=True)
class Sheet:
    name: str
    """Empty for a text file."""
    rows: Iterator[list[Any]]
    """Every row from the first, blank ones too, so that row numbers are those Excel shows."""


@dataclass(frozen=True)
class Features:
    """The features of a GeoJSON file."""

    items: list[Any]


def largest_upload() -> int:
    setting = EnvironmentVariable.ZANCUDO_MAX_UPLOAD_MB
    chosen = setting.read()
    return int(chosen if chosen.isdecimal() else setting.default) * MEGABYTE


def check_size(size: int) -> None:
    if size > largest_upload():
        raise InputError(
            "This is too large: the limit is {limit} MB at a time. Zip it, or send it in parts.",
            field="file",
            limit=largest_upload() // MEGABYTE,
        )


def plain_name(path: str) -> str:
    name = re.split(r"[\\/]", path)[-1].encode(errors="replace").decode()
    return "".join(filter(str.isprintable, name))[-120:]


class Unpacker:
    """Opens zips and workbooks, keeping count of all that they unpack to."""

    def __init__(self) -> None:
        self._room = _UNPACKED_TIMES * largest_upload()

    def members(self, upload: Upload) -> Iterator[Upload] | None:
        """The files in a zip; None for anything else, workbooks included."""
        with _damage_reported():
            if not upload.is_packed or upload.file.read(2) != _ZIP:
                return None
            archive = zipfile.ZipFile(upload.file)
        self._room -= sum(entry.file_size for entry in archive.infolist())
        if self._room < 0:
            raise InputError(
                "This is too large once unpacked: the limit is {limit} MB.",
                limit=_UNPACKED_TIMES * largest_upload() // MEGABYTE,
            )
        if _WORKBOOK_PARTS & set(archive.namelist()):
            return None
        if _DOCUMENT_PARTS & set(archive.namelist()):
            raise not_a_table(OFFICE_DOCUMENT)
        entries = [
            entry
            for entry in archive.infolist()
            if not entry.is_dir() and not plain_name(entry.filename).startswith((".", "~$"))
        ]
        if len(entries) > MOST_FILES:
            raise InputError("There are too many files: the limit is {limit}.", limit=MOST_FILES)
        if any(entry.flag_bits & 1 for entry in entries):
            raise _locked()
        return _opened(archive, entries)


def _opened(archive: zipfile.ZipFile, entries: list[zipfile.ZipInfo]) -> Iterator[Upload]:
    for entry in entries:
        if entry.header_offset < 0:
            raise _damaged()
        with _damage_reported():
            member = archive.open(entry)
        with member:
            yield Upload(plain_name(entry.filename), member)


def contents(upload: Upload) -> Iterator[Sheet | Features]:
    """What one file that is not a zip holds."""
    with _damage_reported():
        if upload.is_packed:
            yield from _workbook_sheets(upload.file)
            return
        if is_dbase(upload.start):
            yield Sheet("", _guarded(dbase_rows(upload.file)))
            return
        text = open_text(upload.file)
        start = text.read(4096).lstrip()
        text.seek(0)
    if not start:
        raise UnrecognisedError("The file is empty.")
    if re.match(r"<(!doctype|html|\?xml|table|meta|head)", start, re.IGNORECASE):
        raise UnrecognisedError("This is a web page or XML. Open it in Excel and save it as xlsx.")
    if re.match(r'\{\s*"|\[\s*[{\]]', start):
        yield _json_content(text)
    else:
        yield Sheet("", _guarded(text_rows(text)))


def records_sheet(records: Sequence[Mapping[str, object]]) -> Sheet:
    """A list of JSON objects as a table. A record may lack its empty fields."""
    names = list(dict.fromkeys(name for record in records for name in record))

    def rows() -> Iterator[list[Any]]:
        yield names
        for record in records:
            cells = map(record.get, names)
            yield [cell if isinstance(cell, str | int | float) else "" for cell in cells]

    return Sheet("", rows())


def _json_content(text: IO[str]) -> Sheet | Features:
    with _damage_reported():
        content = text.read(_LARGEST_JSON + 1)
    if len(content) > _LARGEST_JSON:
        raise InputError(
            "This JSON file is too large: the limit is {limit} MB.", limit=_LARGEST_JSON // MEGABYTE
        )
    try:
        document = orjson.loads(content)
    except orjson.JSONDecodeError as error:
        raise InputError(
            "This JSON file is truncated or damaged (line {line}).", line=str(error.lineno)
        ) from None
    if isinstance(document, list) and all(isinstance(item, dict) for item in document):
        return records_sheet(document)
    if isinstance(document, dict) and isinstance(document.get("features"), list):
        return Features(document["features"])
    if isinstance(document, dict) and document.get("type") == "Feature":
        return Features([document])
    raise UnrecognisedError("This JSON file is neither GeoJSON nor a list of records.")


def _workbook_sheets(file: IO[bytes]) -> Iterator[Sheet]:
    import python_calamine as calamine

    try:
        book = calamine.CalamineWorkbook.from_filelike(file)
        for about in book.sheets_metadata:
            if about.typ == calamine.SheetTypeEnum.WorkSheet:
                sheet = book.get_sheet_by_name(about.name)
                if sheet.height:
                    yield Sheet(plain_name(about.name), sheet.iter_rows())
    except calamine.PasswordError:
        raise _locked() from None
    except BaseException as error:
        if "Cell limit" in str(error):
            raise InputError(
                "A sheet spans too many cells. Delete what lies far from its table, or save as CSV."
            ) from None
        # A Rust panic is not an Exception, and has no importable class.
        if isinstance(error, calamine.CalamineError) or type(error).__name__ == "PanicException":
            raise _damaged() from None
        raise


def _guarded(rows: Iterator[list[Any]]) -> Iterator[list[Any]]:
    with _damage_reported():
        yield from rows


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError, UnicodeDecodeError):
        raise _damaged() from None
    except NotImplementedError:
        raise InputError(
            "This zip uses a rare compression. Unpack it and send its files."
        ) from None


def _damaged() -> InputError:
    return InputError("The file is truncated or damaged. Export or download it again.")


def _locked() -> InputError:
    return InputError("The file is protected by a password. Save a copy without one.")

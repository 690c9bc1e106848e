"""The parts of a zipped workbook, read in pieces."""

import posixpath
import zipfile
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Generic, NamedTuple, TypeVar
from xml.parsers import expat

from data.messages import InputError
from data.readers.refusals import damaged

_PIECE = 1 << 17
Attributes = dict[str, str]
_Found = TypeVar("_Found")


class PartLink(NamedTuple):
    kind: str
    """Such as `worksheet` or `styles`."""
    part: str


class Parts:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._entries = {_plain_path(entry.filename): entry for entry in archive.infolist()}

    def __contains__(self, name: str) -> bool:
        return _plain_path(name) in self._entries

    def pieces(self, name: str) -> Iterator[bytes]:
        entry = self._entries.get(_plain_path(name))
        if entry is None or entry.header_offset < 0:
            raise damaged()
        with self._archive.open(entry) as part:
            while piece := part.read(_PIECE):
                yield piece

    def links(self, workbook: str) -> dict[str, PartLink]:
        """The parts of an Excel workbook by their ids. No two ids share a part."""
        found = {}
        for _parent, name, own in elements(self.pieces(f"xl/_rels/{workbook}.rels")):
            if name == "Relationship":
                target = own.get("Target", "")
                path = _plain_path(target if target.startswith(("/", "xl/")) else f"xl/{target}")
                found[path] = own.get("Id", ""), own.get("Type", "").rpartition("/")[2]
        return {key: PartLink(kind, path) for path, (key, kind) in found.items()}

    def linked(self, links: dict[str, PartLink], kind: str, ending: str) -> Iterator[bytes] | None:
        """The one part of a kind, if there is any. Some programs leave its link out."""
        names = [*(link.part for link in links.values() if link.kind == kind), f"xl/{kind}{ending}"]
        return next((self.pieces(name) for name in names if name in self), None)


def worksheets(names: dict[str, str], links: dict[str, PartLink]) -> Iterator[tuple[str, str]]:
    """Each one's name and part, given the sheets' names by id. Charts and macros are left out."""
    for key, name in names.items():
        if key not in links:
            if key:  # an old macro sheet has none
                raise damaged()
        elif links[key].kind == "worksheet":
            yield name, links[key].part


class XmlReader(Generic[_Found]):
    """A subclass hears each element, and leaves in `found` what `read` should give."""

    def __init__(self) -> None:
        self.found: list[_Found] = []

    def start(self, name: str, attributes: Attributes) -> None:
        raise NotImplementedError

    def end(self, name: str) -> None:
        raise NotImplementedError

    def text(self, text: str) -> None:
        pass

    def read(self, pieces: Iterable[bytes]) -> Iterator[_Found]:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self.start, self.end
        parser.CharacterDataHandler = self.text
        parser.EntityDeclHandler = _refuse_entities
        try:
            for piece in pieces:
                parser.Parse(piece)
                yield from self.found
                self.found.clear()
            parser.Parse(b"", True)
        except InputError:
            raise
        except (expat.ExpatError, LookupError, ValueError):
            raise damaged() from None
        yield from self.found


class _Elements(XmlReader[tuple[str, str, Attributes]]):
    def __init__(self) -> None:
        super().__init__()
        self._open = [""]

    def start(self, name: str, attributes: Attributes) -> None:
        own = {local_name(key): value for key, value in attributes.items()}
        self.found.append((self._open[-1], local_name(name), own))
        self._open.append(local_name(name))

    def end(self, name: str) -> None:
        self._open.pop()


def elements(pieces: Iterable[bytes]) -> Iterator[tuple[str, str, Attributes]]:
    """Each element's parent, name and attributes, all without prefixes."""
    return _Elements().read(pieces)


@lru_cache(maxsize=256)
def local_name(name: str) -> str:
    return name.rpartition(":")[2]


def _refuse_entities(*_declaration: object) -> None:
    """No workbook has any, and a few lines of them can expand to gigabytes."""
    raise damaged()


def _plain_path(name: str) -> str:
    return posixpath.normpath(name.replace("\\", "/").lower()).lstrip("/")

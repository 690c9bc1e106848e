"""The table of texts that an Excel workbook's cells point into."""

from array import array
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import accumulate, islice
from tempfile import SpooledTemporaryFile
from typing import IO

from data.readers.refusals import damaged

_IN_MEMORY = 32_000_000
_BATCH = 256


class SharedTexts:
    """Packed end to end: as Python strings, a year's names and addresses take five times more."""

    def __init__(self, texts: Iterable[str], file: IO[bytes]) -> None:
        self._file, self._ends = file, array("Q", [0])
        encoded = (text.encode(errors="replace") for text in texts)
        while batch := list(islice(encoded, _BATCH)):
            self._ends.extend(accumulate(map(len, batch), initial=self._ends.pop()))
            file.write(b"".join(batch))

    def __getitem__(self, index: int) -> str:
        if not 0 <= index < len(self._ends) - 1:
            raise damaged()
        start = self._file.seek(self._ends[index])
        return self._file.read(self._ends[index + 1] - start).decode()


@contextmanager
def shared_texts(texts: Iterable[str]) -> Iterator[SharedTexts]:
    """A huge table goes to a temporary file with no name, as an upload does."""
    with SpooledTemporaryFile(_IN_MEMORY) as file:
        yield SharedTexts(texts, file)

"""Read files that were sent together, in one pass over each."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import Any

from data.messages import N_, InputError
from data.readers.allowance import ANYTHING, Allowance
from data.readers.case_layout import case_layouts
from data.readers.context import read_context
from data.readers.counts import CountTally
from data.readers.extracts import Reading, ZoneExtract
from data.readers.files import MOST_FILES, Features, Sheet, Unpacker, Upload, check_size, contents
from data.readers.notifications import NotificationTally, settle_cases
from data.readers.refusals import UnrecognisedError
from data.readers.shapes import read_shapes
from data.readers.table import find_table
from data.readers.tally import Tally
from data.readers.zone_shapes import read_zone_shapes

_BATCH = 40  # a small batch stays in the processor's cache; 2,000 rows took 40% longer
_ROWS_A_TICK = 200
_DEEPEST_ZIP = 2
_IN_FILE = N_("{file}: {problem}")


def check_sent(uploads: Sequence[Upload]) -> None:
    if not uploads:
        raise InputError("No file was sent.", field="file")
    if len(uploads) > MOST_FILES:
        raise InputError("There are too many files: the limit is {limit}.", limit=MOST_FILES)
    check_size(sum(upload.size for upload in uploads))


def read_files(
    uploads: Sequence[Upload],
    progress: Callable[[float], None] = lambda _share: None,
    allowance: Allowance = ANYTHING,
) -> Reading:
    """`progress` hears the share of the bytes read so far, and may raise to stop the work."""
    check_sent(uploads)
    sizes = [upload.size for upload in uploads]
    reader = _Reader(allowance)
    for position, upload in enumerate(uploads):

        def tick(position: int = position) -> None:
            progress((sum(sizes[:position]) + uploads[position].file.tell()) / sum(sizes))

        reader.tick = tick
        with _blaming(upload.name):
            reader.read_file(upload)
    return reader.finish()


def read_sheet(name: str, sheet: Sheet) -> Reading:
    """Read rows that did not come in a file."""
    reader = _Reader()
    with _blaming(name):
        reader.read_sheet(name, sheet)
    return reader.finish()


class _Reader:
    def __init__(self, allowance: Allowance = ANYTHING) -> None:
        self.tick: Callable[[], None] = lambda: None
        self._reading = Reading()
        self._unpacker = Unpacker(allowance)
        self._allowance = allowance
        self._tallies: list[list[Tally]] = []

    def read_file(self, upload: Upload, depth: int = 0) -> None:
        members = self._unpacker.members(upload)
        if members is not None and depth == _DEEPEST_ZIP:
            raise UnrecognisedError("This zip is inside too many others.")
        refusals, read = [], False
        for part in contents(upload, self._allowance) if members is None else members:
            try:
                if isinstance(part, Upload):
                    with _blaming(part.name):
                        self.read_file(part, depth + 1)
                elif isinstance(part, Features):
                    self._read_features(upload.name, part)
                else:
                    self.read_sheet(upload.name, part)
                read = True
            except UnrecognisedError as refusal:
                refusals.append(refusal)
                self._reading.passed_over.append(getattr(part, "name", "") or upload.name)
        if not read:
            raise refusals[0] if refusals else UnrecognisedError("The file is empty.")

    def _read_features(self, file: str, features: Features) -> None:
        if zones := read_zone_shapes(file, features):
            self._reading.zones.append(zones)
        else:
            self._reading.shapes.append(read_shapes(file, features))

    def read_sheet(self, file: str, sheet: Sheet) -> None:
        table = find_table(file, Sheet(sheet.name, self._heard(sheet.rows)))
        if not any(map(any, table.sample)):
            raise UnrecognisedError("The table is empty: it has headings but no rows.")
        context = read_context(table)
        if isinstance(context, ZoneExtract):
            self._reading.zones.append(context)
            return
        if context:
            self._reading.figures += context
            return
        tallies: list[Tally] = [
            (CountTally if layout.counts else NotificationTally)(table, layout)
            for layout in case_layouts(table)
        ]
        rows = table.rows(*(tally.extract for tally in tallies))
        while batch := list(islice(rows, _BATCH)):
            for tally in tallies:
                tally.add(batch)
        tallies[0].check_weekly()
        self._tallies.append(tallies)

    def _heard(self, rows: Iterator[list[Any]]) -> Iterator[list[Any]]:
        for count, row in enumerate(self._allowance.metered(rows)):
            if not count % _ROWS_A_TICK:
                self.tick()
            yield row

    def finish(self) -> Reading:
        together: list[NotificationTally] = []
        for tallies in self._tallies:
            lists = [tally for tally in tallies if isinstance(tally, NotificationTally)]
            if len(tallies) == 1:
                together += lists
            else:  # rival readings of the same rows must not adjust each other
                for tally in lists:
                    settle_cases([tally])
        settle_cases(together)
        self._reading.cases = [[tally.finish() for tally in tallies] for tallies in self._tallies]
        return self._reading


@contextmanager
def _blaming(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        kind = UnrecognisedError if isinstance(error, UnrecognisedError) else InputError
        raise kind(_IN_FILE, field="file", file=name, problem=error.message) from None

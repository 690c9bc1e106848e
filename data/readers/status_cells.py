"""Whether a row says that its case was discarded, by a code or in words."""

import re
from functools import cache

from data.places import fold
from data.readers import cells
from data.readers.headings import Heading
from data.readers.subjects import names_another_disease
from data.readers.table import Row, Table, picker

_DISCARDED = re.compile(
    r"(\d |d )?(caso )?(descart|discard|error de digitacion|anulad|duplicad|otro diagnostico"
    r"|no (es )?(caso|dengue))"
)
_NOT_DISCARDED = re.compile(r"(\d )?(caso )?(conf|probable|sospech|suspected|no aplica|sin ajuste)")
_FINAL_STATE = re.compile(r"^(nom)?est(ado)?(f|final)(del?)?(caso)?$|^(estado|ajuste)fin")
_YES_OR_NO = re.compile(r"^(caso|es)?(descartado|discarded)$")
_DISCARD_CODES, _YES = {"6", "06", "d"}, {"1", "si", "s", "x", "yes", "true", "verdadero"}


class StatusColumns:
    def __init__(self, table: Table) -> None:
        found = {heading: _discard_marks(table, heading) for heading in table.headings}
        self._marks = [marks for marks in found.values() if marks is not None]
        self.headings = [heading for heading, marks in found.items() if marks is not None]
        self._pick = picker([heading.index for heading in self.headings])
        self.discards = cache(self._read)

    def is_discarded(self, row: Row) -> bool:
        return self.discards(self._pick(row))

    def _read(self, values: tuple[object, ...]) -> bool:
        texts = (fold(cells.text_of(cell)) for cell in values)
        return any(
            _DISCARDED.match(text) or text.partition(" ")[0] in marks
            for text, marks in zip(texts, self._marks, strict=True)
        )


def _discard_marks(table: Table, heading: Heading) -> set[str] | None:
    """What marks a discard in this column besides the word; None if it tells of no status.

    The first rows may have no discard, so the words for the other states show the column too.
    """
    if heading.role == "adjustment" or _FINAL_STATE.search(heading.spelling):
        return _DISCARD_CODES
    if _YES_OR_NO.search(heading.spelling):
        return _YES
    if names_another_disease(heading.label):
        return None
    words = {fold(cell) for cell in set(table.values(heading))}
    states = sum(bool(_NOT_DISCARDED.match(word)) for word in words)
    return set() if 2 * states > len(words) or any(map(_DISCARDED.match, words)) else None

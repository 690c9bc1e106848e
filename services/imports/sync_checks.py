"""Stop a sync whose download is short: a portal may end its pages early, and still answer 200."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from data.case_grid import CaseGrid
from data.messages import InputError, Message
from data.places import COUNTRY
from data.readers.extracts import Reading
from data.weeks import weeks_of_year, year_of
from services.imports.losses import is_sharp_fall, known_cases
from services.imports.reports import LoweredYear

# Replacing is asked for where one's own figures are wrong, so only a large loss stops it.
_FEWEST_OWN_LOST = 200
_YEARS_NAMED = 3


def check_reply(reply: Reading, published: CaseGrid, synced: CaseGrid) -> None:
    """Against the country's stored years, without uploads; `synced` has earlier syncs alone."""
    sent = Counter[int]()
    for entry in (entry for readings in reply.cases for entry in readings[0].entries):
        sent[entry.week.year] += (entry.cases or 0) * (entry.measure != "deaths")
    with_cases = np.flatnonzero(known_cases(synced, [COUNTRY], synced.weeks))
    years = {*sent, *(year_of(synced.weeks[week]) for week in with_cases)} - {0}
    stored = {y: int(known_cases(published, [COUNTRY], weeks_of_year(y)).sum()) for y in years}
    _stop([(y, stored[y], sent[y]) for y in sorted(years) if is_sharp_fall(stored[y], sent[y])])


def check_overwriting(lowered: Sequence[LoweredYear]) -> None:
    falls = [(y["year"], y["before"], y["after"]) for y in lowered]
    _stop([fall for fall in falls if fall[1] - fall[2] >= _FEWEST_OWN_LOST])


def _stop(falls: list[tuple[int, int, int]]) -> None:
    if falls:
        raise InputError(
            "datos.gov.co sent far fewer cases than are stored ({years}). Its answer seems "
            "incomplete, so nothing was changed. Try again later.",
            years=[
                Message("{year}: {sent} against {stored}", year=str(y), sent=sent, stored=stored)
                for y, stored, sent in falls[:_YEARS_NAMED]
            ],
        )

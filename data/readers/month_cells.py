"""Which months a cell or a heading stands for: a month, a quarter or one of NOAA's seasons."""

import re
from collections.abc import Callable, Sequence

from data.places import fold
from data.readers import cells
from data.readers.headings import Heading

Months = tuple[int, ...]

_SEASONS = ("djf", "jfm", "fma", "mam", "amj", "mjj", "jja", "jas", "aso", "son", "ond", "ndj")
_QUARTER = re.compile(
    r"(?:t|q|tri\w*?|quarter)? ?([1-4]|i{1,3}|iv)(?: ?(?:to?|e?r|d?o))?(?: ?trim\w*)?"
)
_ORDINALS = {
    word: number
    for number, words in enumerate(
        ("i primer primero", "ii segundo", "iii tercer tercero", "iv cuarto"), 1
    )
    for word in (str(number), *words.split())
}


def season_of(cell: object) -> Months:
    """A season of three months stands for its middle one: DJF is January."""
    name = fold(cells.text_of(cell))
    return (_SEASONS.index(name) + 1,) if name in _SEASONS else ()


def month_of(cell: object) -> Months:
    month = cells.month_named(cell) or cells.whole_number(cell)
    return (month,) if month and 1 <= month <= 12 else season_of(cell) or quarter_of(cell)


def quarter_of(cell: object) -> Months:
    text = fold(cells.text_of(cell))
    words = text.split()
    if len(named := [m for m in map(cells.month_named, words) if m]) > 1:  # "Ene-Mar"
        return tuple(range(named[0], named[-1] + 1)) if named[-1] - named[0] == 2 else ()
    match = _QUARTER.fullmatch(text)
    quarter = _ORDINALS.get(match[1] if match else re.sub(r" trim\w*$", "", text))
    return tuple(range(3 * quarter - 2, 3 * quarter + 1)) if quarter else ()


def month_or_quarter(label: object) -> Months:
    month = cells.month_named(label)
    return (month,) if month else () if cells.whole_number(label) else quarter_of(label)


def periods_across(
    headings: Sequence[Heading], read: Callable[[object], Months]
) -> list[tuple[Heading, Months]]:
    found = [(h, read(h.label)) for h in headings if not h.label.isdecimal()]
    found = [(heading, months) for heading, months in found if months]
    return found if len(found) >= 3 else []


def first_of_month(cell: object) -> cells.Day | None:
    """For `2019-03`, `03/2019` and `marzo 2019`."""
    text = cells.text_of(cell)
    day = cells.day_of_cell(f"{text}-01" if text[:4].isdecimal() else f"01/{text}")
    return day and cells.Day(day.day_first, day.day_first)

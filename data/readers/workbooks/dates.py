"""A workbook keeps a date as a number of days, and only the cell's format says that it is one."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Literal

_Shown = Literal["moment", "duration"]
_BUILT_IN: dict[int, _Shown] = {**dict.fromkeys((*range(14, 23), 45, 47), "moment"), 46: "duration"}
_LITERALS = re.compile(r'"[^"]*"?|[\\_*].')
_ELAPSED = re.compile(r"[^dmhys\[]*(\[[^]]*\][^dmhys\[]*)*?\[(h+|m+|s+)\]")
_CONDITIONS = re.compile(r"\[[^]]*\]?")
_DATE_LETTERS = re.compile(r"[^a]*([dmhys]|a.*[pm/])")
_LONGEST_FORMAT = 255
_MILLISECONDS_A_DAY = 86_400_000
_EPOCH, _EPOCH_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)
_FALSE_LEAP_DAY = 60  # Excel counts a 29 February 1900


class DateStyles:
    def __init__(self, styles: Iterable[int], codes: Mapping[int, str], *, from_1904: bool) -> None:
        """`styles` has each style's format number, and `codes` the formats that the file spells."""
        shown = _BUILT_IN | {number: _shown_by(code) for number, code in codes.items()}
        self._shown = {n: shown[number] for n, number in enumerate(styles) if shown.get(number)}
        self._from_1904 = from_1904

    def value(self, number: float, style: int) -> object:
        """A number that no date can stand for stays a number."""
        if shown := self._shown.get(style):
            with suppress(OverflowError, ValueError):
                return _span(number) if shown == "duration" else self._moment(number)
        return number

    def _moment(self, days: float) -> date | time:
        if days < 1:
            return (_EPOCH + _span(days % 1)).time()
        if self._from_1904:
            moment = _EPOCH_1904 + _span(days)
        else:
            moment = _EPOCH + _span(days + (days < _FALSE_LEAP_DAY))
        return moment if days % 1 else moment.date()


def iso_moment(text: str) -> object:
    """A date or a time that is written out. With a time zone, it stays text."""
    with suppress(ValueError):
        if ":" not in text:
            return date.fromisoformat(text)
        moment = datetime.fromisoformat(text) if "T" in text else time.fromisoformat(text)
        return text if moment.tzinfo else moment
    return text


def _span(days: float) -> timedelta:
    return timedelta(milliseconds=round(days * _MILLISECONDS_A_DAY))


def _shown_by(code: str) -> _Shown | None:
    for_positives = _LITERALS.sub("", code[:_LONGEST_FORMAT].lower()).partition(";")[0]
    if _ELAPSED.match(for_positives):
        return "duration"
    return "moment" if _DATE_LETTERS.match(_CONDITIONS.sub("", for_positives)) else None

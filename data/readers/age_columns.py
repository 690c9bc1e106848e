"""Populations with a column for each age, or for each age and sex."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from data.readers import cells
from data.readers.age_cells import (
    Readings,
    Sex,
    WrittenAges,
    ages_of_heading,
    has_open_end,
    in_sequence,
    sex_of_heading,
)
from data.readers.headings import Heading
from data.readers.table import Row

_number = lru_cache(maxsize=1 << 16, typed=True)(cells.number_of)


@dataclass(frozen=True)
class AgeColumns:
    bands: tuple[WrittenAges, ...]
    headings: tuple[Heading, ...]
    """Those of everyone, or else the men's and then the women's, in the order of `bands`."""
    men: tuple[Heading, ...]

    @cached_property
    def readings(self) -> tuple[Readings, ...]:
        return tuple((band,) for band in self.bands)

    @property
    def are_whole(self) -> bool:
        bands = in_sequence(self.readings)
        return bands is not None and has_open_end(bands)

    def read(self, row: Row) -> NDArray[np.float32]:
        """A line of people, and one of men if there are any. NaN stands for a bad figure."""
        own = numbers_in(row, self.headings).reshape(-1, len(self.bands))
        if len(own) > 1:
            return np.array([own[0] + own[1], own[0]], np.float32)
        return np.array([own[0], numbers_in(row, self.men)] if self.men else own, np.float32)


def numbers_in(row: Row, headings: Sequence[Heading]) -> NDArray[np.float64]:
    given = [row[heading.index] for heading in headings]
    # A workbook of DANE's has ten million such cells, nearly all of them plain numbers.
    if set(map(type, given)) != {float}:
        given = list(map(_number, given))
    numbers = np.array(given, float)
    return np.where(numbers < 0, np.nan, numbers)


def age_columns(labels: Mapping[Heading, Sequence[str]]) -> AgeColumns | None:
    """`labels` has each column's own heading, and then those of the merged cells above it."""
    found: dict[Sex | None, list[tuple[WrittenAges, Heading]]] = {None: [], "men": [], "women": []}
    for heading, texts in labels.items():
        if band := next(filter(None, map(ages_of_heading, texts)), None):
            says_all = ages_of_heading(texts[0]) and "total" in heading.concepts
            sexes = map(sex_of_heading, texts[:1] if says_all else texts)
            found[next(filter(None, sexes), None)].append((band, heading))
    ordered = {sex: sorted(own, key=lambda pair: pair[0].first) for sex, own in found.items()}
    bands = {sex: tuple(band for band, _heading in own) for sex, own in ordered.items()}
    columns = {sex: tuple(heading for _band, heading in own) for sex, own in ordered.items()}
    if len(bands[None]) > 1:
        men = columns["men"] if bands["men"] == bands[None] else ()
        return AgeColumns(bands[None], columns[None], men)
    if len(bands["men"]) > 1 and bands["men"] == bands["women"]:
        return AgeColumns(bands["men"], columns["men"] + columns["women"], columns["men"])
    return None

"""The public figures that ship with the product. NOTICE.md credits their publishers."""

import csv
import gzip

import numpy as np

from data.case_counts import CaseRow
from data.places import EXAMPLE_FOLDER
from data.weeks import parse_week

SOURCE = "example"


def example_populations() -> list[tuple[str, int, int]]:
    """Each municipality, year and number of people."""
    years, people = _read("population.csv.gz")
    return [
        (code, int(year), count)
        for code, counts in people.items()
        for year, count in zip(years, counts, strict=True)
    ]


def example_cases() -> list[CaseRow]:
    labels, cases = _read("cases.csv.gz")
    weeks = np.array([parse_week(label) for label in labels])
    # The source lacks week 53 of 2008 and 2014, which stay unknown.
    grid = np.full((len(cases), weeks[-1] - weeks[0] + 1), np.nan)
    grid[:, weeks - weeks[0]] = list(cases.values())
    return [CaseRow(c, "total", int(weeks[0]), row) for c, row in zip(cases, grid, strict=True)]


def _read(name: str) -> tuple[list[str], dict[str, list[int]]]:
    with gzip.open(EXAMPLE_FOLDER / name, "rt", encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    return header[1:], {row[0]: list(map(int, row[1:])) for row in rows}

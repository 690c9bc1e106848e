"""The public figures that ship with the product. NOTICE.md credits their publishers."""

import csv
import gzip

import numpy as np
import sqlalchemy as sa

from data.places import EXAMPLE_FOLDER
from data.store import tables
from data.store.layers import CaseRow, add_layer
from data.weeks import parse_week

SOURCE = "example"


def load_example_data(connection: sa.Connection, *, with_cases: bool) -> None:
    years, people = _read("population.csv.gz")
    populations = [
        {"place": code, "year": int(year), "people": count}
        for code, counts in people.items()
        for year, count in zip(years, counts, strict=True)
    ]
    rows = {tables.populations: populations}
    add_layer(connection, kind="population", source=SOURCE, details={}, rows=rows)
    if not with_cases:
        return
    labels, cases = _read("cases.csv.gz")
    weeks = np.array([parse_week(label) for label in labels])
    # The source lacks week 53 of 2008 and 2014, which stay unknown.
    grid = np.full((len(cases), weeks[-1] - weeks[0] + 1), np.nan)
    grid[:, weeks - weeks[0]] = list(cases.values())
    series = [CaseRow(c, "total", int(weeks[0]), row) for c, row in zip(cases, grid, strict=True)]
    add_layer(connection, kind="cases", source=SOURCE, details={}, cases=series)


def _read(name: str) -> tuple[list[str], dict[str, list[int]]]:
    with gzip.open(EXAMPLE_FOLDER / name, "rt", newline="") as file:
        header, *rows = csv.reader(file)
    return header[1:], {row[0]: list(map(int, row[1:])) for row in rows}

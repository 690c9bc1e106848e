"""Give a column of zones to a table that names them in its title, or across its headings."""

import re
from collections.abc import Callable, Sequence

from data.places import fold
from data.readers.headings import read_headings
from data.readers.table import Row, Table
from data.readers.zone_words import is_plural, level_of_heading, level_of_name


def with_zones_down(table: Table) -> Table | None:
    across = [h for h in table.headings if level_of_name(h.label) and not level_of_heading(h.label)]
    if len(across) > 1:
        kept = [h for h in table.headings if h not in across and "total" not in h.concepts]
        return _rebuilt(
            table,
            [*(h.label for h in kept), level_of_name(across[0].label), "total"],
            [[" ".join(row)] for row in table.above],
            lambda row: [[*(row[h.index] for h in kept), z.label, row[z.index]] for z in across],
        )
    if not (name := _only_zone(table)):
        return None
    labels = [*(heading.label for heading in table.headings), level_of_name(name)]
    width = len(table.headings)
    return _rebuilt(table, labels, table.above, lambda row: [[*row[:width], name]])


def _only_zone(table: Table) -> str:
    """A city's workbook may have a sheet for each comuna."""
    if level_of_name(table.sheet) and not is_plural(table.sheet):
        return table.sheet
    found = re.findall(r"\b(?:comuna|localidad) ?\d\d?\b", fold(table.about))
    return found[0].capitalize() if len(set(found)) == 1 else ""


def _rebuilt(
    table: Table, labels: Sequence[object], above: list[Row], rows_of: Callable[[Row], list[Row]]
) -> Table:
    blank = [""] * len(table.headings)
    sample = [own for row in table.sample if any(row) for own in rows_of(row + blank)]
    rows = ((number, own) for number, row in table.rows() for own in rows_of(row))
    return Table(table.file, table.sheet, above, read_headings(labels), True, sample, rows)

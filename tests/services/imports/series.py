"""One simulated series, as pairs of a week and its cases, in each kind of table."""

from itertools import count

from data.weeks import week_at, year_and_number
from tests.surveillance_files import notification, table_of

PEOPLE = count(1)


def listed(counts, place="68001"):
    dated = [(*year_and_number(week), cases) for week, cases in counts]
    return table_of(
        [
            notification(next(PEOPLE), number, year=year, place=place)
            for year, number, cases in dated
            for _ in range(cases)
        ]
    )


def typed(counts, place="68001"):
    rows = ([place, *year_and_number(week), cases] for week, cases in counts)
    return [["municipio", "año", "semana", "casos"], *rows]


def official(counts, place="68001"):
    head, *rows = typed(counts, place)
    return [["cod_eve", *head], *([210, *row] for row in rows)]


def year_of(year, level, weeks=52):
    return [(week_at(year, number), level + number % 3) for number in range(1, weeks + 1)]

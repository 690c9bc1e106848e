"""Shorthands for simulated cases with every column, and for what is asked of them."""

from data.snapshot import current_snapshot
from services.profile.indicators import indicators
from services.profile.report import SpanReport
from services.profile.tables import profile
from services.surveillance.span import read_span
from tests.services.imports.reading import imported
from tests.surveillance_files import notification, table_of

DETAIL = {
    "uni_med_": 1,
    "area_": 1,
    "tip_ss_": "C",
    "cod_ase_": "EPS001",
    "nom_upgd": "Hospital Uno",
    "gp_gestan": 2,
    "pac_hos_": 2,
    "clasfinal": 1,
    "comuna": "1 Norte",
    "bar_ver_": "Kennedy",
}


def case(person, week=1, event=210, **changes):
    return notification(person, week, event, **{**DETAIL, **changes})


def load(*groups, without=(), first=1, **options):
    """Each group is a number of cases and their cells. Every case is another person."""
    cells = [own for count, own in groups for _ in range(count)]
    rows = [case(n, **own) for n, own in enumerate(cells, first)]
    return imported(table_of(rows, without), **options)["import_id"]


def span(place="68001", first="2024-W01", last="2024-W01", **options):
    return read_span(current_snapshot(), {"place": place, "from": first, "to": last, **options})


def report(*place_and_weeks, **options):
    return SpanReport(span(*place_and_weeks, **options))


def counts(by, *place_and_weeks, **options):
    """By label, with `?` for blank cells and `-` for cases without the column."""
    found = profile(span(*place_and_weeks, **options), by)
    rows = {row.group.label: row.cases for row in found.rows}
    return {k: n for k, n in {**rows, "?": found.blank, "-": found.no_detail}.items() if n}


def ratios(*place_and_weeks, **options):
    return fractions(indicators(span(*place_and_weeks, **options)))


def fractions(found):
    return {name: one and (one.numerator, one.denominator) for name, one in found.items()}

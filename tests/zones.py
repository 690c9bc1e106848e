"""A simulated town with comunas, barrios and ages. Its people are invented."""

import json

from data.store import open_store, tables
from data.store.layers import add_layer
from tests.services.imports.reading import imported
from tests.surveillance_files import notification, table_of

TOWN, YEAR = "68001", 2019
# Name, cases a week, and people.
COMUNAS = [
    ("01. NORTE", 4, 60_000),
    ("02. CENTRO", 3, 300_000),
    ("03. SAN FRANCISCO", 2, 40_000),
    ("04. SUR", 1, 200_000),
    ("SIN INFORMACION", 1, None),
]


def town_cases(weeks=52):
    """Eleven cases a week, one of them with no comuna. Half of them are aged 5 to 14."""
    places = [
        (week, name) for week in range(1, weeks + 1) for name, n, _ in COMUNAS for _ in range(n)
    ]
    return [
        notification(n, week, year=YEAR, comuna=name, bar_ver_=f"Barrio {name[4:]} {n % 2 + 1}")
        | {"edad_": 5 + n // 2 % 10 if n % 2 else 15 + n // 2 % 50}
        for n, (week, name) in enumerate(places, 1)
    ]


def add_rows(table, rows, kind):
    details = {"files": ["simulated"], "territory": [TOWN]}
    with open_store().writing() as connection:
        add_layer(connection, kind=kind, source="upload", details=details, rows={table: rows})


def add_people(comunas=COMUNAS):
    rows = [
        {
            "position": n,
            "place": TOWN,
            "level": "comuna",
            "name": name,
            "code": "",
            "people": people,
        }
        for n, (name, _cases, people) in enumerate(comunas)
        if people
    ]
    add_rows(tables.zones, rows, "zones")


def add_ages(firsts=(0, 5, 10, 15, 60), people=(30_000, 36_000, 42_000, 402_000, 90_000)):
    row = {"place": TOWN, "year": YEAR, "firsts": list(firsts), "people": list(people)}
    add_rows(tables.populations_by_age, [row], "population")


def load_town(*, people=True, ages=False):
    imported(table_of(town_cases()))
    if people:
        add_people()
    if ages:
        add_ages()


def outlines(*names):
    """GeoJSON with a square for each comuna, side by side."""

    def square(n):
        west, east = -73.14 + 0.01 * n, -73.13 + 0.01 * n
        return [[[west, 7.1], [east, 7.1], [east, 7.11], [west, 7.11], [west, 7.1]]]

    features = [
        {
            "type": "Feature",
            "properties": {"municipio": TOWN, "comuna": name},
            "geometry": {"type": "Polygon", "coordinates": square(n)},
        }
        for n, name in enumerate(names)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})

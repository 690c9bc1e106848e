"""However long the history, what shows is a replay of the layers in force, and little is read."""

import random
from collections import Counter
from contextlib import contextmanager

import numpy as np
import pytest
import sqlalchemy as sa

from data import snapshot as snapshots
from data.breakdowns.catalogue import AREA, NOTIFIED
from data.breakdowns.counts import LabelCounts, cell_at
from data.case_counts import MEASURES, PLANES, CaseRow
from data.case_grid import CaseGrid, grid_rows
from data.enso import month_at
from data.settings import database_url
from data.snapshot import current_snapshot
from data.store import Store, label_counts, open_store, tables
from data.store.layers import add_layer, set_in_force
from data.store.schema import migrate
from data.weeks import week_at, week_label
from services.actors import LOCAL
from services.backup import back_up, restore
from services.surveillance.breakdowns import cases_by

FIRST = week_at(2021, 1)
TOWNS = ["68001", "68276", "05001"]
PLACES = [*TOWNS, "68000", "CO000", "68", "CO"]
AREAS = ['"town"', '"rural"', '"village"', "null"]
on_sqlite = pytest.mark.parametrize("engine_name", ["sqlite"])


def labelled(rows):
    """A case keeps its labels from one upload to the next."""
    cases = [
        (cell_at(row.place, row.measure, week), week, n)
        for row in rows
        for week, count in enumerate(np.nan_to_num(row.counts).astype(int), row.first_week)
        for n in range(count)
    ]
    if not cases:
        return {}
    cell, week, n = np.array(cases).T
    days = [str(7 * FIRST + day) for day in range(7 * 60)]
    return {
        AREA.name: LabelCounts.of(AREAS, cell, (n + week) % 4),
        NOTIFIED.name: LabelCounts.of(days, cell, 7 * (week - FIRST) + 2 * n),
    }


def upload(rows, others=None):
    last = max(row.first_week + len(row.counts) for row in rows) - 1
    details = {"events": ["total"], "territory": ["CO"], "cases": 1, "delays": "dated"}
    details |= {"from": week_label(min(row.first_week for row in rows)), "to": week_label(last)}
    layer = {"source": "upload", "details": details, "breakdowns": labelled(rows)}
    return {**layer, "cases": rows, "rows": others or {}}


def year_to_date(weeks):
    """A late case comes for the week before the last."""
    counts = np.r_[np.full(weeks - 1, 5.0), 4]
    return upload([CaseRow(town, "total", FIRST, counts) for town in TOWNS])


def add(layer):
    with open_store().writing() as connection:
        return add_layer(connection, kind="cases", **layer)


def put(layer, *, in_force):
    with open_store().writing() as connection:
        set_in_force(connection, layer, in_force=in_force)


def random_layer(chance):
    def some(values):
        return [value for value in values if chance.random() < 0.7]

    def counts(weeks, holes):
        odd = [chance.choice([0, 1, 7, *[np.nan] * holes]) for _ in range(weeks)]
        return np.array([count if chance.random() < 0.2 else 4 for count in odd], float)

    def figure():
        return chance.randrange(1, 1000)

    years = [{"place": p, "year": y} for p in some(TOWNS[:2]) for y in some([2020, 2021])]
    others = {
        tables.populations: [{**key, "people": figure()} for key in years],
        tables.populations_by_age: [{**key, "firsts": [0], "people": [figure()]} for key in years],
        tables.rain_months: [
            {**key, "month": month, "millimetres": figure()}
            for key in years
            for month in some([1, 12])
        ],
        tables.oni_months: [{"year": 2020, "month": m, "anomaly": figure()} for m in some([1, 3])],
        tables.shapes: [{"place": place, "geometry": [figure()]} for place in some(TOWNS)],
    }
    others = {table: others[table] for table in some(others)}
    if chance.random() < 0.5:  # next week's list
        weeks, holes = chance.randint(4, 6), chance.randrange(2)
        return upload([CaseRow(t, "dengue", FIRST, counts(weeks, holes)) for t in TOWNS], others)
    keys = chance.sample([(p, m) for p in PLACES for m in MEASURES], chance.choice([1, 6, 24]))
    first, weeks = FIRST + chance.randrange(4), chance.randint(1, 5)
    rows = [CaseRow(*key, first + chance.randrange(2), counts(weeks, 3)) for key in keys]
    if chance.random() < 0.5:
        return upload(rows, others)
    return {"source": "manual", "details": {}, "cases": rows, "rows": others}


def entries(counts):
    keys = np.array(counts.keys)[counts.label].tolist()
    return list(zip(counts.cell.tolist(), keys, counts.cases.tolist(), strict=True))


def replayed(layers):
    grid, figures = CaseGrid(), {}
    for number, layer in layers.items():
        rows = sorted(layer["cases"], key=lambda row: (-len(row.place), row.measure))
        grid = grid.overlaid(rows, [number * (layer["source"] == "upload")] * len(rows))
        for table, records in layer["rows"].items():
            for record in records:
                figures[table, *map(record.get, ("place", "year", "month"))] = record
    return grid, figures


def check_against_a_replay(layers):
    snapshot, (grid, figures) = current_snapshot(), replayed(layers)
    assert snapshot.grid.equals(grid)
    cells = np.ix_(range(len(PLANES)), [grid_rows()[p] for p in PLACES], grid.weeks)
    np.testing.assert_array_equal(snapshot.grid.layers_at(*cells), grid.layers_at(*cells))

    def showing(name, among=layers):
        for number in layers.keys() & among:
            if counts := layers[number].get("breakdowns", {}).get(name):
                (plane, row, week), own = counts.positions(), entries(counts)
                for at in np.flatnonzero(grid.layers_at(plane, row, week) == number):
                    yield plane[at], row[at], week[at], own[at]

    dated = Counter(zip(*vars(snapshot.notifications(grid.weeks)).values(), strict=True))
    with_bulk = np.unique(grid.case_layers()).tolist()
    days = [(*at, int(key), n) for *at, (_cell, key, n) in showing(NOTIFIED.name, with_bulk)]
    assert dated == Counter(each for each in days if each[0] != PLANES["deaths"])
    if grid.weeks:
        rural = cases_by(snapshot, AREA, ["68001"], grid.weeks, "deaths").by_label.get("rural", 0)
        assert np.nansum(rural) == sum(
            n
            for plane, row, _week, (_cell, key, n) in showing(AREA.name)
            if (plane, row, key) == (PLANES["deaths"], grid_rows()["68001"], '"rural"')
        )

    def of(table):
        return [record for key, record in figures.items() if key[0] is table]

    assert snapshot.shapes == {r["place"]: r["geometry"] for r in of(tables.shapes)}
    assert snapshot.outline_count == len(of(tables.shapes))
    months = {month_at(2020, r["month"]): r["anomaly"] for r in of(tables.oni_months)}
    assert dict(snapshot.oni.loaded) == months
    rain = {(p, month): mm for p, own in snapshot.rain.items() for month, mm in own.items()}
    assert rain == {
        (r["place"], month_at(r["year"], r["month"])): r["millimetres"]
        for r in of(tables.rain_months)
    }
    for r in of(tables.populations):
        assert snapshot.population.total([r["place"]], r["year"]) == r["people"]
    for r in of(tables.populations_by_age)[:1]:
        year, found = snapshot.people_by_age([r["place"]], r["year"])[r["place"]]
        assert (year, found.people.tolist()) == (r["year"], r["people"])


def check_every_upload(layers):
    label_counts.stored_labels.cache_clear()
    for number, layer in layers.items():
        for name, counts in layer.get("breakdowns", {}).items():
            found = label_counts.stored_labels(open_store(), number, None, name)
            assert (found.keys, entries(found)) == (counts.keys, entries(counts))


@pytest.fixture
def bare_store(unopened_store, monkeypatch):
    """Without the starting population, which is slow to read a hundred times."""
    monkeypatch.setenv("ZANCUDO_EXAMPLE_DATA", "0")
    monkeypatch.setattr("data.store.schema.example_populations", lambda: [("05001", 2000, 1)])
    yield
    open_store().engine.dispose()


def differences():
    with open_store().reading() as connection:
        return connection.scalar(sa.select(sa.func.count(tables.case_label_counts.c.base_id)))


def test_random_imports_and_undos_give_what_a_replay_gives(bare_store, engine_name, tmp_path):
    chance, layers, undone = random.Random(engine_name), {}, set()
    for _ in range(50 if engine_name == "sqlite" else 20):
        if len(layers) < 3 or chance.random() < 0.5:
            layer = random_layer(chance)
            layers[add(layer)] = layer
        else:
            in_force = [number for number in layers if number not in undone]
            number = chance.choice([*in_force[-3:] * 4, *layers])
            put(number, in_force=number in undone)
            undone ^= {number}
        check_against_a_replay({n: layer for n, layer in layers.items() if n not in undone})
    assert differences() > 3
    back_up(LOCAL, tmp_path / "copy.db")
    add(year_to_date(6))
    current_snapshot()
    restore(LOCAL, tmp_path / "copy.db", replace=True)
    check_against_a_replay({n: layer for n, layer in layers.items() if n not in undone})
    check_every_upload(layers)


def test_a_long_history_of_the_format_before_is_migrated(bare_store):
    chance, old, schema = random.Random(1), Store(database_url()), sa.MetaData()
    layers = {number: random_layer(chance) for number in range(1, 25)}
    layers |= {24 + weeks: year_to_date(weeks) for weeks in range(1, 5)}
    with old.writing() as connection:
        migrate(connection, "0008")
        schema.reflect(connection)

        def insert(table, number, records):
            if records := [{**record, "import_id": number} for record in records]:
                connection.execute(schema.tables[table].insert(), records)

        for number, layer in layers.items():
            made = {"kind": "cases", "source": layer["source"], "details": layer["details"]}
            connection.execute(tables.imports.insert().values(**made, created_at=sa.func.now()))
            series = [{**vars(row), "counts": row.counts.tolist()} for row in layer["cases"]]
            insert("case_series", number, series)
            for name, counts in layer.get("breakdowns", {}).items():
                packed = {"labels": counts.keys, "counts": counts.pack()}
                insert("case_labels", number, [{"breakdown": name, **packed}])
            for table, records in layer["rows"].items():
                insert(table.name, number, records)
    old.engine.dispose()

    check_every_upload(layers)
    newest = year_to_date(5)
    layers[add(newest)] = newest
    assert differences() == 2
    with rows_read() as read:
        check_against_a_replay(layers)
    assert read["case_blocks"] < 15
    for number in sorted(layers, reverse=True)[:12]:
        put(number, in_force=False)
        del layers[number]
        check_against_a_replay(layers)


@contextmanager
def rows_read():
    """By table, of the statements that fetch its figures whole."""
    read, engine = Counter(), open_store().engine

    def count(connection, statement, *_others):
        for table in set(tables.metadata.tables.values()) - {tables.last_change}:
            if isinstance(statement, sa.Select) and list(statement.selected_columns) == [*table.c]:
                total = sa.select(sa.func.count()).select_from(statement.subquery())
                read[table.name] += connection.scalar(total)

    sa.event.listen(engine, "before_execute", count)
    try:
        yield read
    finally:
        sa.event.remove(engine, "before_execute", count)


def cold_read(*attributes):
    snapshots._latest.clear()
    with rows_read() as read:
        for name in ("grid", *attributes):
            getattr(current_snapshot(), name)
    return read


@on_sqlite
def test_replaced_uploads_are_small_and_not_read_and_any_comes_back_cheaply(bare_store):
    layers = {add(layer): layer for layer in map(year_to_date, range(1, 41))}
    oldest, *_, before_last, last = layers
    assert cold_read() == {"case_blocks": 1}
    for undone in (last, oldest, oldest + 20):
        put(undone, in_force=False)
        assert cold_read() == {"case_blocks": 1}
    assert current_snapshot().grid.case_layers().max() == before_last
    assert differences() >= 2 * 35
    check_every_upload(layers)
    label_counts.stored_labels.cache_clear()
    for number in list(layers)[3:8]:
        with rows_read() as read:
            current_snapshot().label_counts(AREA.name, number)
        assert 1 < read["case_label_counts"] <= 1 + label_counts.MOST_DIFFERENCES


@on_sqlite
def test_what_several_later_layers_replace_between_them_is_not_read(bare_store):
    """As when each sync leaves out one more week that the user has typed, and retyped."""
    for week in range(10):
        official = CaseRow("68001", "total", FIRST, np.r_[[np.nan] * week, np.ones(12 - week)])
        months = [{"year": 2021, "month": m + 1, "anomaly": 0.5} for m in range(week + 1)]
        rows = {
            tables.oni_months: months,
            tables.rain_months: [{"place": "68", "year": 2021, "month": 1, "millimetres": week}],
            tables.populations_at_risk: [{"place": "68001", "year": 2021, "people": week}],
            tables.shapes: [{"place": "68001", "geometry": []}],
        }
        add({"source": "official", "details": {}, "cases": [official], "rows": rows})
        for measure in ("total", "dengue"):
            typed = CaseRow("68001", measure, FIRST + week, np.array([9.0]))
            add({"source": "manual", "details": {}, "cases": [typed]})
    assert cold_read("oni", "rain", "population_at_risk", "shapes") == {
        "case_blocks": 1 + 10,
        "oni_months": 10,
        "rain_months": 1,
        "populations_at_risk": 1,
        "shapes": 1,
    }


@on_sqlite
def test_unchanged_data_cost_one_row_and_a_failed_import_changes_no_earlier_one(bare_store):
    layers = {add(layer): layer for layer in map(year_to_date, (5, 6))}
    before = current_snapshot()
    with pytest.raises(RuntimeError), open_store().writing() as connection:
        add_layer(connection, kind="cases", **year_to_date(7))
        raise RuntimeError
    statements = []
    sa.event.listen(open_store().engine, "before_execute", lambda *a: statements.append(a[1]))
    assert current_snapshot() is before
    assert [statement.get_final_froms() for statement in statements] == [[tables.last_change]]
    assert differences() == 2
    check_every_upload(layers)

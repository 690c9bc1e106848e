import numpy as np
import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from app.discovery import import_modules
from data.case_counts import CaseRow
from data.messages import InputError
from data.places import BUCARAMANGA_AREA, established
from data.snapshot import current_snapshot
from data.store import tables
from data.store.layers import add_layer
from data.store.schema import prepare
from data.weeks import parse_week, week_label, weeks_of_year


def test_a_new_store_has_the_example_data(new_store):
    snapshot = current_snapshot()
    country = snapshot.grid.series(["CO"])
    assert np.nansum(country.cases) == 988_296
    assert snapshot.grid.series(BUCARAMANGA_AREA, weeks_of_year(2010)).cases.sum() == 15_944
    unknown = [week_label(country.weeks[i]) for i in np.flatnonzero(np.isnan(country.cases))]
    assert unknown == ["2008-W53", "2014-W53"]
    assert np.isnan(country.severe).all()
    assert (snapshot.population.by_place(established(), 2007) > 0).all()


def test_a_store_can_start_without_cases(empty_store):
    snapshot = current_snapshot()
    assert not snapshot.grid.series(["68001"]).weeks
    assert snapshot.population.total(["05088"], 2030) == 538_527


def test_migrations_build_the_declared_tables(empty_store):
    import_modules("data.store")
    with empty_store.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []


def test_a_store_from_a_newer_release_is_refused(empty_store):
    with empty_store.writing() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(InputError, match="newer"):
        prepare(empty_store, with_example_cases=False)


def test_a_failed_write_leaves_nothing_and_a_sum_needs_all_its_parts(empty_store):
    row = CaseRow("68001", "total", parse_week("2020-W01"), np.array([3.0, np.nan, 0.0]))
    layer = {"kind": "cases", "source": "upload", "details": {}, "cases": [row]}
    with pytest.raises(RuntimeError), empty_store.writing() as connection:
        add_layer(connection, **layer)
        raise RuntimeError
    assert not current_snapshot().grid.weeks
    with empty_store.writing() as connection:
        add_layer(connection, **layer)
    grid = current_snapshot().grid
    np.testing.assert_array_equal(grid.series(["68001"]).cases, [3, np.nan, 0])
    assert not grid.series(["68"]).weeks

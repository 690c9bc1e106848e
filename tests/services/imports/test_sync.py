"""Against a stand-in for datos.gov.co and NOAA, on loopback."""

import pytest

from data.messages import ForbiddenError, InputError
from data.remote import fetching, official
from data.snapshot import current_snapshot
from data.weeks import week_at
from services import audit
from services.actors import LOCAL, Actor
from services.imports.history import list_imports, undo_import
from services.imports.manual import enter_week
from services.imports.sync import sync_official
from services.progress import SILENT, Cancelled, Progress
from tests.official_portal import official_portal
from tests.services.imports.reading import imported, stored
from tools.harness import free_port

OFFICIAL = {"2021-W52": 4, "2022-W01": 5, "2022-W02": 7, "2023-W01": 8}


@pytest.fixture
def portal(quick_store, monkeypatch):
    monkeypatch.setattr(fetching, "PAUSES_SECONDS", (0, 0, 0, 0))
    monkeypatch.setattr(official, "PAGE_ROWS", 2)
    with official_portal() as mock:
        for name, value in mock.settings.items():
            monkeypatch.setenv(name, value)
        yield mock


def recent(place="68001"):
    return {week: count for week, count in stored(place).items() if week > "2020" and count}


def test_every_page_is_loaded_and_no_year_twice(portal, monkeypatch):
    monkeypatch.setenv("ZANCUDO_SOCRATA_TOKEN", "placeholder")
    result = sync_official(LOCAL, SILENT)
    assert (recent(), recent("05001")) == (OFFICIAL, {"2023-W01": 2})
    assert (result["cases"], result["severe"], result["oni_months"]) == (26, 1, 2)
    assert sorted(current_snapshot().oni.loaded.values()) == [-1.0, -0.9]
    pages = [(query["$order"], token) for query, token in portal.requests if query]
    assert pages == [(":id", "placeholder")] * 7  # three and two, and an empty one after each
    assert audit.entries(LOCAL)[0].subject == str(result["import_id"])

    assert sync_official(LOCAL, SILENT)["import_id"] is None
    undo_import(LOCAL, result["import_id"])
    assert recent() == {}


def test_own_figures_are_kept_unless_asked(portal):
    imported("lugar,año,semana,casos\n68001,2022,2,70\n")
    enter_week(LOCAL, "68001", week_at(2023, 1), 80)
    assert sync_official(LOCAL, SILENT)["own_weeks_kept"] == 2
    assert recent() == OFFICIAL | {"2022-W02": 70, "2023-W01": 80}
    sync_official(LOCAL, SILENT, overwrite=True)
    assert recent() == OFFICIAL


def test_an_editor_gets_their_own_territory_alone(portal):
    with pytest.raises(ForbiddenError):
        sync_official(Actor("viewer", "viewer"), SILENT)
    assert sync_official(Actor("editor", "editor", ("68",)), SILENT)["territory"] == ["68"]
    assert (recent(), stored("05001", year=2023)) == (OFFICIAL, {})
    assert not current_snapshot().oni.loaded


def test_throttling_faults_and_silence_are_retried(portal, monkeypatch):
    monkeypatch.setattr(fetching, "TIMEOUT_SECONDS", (5, 0.3))
    portal.faults = [429, None, 503, None, "silence", None, "cut"]
    sync_official(LOCAL, SILENT)
    assert (recent(), portal.faults) == (OFFICIAL, [])


@pytest.mark.parametrize(
    ("faults", "cause"),
    [
        ([None, *[500] * 5], "status 500"),
        ([None, 404], "status 404"),
        (["web page"], "not the expected table"),
        ([*[None] * 7, "web page"], "web page"),
    ],
)
def test_a_failure_at_any_point_changes_nothing(portal, faults, cause):
    portal.faults, before = faults, list_imports()
    with pytest.raises(InputError, match=cause):
        sync_official(LOCAL, SILENT)
    assert list_imports() == before


def official_year(year, weeks=range(1, 53), cases=40):
    return [(210, year, week, 68, 68001, cases) for week in weeks]


@pytest.mark.parametrize(
    ("dataset", "rows", "cause"),
    [
        ("4hyg-wa9d", [], "no dengue rows for its dataset 4hyg-wa9d"),
        ("wns8-p38i", [], "no dengue rows for its dataset wns8-p38i"),
        ("4hyg-wa9d", official_year(2016, [1, 52]), r"far fewer .*\(2016: 80 against 9"),
    ],
)
def test_a_dataset_that_is_empty_or_far_below_the_store_stops_it(portal, dataset, rows, cause):
    portal.datasets[dataset], before = rows, list_imports()
    with pytest.raises(InputError, match=cause):
        sync_official(LOCAL, SILENT)
    assert list_imports() == before


@pytest.mark.parametrize("reply", [official_year(2021, range(1, 9)), official_year(2022, [1, 2])])
def test_a_reply_shorter_than_the_last_one_stops_it(portal, monkeypatch, reply):
    monkeypatch.setattr(official, "PAGE_ROWS", 100)
    portal.datasets["4hyg-wa9d"] = official_year(2021)
    sync_official(LOCAL, SILENT)
    portal.datasets["4hyg-wa9d"], before = reply, list_imports()
    with pytest.raises(InputError, match=r"2021: \d+ against 2080"):
        sync_official(LOCAL, SILENT)
    assert list_imports() == before


def test_overwriting_stops_before_it_loses_most_of_a_year(portal):
    imported("lugar,año,semana,casos\n68001,2022,1,300\n68001,2022,2,280\n")
    with pytest.raises(InputError, match="2022: 12 against 580"):
        sync_official(LOCAL, SILENT, overwrite=True)


def test_weeks_that_a_reply_lacks_are_not_stored_as_zeros(portal, monkeypatch, zancudo):
    monkeypatch.setattr(official, "PAGE_ROWS", 100)
    portal.datasets["4hyg-wa9d"] = official_year(2021, [*range(1, 20), *range(23, 53)])
    assert "No hay filas de 2021-S20 a 2021-S22" in zancudo("sync").stdout
    assert set(stored(year=2021).values()) == {40}


def test_the_relative_index_in_place_of_the_oni_stops_it(portal):
    portal.oni = b"SEAS   YR  ANOM\nDJF  2022  -1.20\n"
    with pytest.raises(InputError, match="not the ONI"):
        sync_official(LOCAL, SILENT)


def test_offline_the_command_says_so(portal, monkeypatch, zancudo):
    monkeypatch.setenv("ZANCUDO_SOCRATA_URL", f"http://127.0.0.1:{free_port()}")
    before, result = list_imports(), zancudo("sync")
    assert result.exit_code == 1
    assert "No hay conexión" in result.stderr
    assert list_imports() == before


def test_it_can_be_cancelled_between_pages(portal):
    class Impatient(Progress):
        def __call__(self, share=None, step=None):
            if portal.requests:
                raise Cancelled

    with pytest.raises(Cancelled):
        sync_official(LOCAL, Impatient())
    assert (len(portal.requests), recent()) == (1, {})

"""The declared types are true of what runs store, since pages and openapi.json rely on them."""

from typing import get_args, get_type_hints

import pytest
from pydantic import TypeAdapter

from data.messages import NotFoundError
from data.store import open_store
from models.calibration.uncertainty import QUANTILES
from services.calibration import varying_rates
from services.calibration.results import Quantile, RunHeadline
from services.calibration.run_records import BandsRun, FitRun
from services.calibration.runs import find_run, saved_runs
from tests.model_runs import BELLO_2010, detections, run
from tests.released import FOLDER, lay_out

SMALL = {"model": "sir", "free": ["beta", "gamma"], "set": {"horizon": 40}}
WITH_A_GAP = {"values": [1, 2, 4, None, 14, 22, 30, 28, 20, 12, 7, 4, 2, 1]}
RUNS = [
    {"kind": "fit", "model": "seir", "series": BELLO_2010, "starts": 3, "smoothing": 10},
    {"kind": "fit", **SMALL, "series": WITH_A_GAP, "starts": 1},
    {"kind": "comparison", "models": ["sir", "bello"], "series": WITH_A_GAP, "starts": 1},
    {"kind": "bands", **SMALL, "samples": 100},
    {"kind": "one-at-a-time", **SMALL},
    {"kind": "csb", **SMALL, "samples": 500},
    {"kind": "sensitivity", **SMALL, "samples": 64},
    {"kind": "hopfield", "model": "havana", "series": BELLO_2010},
    {"kind": "hopfield", "model": "havana", "series": WITH_A_GAP},
    {"kind": "hopfield", "model": "cuba-hiv"},
]


def assert_is(declared, value):
    """Validation drops a field that is not declared, so the comparison finds those too."""
    adapter = TypeAdapter(list[declared], config={"arbitrary_types_allowed": True})
    assert adapter.validate_python([value], strict=True) == [value]


def assert_typed(saved):
    assert_is(get_type_hints(type(saved))["result"], saved.result)
    (listed,) = (each for each in saved_runs([saved.kind]) if each.id == saved.id)
    assert_is(RunHeadline, listed.result)
    assert listed.result == saved.headline


@pytest.mark.parametrize("settings", RUNS, ids=lambda settings: settings["kind"])
def test_a_new_run_is_of_its_type(settings):
    assert_typed(run(**settings))


def test_rates_from_a_table_are_of_their_type():
    assert_typed(run("hopfield", "cuba-hiv", table=detections(3)))


def test_rates_that_cannot_be_simulated_again_are_of_their_type(monkeypatch):
    monkeypatch.setattr(varying_rates, "_simulated_again", lambda record, rates: None)
    saved = run("hopfield", "cuba-hiv")
    assert "rmse" not in saved.result
    assert_typed(saved)


@pytest.mark.parametrize("engine_name", ["sqlite"])
@pytest.mark.parametrize("packed", sorted(FOLDER.glob("store-*.db.gz")), ids=lambda path: path.name)
def test_released_runs_are_of_their_types(packed, unopened_store, tmp_path):
    lay_out(packed, tmp_path / "home")
    released = [find_run(listed.id) for listed in saved_runs()]
    assert released
    for saved in released:
        assert_typed(saved)
    open_store().engine.dispose()


def test_quantiles_are_named_by_their_levels():
    assert get_args(Quantile) == tuple(map(str, QUANTILES))


def test_a_run_is_not_taken_for_one_of_another_kind():
    saved = run("bands", **SMALL, samples=100)
    assert saved.of_kind(BandsRun) is saved
    with pytest.raises(NotFoundError):
        saved.of_kind(FitRun)

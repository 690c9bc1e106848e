import numpy as np
import pytest

from data.messages import InputError
from models.calibration.fitting import FIT_METHODS
from models.errors import ModelError
from services.actors import LOCAL
from services.calibration.runs import start_run
from tests.model_runs import BELLO_2010, counted, run, trajectory

WEEKS = np.arange(40.0)
TRUTH = {"beta": 1.5e-4, "gamma": 0.8}
OUTBREAK = counted(trajectory("sir", WEEKS, **TRUTH).output)


@pytest.mark.parametrize("method", FIT_METHODS)
def test_each_method_recovers_rates_from_noisy_counts(method):
    found = run("fit", "sir", series=OUTBREAK, free=list(TRUTH), method=method, starts=1).result
    assert found["parameters"] == pytest.approx(TRUTH, rel=0.02)
    assert found["verdict"] == "good" and found["r"] > 0.99


def test_a_pulse_and_an_initial_state_are_recovered_too():
    truth = {"A_c": 0.4, "t0_c": 32.0, "H_s_0": 100_000, "beta_h": 1.3}
    series = counted(trajectory("bello", **truth).output)
    found = run("fit", "bello", series=series, free=list(truth), starts=1).result
    assert found["parameters"] == pytest.approx(truth, rel=0.2)
    assert found["parameters"]["t0_c"] == pytest.approx(32, abs=1)


def test_a_model_in_days_is_read_once_a_week():
    series = counted(trajectory("havana", 7 * WEEKS, beta=0.06).output)
    found = run("fit", "havana", series=series, free=["beta"], starts=1).result
    assert found["parameters"]["beta"] == pytest.approx(0.06, rel=0.01)


def test_a_model_in_shares_gets_a_scale():
    series = counted(900 * trajectory("seir", 7 * WEEKS, gamma=0.02).output)
    found = run("fit", "seir", series=series, free=["gamma"], starts=1).result
    assert found["parameters"] == pytest.approx({"gamma": 0.02, "scale": 900}, rel=0.05)


def test_the_figures_are_those_of_the_model_run_with_the_fitted_values():
    found = run("fit", "bello", series=BELLO_2010, starts=1).result
    cases = np.array(found["series"]["cases"])
    curve = trajectory("bello", np.arange(93), **found["parameters"]).output
    assert found["rmse"] == pytest.approx(np.sqrt(np.mean((curve - cases) ** 2)), rel=1e-4)
    assert found["r"] == pytest.approx(np.corrcoef(curve, cases)[0, 1], rel=1e-4)
    assert len(found["parameters"]) == 28 and found["rmse"] < 5.5
    bounds = found["bounds"]
    assert all(bounds[n][0] <= value <= bounds[n][1] for n, value in found["parameters"].items())


def test_tight_bounds_give_a_poor_fit_on_a_bound():
    found = run("fit", "sir", series=OUTBREAK, free=[], bounds={"beta": [0, 9e-5]}, starts=1).result
    assert (found["verdict"], found["on_bound"]) == ("poor", {"beta": "high"})


def test_the_seed_decides_the_family_and_intervals_stay_within_the_bounds():
    one, again, other = (
        run("fit", "sir", series=OUTBREAK, free=["beta", "gamma", "N"], starts=3, seed=seed).result
        for seed in (0, 0, 1)
    )
    assert one == again and one["start_rmse"] != other["start_rmse"]
    for name, (low, high) in one["median_interval"].items():
        least, most = one["bounds"][name]
        assert least <= low <= one["median"]["parameters"][name] <= high <= most


def test_a_comparison_ranks_the_true_model_first_and_survives_one_that_cannot_be_fitted():
    series = {"values": OUTBREAK["values"][:25]}
    found = run("comparison", models=["havana", "bello", "sir"], series=series, starts=1).result
    best, other = found["fits"]
    assert (best["model"], best["verdict"]) == ("sir", "good") and best["rmse"] < other["rmse"]
    assert found["refused"]["bello"].params["needed"] == 30


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"series": {**BELLO_2010, "to": "2010-W03"}}, "at least 30 weeks"),
        ({"series": {"values": [0] * 60}}, "at least 4 weeks with cases"),
        ({"series": {"values": [5, None, 9] * 20}}, "20 of the 60 weeks have no data"),
        ({"series": {"place": "05088", "from": "2019-W30", "to": "2020-W30"}}, "have no data"),
        ({"series": {"place": "05088", "from": "2023-W01"}}, "from 2007-W01 to 2019-W52"),
        ({"series": {**BELLO_2010, "to": "2009-W01"}}, "before the first"),
        ({"series": {}}, "either a place or"),
        ({"series": {"values": [-1] * 60}}, "at least 0"),
        ({"free": []}, "at least one value"),
        ({"free": ["gama"]}, "no such parameter"),
        ({"bounds": {"f": [0.5, 0.2]}}, "below the upper"),
        ({"bounds": {"f": [0.5, 2]}}, "at most 1"),
        ({"model": "havana", "free": ["t1"]}, "whole numbers"),
        ({"starts": 0}, "at least 1"),
        ({"kind": "guess"}, "must be one of"),
    ],
)
def test_what_cannot_be_fitted_is_refused_before_it_is_queued(settings, cause):
    with pytest.raises((InputError, ModelError), match=cause):
        start_run(LOCAL, {"kind": "fit", "model": "bello", "series": BELLO_2010, **settings})

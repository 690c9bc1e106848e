import numpy as np
import pytest

from data.messages import InputError
from models.errors import ModelError
from tests.model_runs import BELLO_2010, detections, run, trajectory


@pytest.mark.parametrize("model", ["havana", "cuba-hiv"])
@pytest.mark.parametrize(("noise", "iterations", "error"), [(0, 5000, 0.01), (0.02, 15, 0.12)])
def test_stepped_rates_are_recovered(model, noise, iterations, error):
    found = run("hopfield", model, noise=noise, iterations=iterations).result
    for name, truth in found["true_rates"].items():
        assert len(set(truth)) >= 3
        assert np.median(np.abs(np.array(found["rates"][name]) / truth - 1)) < error
    assert found["r"] > 0.98


def test_weekly_cases_give_back_the_transmission_that_made_them():
    susceptible = trajectory("havana", np.arange(0, 274, 7), beta=0.06, b=0, mu_H=0).states["S"]
    series = {"values": (-np.diff(susceptible)).tolist()}
    found = run("hopfield", "havana", series=series).result
    settled = slice(35, -7)
    assert found["rates"]["beta"][settled] == pytest.approx([0.06] * len(found["time"][43:]), 0.02)
    r0 = 0.06 * 3.75998 / (1 / 7 + 2.4e-5)
    assert found["threshold"][40] == pytest.approx(r0, rel=0.02)


def test_a_stored_outbreak_grows_then_shrinks_and_its_tail_is_marked_as_too_thin():
    found = run("hopfield", "havana", series=BELLO_2010).result
    r0, few = np.array(found["threshold"], dtype=float), np.array(found["few_cases"])
    assert len(found["time"]) == 7 * 93 + 1
    assert r0[:180].mean() > 1 > r0[270:380].mean()
    assert not few[100:300].any() and few[420:].all()


@pytest.mark.parametrize(("columns", "error"), [(4, 0.01), (3, 0.03)])
def test_a_given_table_gives_the_detection_rates_with_or_without_the_undetected(columns, error):
    found = run("hopfield", "cuba-hiv", table=detections(columns)).result
    for series, known in [*zip(found["rates"].values(), (0.38, 0.12), strict=True)]:
        assert np.median(series) == pytest.approx(known, rel=error)
    assert np.median(found["threshold"]) == pytest.approx(1.1277, rel=error)
    assert found["series"]["inferred"] == (columns == 3)


def test_growth_that_d0_hides_is_reported():
    usual, little_testing = (
        run("hopfield", "cuba-hiv", table=detections(**rates)).result
        for rates in ({}, {"k1": 0.05, "k2": 0.3})
    )
    assert usual["growing_below_one"] == 0
    assert max(little_testing["threshold"]) < 1 and little_testing["growing_below_one"] == 20


@pytest.mark.parametrize(
    ("model", "settings", "cause"),
    [
        ("bello", {}, "havana"),
        ("cuba-hiv", {"series": BELLO_2010}, "cuba-hiv a table"),
        ("cuba-hiv", {"table": [[1990, 1, 2]] * 3}, "At least 6 rows"),
        ("cuba-hiv", {"table": [[1990, 1, 2]] * 8}, "must increase"),
        ("havana", {"series": {"values": [0] * 30}}, "weeks with cases"),
        ("havana", {"series": BELLO_2010, "set": {"N": 100}}, "more cases than the population"),
    ],
)
def test_refusals(model, settings, cause):
    with pytest.raises((InputError, ModelError), match=cause):
        run("hopfield", model, **settings)

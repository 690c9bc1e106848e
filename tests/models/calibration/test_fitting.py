import multiprocessing
import os
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

from models.calibration.batches import Work
from models.calibration.fitting import FIT_METHODS, fit, on_bounds
from models.calibration.processes import run_tasks
from models.errors import ModelError
from tests.models.calibration.toys import batch_of, box, outbreak

ALONE = Work(cores=1)
TRUTH = np.array([50.0, 20, 5])
BOUNDS = box([0, 0, 1], [200, 40, 20])
NOISY = outbreak(*TRUTH) + np.random.default_rng(0).normal(0, 1, 40)


@pytest.mark.parametrize("method", FIT_METHODS)
def test_parameters_are_recovered_despite_noise_gaps_and_failed_solves(method):
    batch = batch_of(outbreak, lambda rows: (rows[:, 0] > 120) | (rows[:, 2] > 15))
    observed = np.where(np.arange(40) % 7 == 3, np.nan, NOISY)
    family = fit(batch, observed, BOUNDS, method=method, starts=5, seed=0, work=ALONE)
    assert family.best == pytest.approx(TRUTH, rel=0.03)
    assert family.median == pytest.approx(TRUTH, rel=0.03)


def test_only_fits_near_the_best_cost_are_accepted():
    two_peaks = outbreak(50, 8, 2) + outbreak(30, 32, 2)
    bounds = box([0, 0, 1], [200, 40, 3])
    family = fit(batch_of(outbreak), two_peaks, bounds, starts=12, seed=0, work=ALONE)
    assert 0 < len(family.values) == np.sum(family.costs <= 1.3 * family.costs[0]) < 12
    assert family.values[:, 1] == pytest.approx(8, abs=0.01)


@pytest.mark.parametrize("method", FIT_METHODS)
def test_a_value_held_by_its_bound_is_reported(method):
    bounds = box([0, 0, 1], [30, 40, 20])
    family = fit(batch_of(outbreak), NOISY, bounds, method=method, starts=3, seed=0, work=ALONE)
    low, high = on_bounds(family.best, bounds)
    assert (low.tolist(), high.tolist()) == ([False] * 3, [True, False, False])


def test_a_model_that_never_solves_is_said_to():
    batch = batch_of(outbreak, lambda rows: rows[:, 0] >= 0)
    with pytest.raises(ModelError, match="from any start"):
        fit(batch, NOISY, BOUNDS, starts=2, seed=0, work=ALONE)


def test_cancelling_stops_a_start_midway():
    calls = []

    def cancel(share):
        calls.append(share)
        if len(calls) == 5:
            raise ModelError("stop")

    with pytest.raises(ModelError, match="stop"):
        fit(batch_of(outbreak), NOISY, BOUNDS, starts=1, seed=0, work=Work(cancel, 1))


@dataclass
class Squares:
    """The caller's first task waits until the helper has done one and died in its next."""

    caller: int
    mark: Path

    def prepare(self):
        self.done = 0

    def run(self, index, pause):
        if os.getpid() != self.caller and self.done:
            self.mark.touch()
            os._exit(1)
        deadline = time.monotonic() + 60
        while os.getpid() == self.caller and not self.mark.exists() and time.monotonic() < deadline:
            time.sleep(0.02)
        self.done += 1
        return index**2, os.getpid()


@pytest.mark.parametrize("forking", [False, True] if sys.platform == "linux" else [False])
def test_a_helper_shares_the_work_and_its_death_loses_none(tmp_path, monkeypatch, forking):
    monkeypatch.setattr("models.calibration.processes._may_fork", lambda: forking)
    answers = run_tasks(Squares(os.getpid(), tmp_path / "died"), 6, Work(cores=2))
    assert [square for square, _process in answers] == [0, 1, 4, 9, 16, 25]
    assert sum(process != os.getpid() for _square, process in answers) == 1
    assert not multiprocessing.active_children()

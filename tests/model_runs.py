"""Runs of the published models, done on the spot."""

import numpy as np

from models.published import get_model
from models.published.setup import configure
from models.published.solver import simulate
from services.actors import LOCAL
from services.calibration.runs import find_run, perform_run
from services.progress import SILENT

BELLO_2010 = {"place": "05088", "from": "2009-W49", "to": "2011-W37"}


def run(kind, model=None, **settings):
    named = {"model": model} if model else {}
    return find_run(perform_run(LOCAL, SILENT, {"kind": kind, **named, **settings})["run"])


def trajectory(model, times=None, **changes):
    return simulate(configure(get_model(model), changes), times)


def counted(curve):
    """With Poisson noise, as a series of a run's settings."""
    return {"values": np.random.default_rng(0).poisson(curve).tolist()}


def detections(columns=4, **changes):
    """Simulated yearly rows of year, Y1, Y2 and X."""
    states = trajectory("cuba-hiv", **changes).states
    rows = np.column_stack([1986 + np.arange(21), states["Y1"], states["Y2"], states["X"]])
    return rows[:, :columns].tolist()

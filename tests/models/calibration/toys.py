"""Batches with answers in closed form."""

import numpy as np

from models.calibration.batches import Box, Work

TIMES = np.arange(40.0)
WORK = Work(cores=2)


def box(low, high):
    return Box(np.array(low, dtype=float), np.array(high, dtype=float))


def batch_of(function, fails=lambda rows: np.zeros(len(rows), dtype=bool)):
    """`function` takes a column for each factor. Failed rows hold rubbish, as a solver's may."""

    def batch(rows):
        failed = fails(rows)
        return np.where(failed[:, None], 1e6, function(*rows.T[:, :, None])), ~failed

    return batch


def outbreak(height, peak, width):
    return height * np.exp(-(((TIMES - peak) / width) ** 2))

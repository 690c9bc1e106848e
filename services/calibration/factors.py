"""The factors that a run varies, with their nominal values and bounds."""

from dataclasses import dataclass

import numpy as np

from data.messages import InputError
from models.arrays import Array
from models.calibration.batches import Box
from models.published import get_model
from models.published.declaration import Parameter
from models.published.setup import Setup, configure
from services.calibration.model_batch import ModelBatch
from services.calibration.results import Intervals
from services.calibration.settings import OfFactors

_MOST_TIMES = 600


@dataclass(frozen=True)
class Factors:
    setup: Setup
    names: list[str]
    nominal: Array
    bounds: Box

    @classmethod
    def of(cls, settings: OfFactors) -> "Factors":
        setup = configure(get_model(settings.model), settings.changes)
        given = {setup.factor(name).name: ends for name, ends in settings.bounds.items()}
        free = setup.model.free if settings.free is None else settings.free
        names = list(dict.fromkeys([*(setup.factor(name).name for name in free), *given]))
        if not names:
            raise InputError("Choose at least one value to vary.", field="free")
        bounds = [_checked_bounds(setup.factors[name], given.get(name)) for name in names]
        nominal = np.array([setup.values[name] for name in names])
        return cls(setup, names, nominal, Box(*np.array(bounds, dtype=float).T))

    @property
    def times(self) -> Array:
        """Each whole time of the horizon, or evenly fewer where it is very long."""
        horizon = self.setup.horizon
        return np.arange(0.0, horizon + 1, -(-horizon // _MOST_TIMES))

    def batch(self, times: Array | None = None, *, scaled: bool = False) -> ModelBatch:
        times = self.times if times is None else times
        return ModelBatch(self.setup.model.name, self.setup.changes, self.names, times, scaled)

    def ranges(self, spread: float | None) -> Box:
        """± a share of each nominal value, as far as is physically possible; or the bounds."""
        if spread is None:
            return self.bounds
        reach = spread * np.abs(self.nominal)
        return self.possible(Box(self.nominal - reach, self.nominal + reach))

    def possible(self, box: Box) -> Box:
        factors = [self.setup.factors[name] for name in self.names]
        return box.within(Box(*np.array([(each.minimum, each.maximum) for each in factors]).T))

    def by_name(self, values: Array) -> dict[str, float]:
        return dict(zip(self.names, values.tolist(), strict=True))

    def intervals(self, box: Box) -> Intervals:
        return dict(zip(self.names, np.column_stack([box.low, box.high]).tolist(), strict=True))


def _checked_bounds(factor: Parameter, given: tuple[float, float] | None) -> tuple[float, float]:
    if factor.whole:
        raise InputError("This takes whole numbers only, so it cannot vary.", field=factor.name)
    low, high = given or factor.bounds
    if low >= high:
        raise InputError("The lower bound must be below the upper.", field=factor.name)
    if low < factor.minimum:
        raise InputError("This must be at least {ge}.", field=factor.name, ge=factor.minimum)
    if high > factor.maximum:
        raise InputError("This must be at most {le}.", field=factor.name, le=factor.maximum)
    return low, high

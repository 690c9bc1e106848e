"""A published model as the batch function that the methods take."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from models.arrays import Array, Flags
from models.published import get_model
from models.published.declaration import Settings
from models.published.setup import configure
from models.published.solver import Solver


@dataclass
class ModelBatch:
    """It holds names and numbers only, so it can be sent to another process."""

    model: str
    changes: Settings
    names: Sequence[str]
    times: Array
    scaled: bool = False
    """Whether each row ends with one more value, which multiplies the output."""

    def __call__(self, rows: Array) -> tuple[Array, Flags]:
        batch = self._solver(rows[:, : len(self.names)])
        return batch.outputs * rows[:, -1:] if self.scaled else batch.outputs, batch.solved

    @cached_property
    def _solver(self) -> Solver:
        return Solver(configure(get_model(self.model), self.changes), self.names, self.times)

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_solver"}

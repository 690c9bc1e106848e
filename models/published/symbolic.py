"""A declaration's equations in SymPy, and the functions derived from them."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np
import sympy

from models.arrays import Array
from models.published.declaration import Model

Formula = Callable[[Sequence[Any]], Any]
_NAME = re.compile(r"\b[A-Za-z]\w*")


class System:
    """Each function takes one flat list: the states, the `slots`, and the delayed term.

    The list may hold numbers, arrays or `Lanes`: the functions use nothing but arithmetic.
    """

    def __init__(self, model: Model) -> None:
        self.model, self.size = model, len(model.states)
        self._written = {name: _parse(text) for name, text in model.definitions.items()}
        self._written_rates = [_parse(state.rate) for state in model.states]
        self._rates = [self._expand(rate) for rate in self._written_rates]
        self._negligible = [self._expand(_parse(state.error_floor)) for state in model.states]

        used = set().union(*(e.free_symbols for e in (*self._rates, *self._negligible)))
        declared = [each.name for each in model.parameters] + [each.name for each in model.signals]
        self.slots = [name for name in declared if _symbol(name) in used]
        self.slot_count = len(self.slots)
        self._states = [_symbol(name) for name in model.state_names]
        self._delayed = _symbol(model.delay.name if model.delay else "no_delay")
        self._arguments = [*self._states, *map(_symbol, self.slots), self._delayed]
        if undeclared := used - set(self._arguments):
            raise NameError(f"{model.name} uses undeclared names: {undeclared}")

        self.rates = self._function(self._rates)
        self.negligible = self._function(self._negligible)
        self.partials = self._derivatives(self._rates)

    @cached_property
    def infection_partials(self) -> Formula:
        """As `partials`, of the new infections alone: what is lost when the forces are zero."""
        without = dict.fromkeys(map(_symbol, self.model.forces), sympy.S.Zero)
        return self._derivatives(
            [
                self._expand(rate - rate.xreplace(without)) if state.infected else sympy.S.Zero
                for state, rate in zip(self.model.states, self._written_rates, strict=True)
            ]
        )

    def arguments(
        self, state: Sequence[Any], values: Mapping[str, Any], delayed: Any = 0.0
    ) -> list[Any]:
        return [*state, *(values[name] for name in self.slots), delayed]

    def dense(self, entries: Mapping[tuple[int, int], float]) -> Array:
        """Partials as a matrix whose last column is by the delayed term."""
        matrix = np.zeros((self.size, self.size + 1))
        for position, value in entries.items():
            matrix[position] = value
        return matrix

    def _expand(self, expression: Any) -> Any:
        for name in reversed(self._written):
            expression = expression.xreplace({_symbol(name): self._written[name]})
        return expression

    def _function(self, expressions: Sequence[Any]) -> Formula:
        return sympy.lambdify(
            [self._arguments], list(expressions), "math", cse=True, docstring_limit=0
        )

    def _derivatives(self, expressions: Sequence[Any]) -> Formula:
        entries = {
            (i, j): expression.diff(variable)
            for i, expression in enumerate(expressions)
            for j, variable in enumerate([*self._states, self._delayed])
            if expression.has(variable)
        }
        function = self._function(list(entries.values()))
        return lambda values: dict(zip(entries, function(values), strict=True))


@cache
def system_of(model: Model) -> System:
    return System(model)


def _symbol(name: str) -> Any:
    return sympy.Symbol(f"{name}_")  # or `lambda`, `E`, `S` and `gamma` would mean something else


def _parse(text: str) -> Any:
    names = {f"{name}_": _symbol(name) for name in _NAME.findall(text)}
    return sympy.parse_expr(_NAME.sub(r"\g<0>_", text), names)

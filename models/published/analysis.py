"""R0, equilibria and their stability, from a model's own equations.

Inputs are held at the level in force at one time, but with no pulse and in neutral weather.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from models.arrays import Array
from models.published.setup import Setup
from models.published.solver import Solver

Stability = Literal["stable", "unstable", "neutral"]

_NEWTON_STEPS = 120
_COLLOCATION_POINTS = 24


@dataclass(frozen=True)
class Equilibrium:
    """`eigenvalues` has the rightmost first, and leaves out the zeros of conserved totals."""

    kind: Literal["disease_free", "endemic"]
    states: dict[str, float]
    eigenvalues: NDArray[np.complex128]
    stability: Stability


class _Held:
    """The autonomous system. Where nothing changes, a delayed term is a multiple of its state."""

    def __init__(self, setup: Setup, time: float) -> None:
        from models.published.symbolic import system_of

        self.model = model = setup.model
        self.system, self.initial = system_of(model), np.array(setup.initial)
        values = setup.in_force(time) | {pulses.name: 0.0 for pulses in model.pulses}
        values |= {i.name: i.neutral for i in model.inputs if i.neutral is not None}
        self.values = {name: np.float64(value) for name, value in values.items()}
        self.setup = setup.holding({name: values[name] for name in self.system.slots})
        self.infected = np.array([state.infected for state in model.states])
        self.lags, self.weights, self.lagged = np.empty(0), np.empty(0), 0
        if delay := model.delay:
            self.lags = np.arange(values[delay.first], values[delay.last] + 1)
            self.weights = np.exp(-values[delay.decay] * self.lags)
            self.lagged = model.state_names.index(delay.state)

    def arguments(self, state: Array) -> list[float]:
        delayed = self.weights.sum() * state[self.lagged]
        return self.system.arguments(list(state), self.values, delayed)

    def rates(self, state: Array) -> Array:
        return np.array(self.system.rates(self.arguments(state)), float)

    def jacobian(self, state: Array) -> Array:
        return self.square(self.system.partials(self.arguments(state)))

    def square(self, partials: dict[tuple[int, int], float]) -> Array:
        matrix = self.system.dense(partials)
        matrix[:, self.lagged] += self.weights.sum() * matrix[:, -1]
        return matrix[:, :-1]

    def conserved(self) -> Array:
        """Rows w for which w·rates is zero at any state."""
        size = self.system.size
        points = np.random.default_rng(0).uniform(0.5, 1.5, (3 * size, size))
        rates = np.array([self.rates(point) for point in points])
        _left, sizes, directions = np.linalg.svd(rates, full_matrices=False)
        return directions[sizes <= 1e-14 * sizes[0]]

    def without_disease(self) -> Array:
        """The initial state, with everyone who has met the disease susceptible again."""
        state, names = self.initial.copy(), self.model.state_names
        for i, declared in enumerate(self.model.states):
            if declared.otherwise:
                state[names.index(declared.otherwise)] += state[i]
                state[i] = 0.0
        return state

    def disease_free(self) -> Array | None:
        state = self.without_disease()
        susceptible = np.array([not declared.otherwise for declared in self.model.states])
        for _round in range(3):  # an empty state that is fed, as by vaccination, does not stay so
            fed = self.rates(np.where(susceptible, np.maximum(state, 1.0), state)) > 0
            state = np.where(fed & (state == 0), 1.0, state)
        return self.solve(state)

    def endemic(self, disease_free: Array) -> Array | None:
        """One in which every state is positive."""
        for guess in self._guesses(disease_free):
            if guess.all() and (found := self.solve(guess)) is not None:
                return found
        return None

    def _guesses(self, disease_free: Array) -> Iterator[Array]:
        """Where the model itself ends up, on average if it circles; then some blind ones."""
        for end in (1e5, 2e3):
            batch = Solver(
                self.setup, times=np.linspace(end / 2, end, 200), all_states=True, max_steps=5000
            )([[]])
            if batch.solved[0] and (mean := batch.outputs[0].mean(axis=0)).min() > 1e-9:
                yield mean
        names = self.model.state_names
        homes = [names.index(state.otherwise or state.name) for state in self.model.states]
        elsewhere = np.array([bool(state.otherwise) for state in self.model.states])
        for ill, immune in ((1e-3, 0.1), (0.1, 0.3), (1e-5, 1e-2)):
            shares = np.where(self.infected, ill, np.where(elsewhere, immune, 0.5))
            yield shares * disease_free[homes]

    def solve(self, guess: Array) -> Array | None:
        """Newton's method on logarithms, so that zeros stay zero and no other state does."""
        state, live, laws = guess.copy(), guess > 0, self.conserved()
        if not live.any():
            return None
        totals = np.maximum(np.abs(laws) @ self.initial, 1e-300)
        for _step in range(_NEWTON_STEPS):
            rates, jacobian, y = self.rates(state), self.jacobian(state), state[live]
            flows = np.maximum(np.abs(jacobian) @ state, 1e-300)
            drift = laws @ (state - self.initial) / totals
            residual = np.concatenate([(rates / flows)[live], drift])
            slopes = (jacobian[live][:, live] * y - np.diag(rates[live])) / flows[live, None]
            slopes = np.vstack([slopes, laws[:, live] * y / totals[:, None]])
            if not (np.isfinite(slopes).all() and np.isfinite(residual).all()):
                return None
            if np.abs(residual).max() < 1e-12:
                return None if rates[~live].any() else state
            move = np.linalg.lstsq(slopes, -residual)[0]
            state[live] *= np.exp(move / max(1.0, np.abs(move).max()))
        return None

    def eigenvalues(self, state: Array) -> NDArray[np.complex128]:
        matrix = self._generator(state) if self.model.delay else self.jacobian(state)
        roots = np.linalg.eigvals(matrix).astype(np.complex128)
        roots = roots[np.argsort(np.abs(roots))[len(self.conserved()) :]]
        return roots[np.argsort(-roots.real, kind="stable")]

    def _generator(self, state: Array) -> Array:
        """The linearised delay equation, with the lagged state's past on Chebyshev points.

        Its rightmost eigenvalues converge to the characteristic roots (Breda and others, 2005).
        """
        from numpy.polynomial import chebyshev

        size, count, span = self.system.size, _COLLOCATION_POINTS, self.lags[-1]
        nodes = np.cos(np.pi * np.arange(count + 1) / count)  # 1 is now, -1 the longest lag
        basis = np.linalg.inv(chebyshev.chebvander(nodes, count))
        slopes = chebyshev.chebval(nodes, chebyshev.chebder(basis)).T * 2 / span
        delayed = chebyshev.chebval(1 - 2 * self.lags / span, basis) @ self.weights
        partials = self.system.dense(self.system.partials(self.arguments(state)))
        past = [self.lagged, *range(size, size + count)]
        matrix = np.zeros((size + count, size + count))
        matrix[:size, :size] = partials[:, :-1]
        matrix[:size, past] += np.outer(partials[:, -1], delayed)
        matrix[size:, past] = slopes[1:]
        return matrix


@np.errstate(all="ignore")
def reproduction_number(setup: Setup, time: float = 0.0) -> float | None:
    """The next-generation R0, or None where it is undefined, as when nobody ever recovers.

    If the model has no disease-free equilibrium, the initial populations stand in for it.
    """
    model = setup.model
    if model.threshold:
        return model.threshold.compute(setup)
    held = _Held(setup, time)
    state = held.initial if model.r0_at_start else held.disease_free()
    arguments = held.arguments(held.without_disease() if state is None else state)
    arguments[-1] = 0.0  # nobody was infected before
    block = np.ix_(held.infected, held.infected)
    infections = held.square(held.system.infection_partials(arguments))[block]
    transitions = infections - held.square(held.system.partials(arguments))[block]
    try:
        generation = infections @ np.linalg.inv(transitions)
        return float(np.abs(np.linalg.eigvals(generation)).max())
    except np.linalg.LinAlgError:
        return None


@np.errstate(all="ignore")
def equilibria(setup: Setup, time: float = 0.0) -> list[Equilibrium]:
    """The disease-free equilibrium and an endemic one, as far as they are found."""
    if setup.model.threshold:
        return []
    held = _Held(setup, time)
    disease_free = held.disease_free()
    if disease_free is None:
        return []
    found = []
    for kind, state in (("disease_free", disease_free), ("endemic", held.endemic(disease_free))):
        if state is not None:
            roots = held.eigenvalues(state)
            states = dict(zip(setup.model.state_names, state.tolist(), strict=True))
            found.append(Equilibrium(kind, states, roots, _stability(roots)))  # type: ignore[arg-type]
    return found


def _stability(roots: NDArray[np.complex128]) -> Stability:
    if not len(roots) or abs(roots[0].real) <= 1e-13 * np.abs(roots).max():
        return "neutral"
    return "stable" if roots[0].real < 0 else "unstable"

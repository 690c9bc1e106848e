"""Rates that vary in time, estimated by a Hopfield network in Abe's form (García-Garaluz 2014).

The model must be linear in them: x[n+1] = x[n] + Δt·(A[n]·θ + b[n]).
"""

import numpy as np

from models.arrays import Array
from models.calibration.batches import Box
from models.kernel_cache import cached_njit

STEP_GAIN = 0.02
"""The share of its distance to the least-squares value that a neuron closes in one iteration."""
CONVERGED = 5000
_SATURATION = 5.0
_LONGEST_MOVE = 0.25


def hopfield_rates(
    states: Array, slopes: Array, drift: Array, steps: Array, ranges: Box, iterations: int
) -> Array:
    """θ for each step, from states (n + 1, x), A (n, x, θ), b (n, x) and each Δt.

    The network carries its state from one step to the next. Few iterations stop it early, which
    smooths; many give each step's least-squares value within `ranges`. Stopping early also makes
    it lag, so it runs once in each direction of time and the two are averaged.
    """
    middle, half = (ranges.high + ranges.low) / 2, (ranges.high - ranges.low) / 2
    # θ = middle + half·s puts the estimates in the range of s = tanh(u).
    design = steps[:, None, None] * slopes * half
    change = np.diff(states, axis=0) - steps[:, None] * (drift + slopes @ middle)
    weights = -np.einsum("nxi,nxj->nij", design, design)
    biases = -np.einsum("nxi,nx->ni", design, change)
    forward = _evolve(weights, biases, iterations)
    backward = _evolve(weights[::-1].copy(), biases[::-1].copy(), iterations)[::-1]
    return middle + half * (forward + backward) / 2


@cached_njit(nogil=True)
def _evolve(weights: Array, biases: Array, iterations: int) -> Array:
    """Euler steps of du/dt = W·s − I, each neuron's sized to its weights and to tanh's slope."""
    count, neurons = biases.shape
    potential, output = np.zeros(neurons), np.zeros(neurons)
    outputs = np.empty((count, neurons))
    settled = False
    for n in range(count):
        for _ in range(iterations if settled else CONVERGED):
            for i in range(neurons):
                pull, stiffness = -biases[n, i], 0.0
                for j in range(neurons):
                    pull += weights[n, i, j] * output[j]
                    stiffness += abs(weights[n, i, j])
                if stiffness > 0:  # else the step says nothing of this rate, which is held
                    settled = True
                    move = STEP_GAIN * pull / (stiffness * (1 - output[i] ** 2))
                    move = min(max(move, -_LONGEST_MOVE), _LONGEST_MOVE)
                    potential[i] = min(max(potential[i] + move, -_SATURATION), _SATURATION)
                    output[i] = np.tanh(potential[i])
        for i in range(neurons):
            outputs[n, i] = output[i]
    return outputs

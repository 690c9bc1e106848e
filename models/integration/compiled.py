"""Joins one system's machine code to the driver. Importing this loads numba and LLVM."""

import numba
import numpy as np

from models.arrays import Array
from models.integration import driver
from models.integration.problem import REPORT_COLUMNS, Equations, Problem
from models.integration.rosenbrock import compile_step


class CompiledIntegrator:
    """Whatever can go wrong in compiling raises here, and not in a later call."""

    def __init__(self, equations: Equations, sample: Problem, *, single: bool) -> None:
        if numba.config.DISABLE_JIT:  # the driver cannot call machine code from plain Python
            raise RuntimeError("NUMBA_DISABLE_JIT is set")
        # For one row idle lanes would cost time, above all without wide registers.
        self._step = compile_step(equations, 1 if single else driver.VECTOR_WIDTH)
        # numba compiles the driver at its first call, even one with no rows.
        self(sample, np.zeros((0, 0)), np.zeros((0, 0, 0)), np.zeros((0, len(REPORT_COLUMNS))))

    def __call__(self, problem: Problem, matrix: Array, outputs: Array, report: Array, /) -> None:
        driver.integrate(self._step.address, problem, matrix, outputs, report)

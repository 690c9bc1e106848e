"""How much slower SciPy solves each published model than the compiled solver does.

Times are processor times of one thread, and leave out compiling.
"""

import os
import statistics
import time
from collections.abc import Callable
from functools import partial

import numpy as np

import services  # noqa: F401  (lends the solver its setting)
from benchmarks import report, scratch_home
from models.published import all_models
from models.published.setup import configure
from models.published.solver import Solver, simulate

ROWS = 32


def processor_seconds(solver_name: str, solve: Callable[[], object]) -> float:
    os.environ["ZANCUDO_SOLVER"] = solver_name
    solve()
    taken = []
    for _round in range(3):
        started = time.thread_time()
        solve()
        taken.append(time.thread_time() - started)
    return statistics.median(taken)


def main() -> None:
    for name, model in all_models().items():
        setup = configure(model)
        low, high = np.transpose([setup.factors[each].bounds for each in model.free])
        matrix = np.random.default_rng(0).uniform(low, high, (ROWS, len(low)))
        cases = (
            ("a curve that is shown", partial(simulate, setup), 1),
            ("a row of a batch", partial(Solver(setup, model.free), matrix), ROWS),
        )
        for what, solve, rows in cases:
            compiled, plain = (processor_seconds(each, solve) for each in ("compiled", "scipy"))
            report(f"{name}, {what}, with SciPy", 1e3 * plain / rows, "ms")
            report("  slower than compiled", plain / compiled, "times")


if __name__ == "__main__":
    with scratch_home():
        main()

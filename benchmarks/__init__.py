"""Speed and memory. Each module runs alone: `python -m benchmarks.planner`."""

import os
import platform
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the `zancudo` command does

import services  # noqa: F401  (fixes the kernel cache, so that scratch homes share it)


@contextmanager
def scratch_home() -> Iterator[str]:
    """A new store with the example data, so that a benchmark never touches the user's."""
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as home:
        os.environ["ZANCUDO_HOME"] = home
        os.environ.pop("DATABASE_URL", None)
        yield home


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def report(
    what: str,
    value: float,
    unit: str,
    *,
    at_most: float | None = None,
    at_least: float | None = None,
) -> None:
    verdict = ""
    if at_most is not None:
        verdict = f"target at most {at_most:g}: {'met' if value <= at_most else 'MISSED'}"
    if at_least is not None:
        verdict = f"target at least {at_least:g}: {'met' if value >= at_least else 'MISSED'}"
    print(f"{what:<68}{value:>10.4g} {unit:<6}{verdict}", flush=True)

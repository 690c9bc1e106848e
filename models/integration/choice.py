"""Chooses the compiled integrator, or SciPy's where that is asked for or compiling fails."""

import logging
import threading
from collections.abc import Callable

from models.integration.problem import Equations, Integrator, Problem

_log = logging.getLogger(__name__)


class IntegratorChoice:
    def __init__(self) -> None:
        # This layer reads no settings, so the application lends the answer.
        self.wants_scipy: Callable[[], bool] = lambda: False
        self._compiled: dict[tuple[Equations, bool], Integrator] = {}
        self._has_failed = False
        self._compiling = threading.Lock()

    def integrator(self, equations: Equations, problem: Problem, *, single: bool) -> Integrator:
        """`single` says that it will be given one row at a time."""
        if not self.wants_scipy():
            if (equations, single) not in self._compiled:
                self._compile(equations, problem, single)
            if compiled := self._compiled.get((equations, single)):
                return compiled
        from models.integration.lsoda import ScipyIntegrator

        return ScipyIntegrator(equations)

    def _compile(self, equations: Equations, problem: Problem, single: bool) -> None:
        """A failure can take seconds, so after one this process tries no more."""
        with self._compiling:
            if self._has_failed or (equations, single) in self._compiled:
                return
            try:
                from models.integration.compiled import CompiledIntegrator

                built = CompiledIntegrator(equations, problem, single=single)
            except Exception as error:  # a changed compiler may raise anything
                self._has_failed = True
                _log.warning(
                    "The published models cannot be compiled, so SciPy solves them, much more "
                    "slowly. Cause: %s: %s",
                    type(error).__name__,
                    error,
                )
                _log.debug("Where compiling failed", exc_info=True)
            else:
                self._compiled[equations, single] = built


current = IntegratorChoice()

"""Use cases. Pages, routes and commands all call these, so all three give the same numbers."""

from data.settings import wants_scipy_solver
from models.integration import choice
from services import compile_cache

compile_cache.configure()
choice.current.wants_scipy = wants_scipy_solver

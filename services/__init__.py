"""Use cases. Pages, routes and commands all call these, so all three give the same numbers."""

from services import compile_cache

compile_cache.configure()

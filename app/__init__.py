"""What people and programs touch: pages, the HTTP API and the command line."""

import services  # noqa: F401  (sets numba's cache folder before any kernel is imported)

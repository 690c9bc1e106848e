"""Integrators for the published models: a compiled one, and SciPy's for when that is not to be had.

`choice` picks between them, and `problem` is what both are given. docs/solver.md has the whole way
from a declaration to machine code.
"""

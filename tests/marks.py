import pytest

on_sqlite = pytest.mark.parametrize("engine_name", ["sqlite"])
"""For a test of a store that has nothing to learn from running on Postgres too."""

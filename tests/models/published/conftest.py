import pytest


@pytest.fixture(params=["compiled", "scipy"])
def either_solver(request, monkeypatch):
    """Runs a test once with each integrator."""
    monkeypatch.setenv("ZANCUDO_SOLVER", request.param)

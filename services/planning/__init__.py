"""Scenarios: the document, its simulation and its costs."""

from services.planning.document import Scenario, parse_scenario
from services.planning.simulation import simulate

__all__ = ["Scenario", "parse_scenario", "simulate"]

"""A hypothetical outbreak that spreads between municipalities, with and without control."""

from services.spread.outbreak import Outbreak, parse_outbreak
from services.spread.simulation import simulate_spread
from services.spread.summary import summarise

__all__ = ["Outbreak", "parse_outbreak", "simulate_spread", "summarise"]

"""Fits, uncertainty and sensitivity of the published models. `runs` is the way in."""

"""Rates that change through time, read off a series."""

from app.calibration.page import run_page
from app.calibration.tools import View
from app.pages.model_hopfield.view import draw, sheets
from data.messages import N_

_INTRODUCTION = N_(
    "Follows a series step by step to estimate how transmission, or detection, changed through "
    "time, and when the epidemic was growing."
)
PAGE = run_page(
    "/modelos/hopfield", N_("Rates over time"), {"hopfield": View(_INTRODUCTION, draw, sheets)}
)

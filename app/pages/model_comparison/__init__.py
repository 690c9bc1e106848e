"""Several published models fitted to one series."""

from app.calibration.page import run_page
from app.calibration.tools import View
from app.pages.model_comparison.view import draw, sheets
from data.messages import N_

_INTRODUCTION = N_(
    "Fits each model to the same series, with its paper's free values and bounds, and ranks them "
    "by their error."
)
PAGE = run_page(
    "/modelos/comparacion", N_("Compare"), {"comparison": View(_INTRODUCTION, draw, sheets)}
)

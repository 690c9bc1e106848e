"""Fitting a published model to a place's cases."""

from app.calibration.page import run_page
from app.calibration.tools import View
from app.pages.model_fit.view import draw, sheets
from data.messages import N_

_INTRODUCTION = N_(
    "Searches from many starting points for the values that bring the model closest to the "
    "reported cases, and says how well it does and which values the data leave open."
)
PAGE = run_page("/modelos/ajuste", N_("Fit"), {"fit": View(_INTRODUCTION, draw, sheets)})

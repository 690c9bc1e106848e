"""Which of a published model's values matter most."""

from app.calibration.page import run_page
from app.calibration.tools import View
from app.pages.model_sensitivity.view import draw, sheets
from data.messages import N_

_INTRODUCTION = N_(
    "Moves all the chosen values at once, and shares out the variation of the result among them. "
    "Those with a large share are the ones worth measuring well."
)
PAGE = run_page(
    "/modelos/sensibilidad", N_("Sensitivity"), {"sensitivity": View(_INTRODUCTION, draw, sheets)}
)

"""How far a published model's curve moves when its values do."""

from app.calibration.page import run_page
from app.calibration.tools import View
from app.pages.model_uncertainty import bands, one_at_a_time, subcontour
from data.messages import N_

_BANDS = N_("Moves all the chosen values at once, at random, and shows where the curves fall.")
_ALONE = N_("Moves each value alone, up and down, and shows how much the curve changes.")
_BOX = N_(
    "Finds ranges within which all the values can move together while 95% of the curves stay "
    "close to the nominal one."
)
PAGE = run_page(
    "/modelos/incertidumbre",
    N_("Uncertainty"),
    {
        "bands": View(_BANDS, bands.draw, bands.sheets),
        "one-at-a-time": View(_ALONE, one_at_a_time.draw, one_at_a_time.sheets),
        "csb": View(_BOX, subcontour.draw, subcontour.sheets),
    },
)

"""The animated maps: their empty stage, and the frames that the browser draws on it."""

import numpy as np
from dash import html
from dash.development.base_component import Component

from app.components.charts import Figure, as_text, chart
from app.components.dash_types import Props
from app.components.maps import outline_map
from app.i18n import _, language
from app.present.planning.figures import BASELINE_COLOUR, SCENARIO_COLOUR
from app.present.spread.wording import arm_names
from data.places import all_places, established
from data.snapshot import current_snapshot
from models.spread.outbreak import FRAME_WEEKS
from services.spread import Outbreak
from services.spread.simulation import YEAR, Spread
from services.spread.summary import rows_of

COLOURS = {"baseline": BASELINE_COLOUR, "scenario": SCENARIO_COLOUR}


def player(outbreak: Outbreak, area: str) -> list[Component]:
    screens = [
        html.Div(
            [
                html.H3(name),
                html.P(className="help", id=f"spread-count-{arm}"),
                chart(f"spread-map-{arm}", _stage(area, arm), name, "var(--spread-map)"),
            ]
        )
        for arm, name in arm_names(outbreak).items()
    ]
    labelled: Props = {"data-label": _("Week of the outbreak")}
    controls = [
        html.Button(_("Play"), id="spread-play", className="button-link"),
        html.Span(id="spread-track", **labelled),
        html.Output(id="spread-week"),
    ]
    legend = _(
        "One typical simulation. A circle's area is its cases in 4 weeks; a grey dot is a "
        "municipality reached earlier."
    )
    return [
        html.Div(controls, className="spread-controls"),
        html.Div(screens, className="spread-screens"),
        html.P(legend, className="help"),
    ]


def frames(spread: Spread, area: str) -> dict[str, object]:
    """For each arm, every municipality that the typical run reaches."""
    rows, run = rows_of(area), spread.typical_run
    arms = {}
    for arm in arm_names(spread.outbreak):
        course = getattr(spread, arm)
        arms[arm] = [
            {
                "name": as_text((town := all_places()[established()[row]]).full_name),
                "lon": town.longitude,
                "lat": town.latitude,
                "arrival": course.arrival[row, run],
                # Whole cases that add up to the total, which rounding each frame would not.
                "cases": np.diff(np.floor(course.cases[:, row, run].cumsum() + 1e-3), prepend=0)
                .astype(int)
                .tolist(),
            }
            for row in rows[np.isfinite(course.arrival[rows, run])]
        ]
    return {
        "arms": arms,
        "count": spread.outbreak.years * YEAR // FRAME_WEEKS,
        "weeks": FRAME_WEEKS,
        "locale": "es-CO" if language() == "es" else "en",
        "texts": {
            "play": _("Play"),
            "pause": _("Pause"),
            "week": _("Week {week}", week="{week}"),
            "count": _(
                "Reached: {reached} · Cases so far: {cases}", reached="{reached}", cases="{cases}"
            ),
        },
    }


def _stage(area: str, arm: str) -> Figure:
    dots = {"type": "scattergeo", "mode": "markers", "lon": [], "lat": [], "showlegend": False}
    past = dots | {"marker": {"size": 4, "color": "#78898c"}, "hoverinfo": "text"}
    marker = {"color": COLOURS[arm], "opacity": 0.65, "line": {"color": "white", "width": 0.5}}
    active = dots | {"marker": marker, "hoverinfo": "text"}
    departments = tuple(sorted({code[:2] for code in established(area)}))
    stage = outline_map(current_snapshot(), departments, [past, active])
    stage["layout"]["margin"]["t"] = 0
    return stage

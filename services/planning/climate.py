"""The climate of a scenario. It is a condition of both arms, and never counts as cases averted."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field, StrictBool

from data import enso
from data.messages import N_, InputError
from data.snapshot import Snapshot
from data.weeks import parse_week
from models.arrays import Array
from services.documents.fields import About, DocumentPart, Number, Week, Weeks

PHASES = {"el_nino": N_("El Niño"), "la_nina": N_("La Niña")}
RESPONSES = {"observed": N_("As observed"), "rainfall": N_("Rainfall function")}
QUARTERS = tuple(
    About(label, N_("× usual"), N_("1 is this quarter's usual rain."), slider=(0, 2, 0.05))
    for label in (
        N_("Rain, January to March"),
        N_("Rain, April to June"),
        N_("Rain, July to September"),
        N_("Rain, October to December"),
    )
)
_RAIN_IN_PHASE = {"el_nino": 0.83, "la_nina": 1.52}  # Sánchez 2017

Rain = Annotated[Number, Field(ge=0, le=5)]


class Episode(DocumentPart):
    """An El Niño or a La Niña that the scenario supposes."""

    phase: Literal["el_nino", "la_nina"]
    """The warm phase or the cold one."""
    start: Annotated[Week, About(N_("Start"), help=N_("Cases respond some months later."))]
    weeks: Annotated[
        Weeks,
        About(N_("Duration"), N_("weeks"), N_("Most last 6 to 18 months."), slider=(4, 156, 1)),
    ] = 52
    strength: Annotated[
        Number,
        Field(gt=0, le=4),
        About(
            N_("Strength"),
            "°C",
            N_("Peak of the ONI: 1 is moderate, 2 very strong."),
            slider=(0.5, 3, 0.1),
        ),
    ] = 1.5

    @property
    def on_index(self) -> enso.OniEpisode:
        first = parse_week(self.start)
        peak = self.strength if self.phase == "el_nino" else -self.strength
        return enso.OniEpisode(range(first, first + self.weeks), peak)


class Climate(DocumentPart):
    """The weather, which is the same with and without the plan."""

    response: Literal["observed", "rainfall"] = "observed"
    """`observed`: cases follow the ONI as in the place's past. `rainfall`: rain sets breeding."""
    episodes: Annotated[tuple[Episode, ...], Field(max_length=40)] = ()
    """Supposed episodes, each in the period or in the year before it."""
    quarters: Annotated[tuple[Rain, ...], Field(min_length=4, max_length=4)] = (1, 1, 1, 1)
    """With `rainfall`: a factor on the usual rain for each quarter, from January to March on."""
    uploaded_rain: StrictBool = False
    """With `rainfall`: take the place's own rain series in the months that it has."""

    def relative_rain(self, snapshot: Snapshot, codes: tuple[str, ...], weeks: range) -> Array:
        """Each week's rain over the usual for its season."""
        if self.response == "observed":
            return np.ones(len(weeks))
        months = enso.months_of_weeks(weeks)
        phase = np.ones(len(weeks))
        for episode in self.episodes:  # where two overlap, the later one counts
            phase[np.isin(weeks, episode.on_index.weeks)] = _RAIN_IN_PHASE[episode.phase]
        rain: Array = phase * np.array(self.quarters, dtype=float)[months % 12 // 3]
        if self.uploaded_rain:
            measured = _measured_rain(snapshot, codes)
            if not measured.keys() & set(months.tolist()):
                raise InputError(
                    "No rain series is loaded for this place and period.",
                    field="climate.uploaded_rain",
                )
            rain = np.array([measured.get(m, r) for m, r in zip(months, rain, strict=True)])
        return rain


def _measured_rain(snapshot: Snapshot, codes: tuple[str, ...]) -> dict[int, float]:
    """By month: rain over the mean of that calendar month, averaged over the places."""
    ratios: dict[int, list[float]] = {}
    for place in snapshot.rain_places(codes):
        series = snapshot.rain[place]
        for month, millimetres in series.items():
            usual = np.mean([rain for other, rain in series.items() if (other - month) % 12 == 0])
            ratios.setdefault(month, []).append(millimetres / float(usual) if usual else 1.0)
    return {month: float(np.mean(values)) for month, values in ratios.items()}

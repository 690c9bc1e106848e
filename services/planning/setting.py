"""All of a scenario but its interventions: place, period, climate and inverted baseline."""

from dataclasses import dataclass, replace

import numpy as np

from data.enso import OniEpisode
from data.messages import InputError
from data.places import BUCARAMANGA_AREA
from data.snapshot import Snapshot, current_snapshot
from data.weeks import WEEKS_A_YEAR, week_label, year_of
from models.arrays import Array
from models.planning import transmission
from models.planning.ensemble import MEMBERS, draws
from models.planning.forcing import Forcing
from models.planning.transmission import Transmission
from services.forecast.baseline import baseline
from services.planning.assumptions import CommonAssumptions
from services.planning.climate import Climate
from services.snapshot_cache import per_snapshot
from services.surveillance.lookup import no_cases_error

_BUCARAMANGA_KM2 = 285.0
_USUAL_SEVERE_SHARE = 0.024
_FEWEST_CASES_FOR_A_SHARE = 50
_UNAFFECTED_WEEKS = 34  # before a period; its episodes seldom start earlier


@dataclass(frozen=True)
class Epidemic:
    """A place's baseline in a period. Weekly arrays are (weeks, members), or (weeks,) if shared."""

    codes: tuple[str, ...]
    weeks: range
    episodes: tuple[OniEpisode, ...]
    """The user's, where they move the baseline."""
    population: Array
    reporting_rate: float
    least_reporting_rate: float
    measured_severe_share: float | None
    default_urban_area_km2: float
    oni: Array
    enso_effect: float
    rain: Array
    transmission: Transmission
    inverted_cases: Array
    """The cases that `transmission` reproduces, which a replay's ratios multiply."""
    cases: Array
    """The baseline arm."""
    total_without_climate: Array

    def first_members(self, count: int) -> "Epidemic":
        return replace(
            self,
            transmission=self.transmission.first_members(count),
            inverted_cases=self.inverted_cases[:, :count],
            cases=self.cases[:, :count],
            total_without_climate=self.total_without_climate[:count],
        )

    def new_forcing(self) -> Forcing:
        """The climate alone."""
        forcing = Forcing(*self.cases.shape)
        forcing.breeding *= self.rain[:, None]
        return forcing


@dataclass(frozen=True)
class Setting:
    snapshot: Snapshot
    epidemic: Epidemic
    assumptions: CommonAssumptions

    @property
    def weeks(self) -> range:
        return self.epidemic.weeks

    @property
    def severe_share(self) -> float:
        shares = self.assumptions.severe_share, self.epidemic.measured_severe_share
        return next((share for share in shares if share is not None), _USUAL_SEVERE_SHARE)

    @property
    def urban_area_km2(self) -> float:
        return self.assumptions.urban_area_km2 or self.epidemic.default_urban_area_km2

    @property
    def cost_of_case(self) -> float:
        mild, severe = (self.assumptions.cost_of_case(severe=kind) for kind in (False, True))
        return mild + self.severe_share * (severe - mild)

    @property
    def discount(self) -> Array:
        """What a dollar of each week is worth at the start of the period."""
        years = np.arange(len(self.weeks)) / WEEKS_A_YEAR
        return (1.0 + self.assumptions.discount_rate) ** -years

    def effect(self, kind: str, draw: str) -> Array:
        """Each member's factor on the effect of one kind. Kinds may share their `draw`."""
        spread = self.assumptions.effect_spread
        drawn = draws(draw, 1 - spread, 1 + spread)
        return drawn[: self.epidemic.cases.shape[1]]

    def first_members(self, count: int) -> "Setting":
        """A smaller ensemble, for searches. A multiple of `kernel.LANES` wastes no work."""
        return replace(self, epidemic=self.epidemic.first_members(count))


def setting_of(
    codes: tuple[str, ...], weeks: range, climate: Climate, assumptions: CommonAssumptions
) -> Setting:
    snapshot = current_snapshot()
    outside = assumptions.outside_share_low, assumptions.outside_share_high
    mortality = assumptions.mosquito_mortality_low, assumptions.mosquito_mortality_high
    epidemic = _epidemic(
        snapshot,
        codes,
        weeks,
        climate,
        outside,
        mortality,
        assumptions.reporting_rate,
        assumptions.incomplete_weeks,
    )
    return Setting(snapshot, epidemic, assumptions)


@per_snapshot(48)
def _epidemic(
    snapshot: Snapshot,
    codes: tuple[str, ...],
    weeks: range,
    climate: Climate,
    outside: tuple[float, float],
    mortality: tuple[float, float],
    chosen_reporting: float | None,
    set_aside: int,
) -> Epidemic:
    stop = weeks.stop + transmission.SMOOTHING_REACH
    episodes = tuple(e.on_index for e in climate.episodes if climate.response == "observed")
    history = _history(snapshot, codes)
    if weeks.start < history.first_week:
        raise InputError(
            "This place's data begin in {first}, so the period cannot begin earlier.",
            field="start",
            first=week_label(history.first_week),
        )
    paths = baseline(snapshot, codes, stop, episodes, MEMBERS, set_aside)
    start = weeks.start - paths.weeks.start
    period = slice(start, start + len(weeks))
    # An episode's slider would otherwise run through the whole history again at each move.
    resumed, skipped, state = weeks.start - _UNAFFECTED_WEEKS, 0, None
    reach = transmission.SMOOTHING_REACH
    if (
        paths.weeks.start + reach
        <= resumed
        < min((e.weeks.start for e in episodes), default=0) - reach
    ):
        until = range(resumed, resumed + 1)
        before = _epidemic(
            snapshot, codes, until, Climate(), outside, mortality, chosen_reporting, set_aside
        )
        skipped, state = resumed - reach - paths.weeks.start, before.transmission.state
    people = snapshot.population.weekly(codes, range(paths.weeks.start + skipped, weeks.stop))
    reporting = chosen_reporting or history.reporting_rate
    inverted = transmission.invert(
        paths.paths.T[skipped:],
        reporting * people,
        usual_incidence=history.mean_incidence / reporting,
        start=start - skipped,
        mortality=draws("mortality", *mortality),
        outside_share=draws("outside", *outside),
        state=state,
    )
    cases = np.ascontiguousarray(paths.paths[:, period].T)
    calm = (
        _total_without_episodes(snapshot, codes, weeks, set_aside)
        if episodes
        else cases.sum(axis=0)
    )
    year = year_of(weeks.start)
    relative_size = people[-len(weeks)] / snapshot.population.total(BUCARAMANGA_AREA, year)
    epidemic = Epidemic(
        codes=codes,
        weeks=weeks,
        episodes=episodes,
        population=people[-len(weeks) :],
        reporting_rate=reporting,
        least_reporting_rate=history.least_reporting_rate,
        measured_severe_share=history.severe_share,
        default_urban_area_km2=float(_BUCARAMANGA_KM2 * relative_size),
        oni=paths.oni[period],
        enso_effect=paths.enso_effect,
        rain=climate.relative_rain(snapshot, codes, weeks),
        transmission=inverted,
        inverted_cases=cases,
        cases=cases,
        total_without_climate=calm,
    )
    if (epidemic.rain == 1).all():
        return epidemic
    return replace(epidemic, cases=cases * inverted.replay(epidemic.new_forcing()))


@per_snapshot(48)
def _total_without_episodes(
    snapshot: Snapshot, codes: tuple[str, ...], weeks: range, set_aside: int
) -> Array:
    paths = baseline(snapshot, codes, weeks.stop, (), MEMBERS, set_aside).paths
    total: Array = np.ascontiguousarray(paths[:, -len(weeks) :].T).sum(axis=0)
    return total


@dataclass(frozen=True)
class _History:
    first_week: int
    mean_incidence: float
    reporting_rate: float
    least_reporting_rate: float
    severe_share: float | None


@per_snapshot(256)
def _history(snapshot: Snapshot, codes: tuple[str, ...]) -> _History:
    series = snapshot.grid.series(codes)
    known = ~np.isnan(series.cases)
    if not known.any():
        raise no_cases_error(codes, "places")
    people = snapshot.population.weekly(codes, series.weeks)
    if not people.all():
        raise InputError("This place has no population figure. Load one first.", field="places")
    incidence = series.cases / people
    split = known & ~np.isnan(series.severe)
    cases, severe = series.cases[split].sum(), series.severe[split].sum()
    return _History(
        first_week=series.weeks[int(known.argmax())],
        mean_incidence=float(np.nanmean(incidence)),
        reporting_rate=transmission.reporting_rate(incidence),
        least_reporting_rate=transmission.least_reporting_rate(incidence),
        severe_share=float(severe / cases) if cases >= _FEWEST_CASES_FOR_A_SHARE else None,
    )

"""All of a scenario but its interventions: place, period, climate and inverted baseline."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from data.enso import OniEpisode
from data.messages import InputError
from data.places import BUCARAMANGA_AREA
from data.snapshot import Snapshot, current_snapshot
from data.weeks import WEEKS_A_YEAR, week_label, year_of
from models.arrays import Array
from models.planning import transmission
from models.planning.ensemble import MEMBERS, draws, positions
from models.planning.forcing import Forcing, Lever
from models.planning.releases import Release
from models.planning.transmission import Transmission
from services.forecast.baseline import baseline
from services.planning.ages import PlaceAges, place_ages
from services.planning.assumptions import CommonAssumptions
from services.planning.climate import Climate
from services.planning.evidence import Evidence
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
    releases: tuple[Release, ...]
    """Those already made, which the baseline reflects."""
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
        if (self.rain != 1).any():
            forcing.add({Lever.BREEDING: self.rain[:, None]})
        return forcing


@dataclass(frozen=True)
class Setting:
    snapshot: Snapshot
    epidemic: Epidemic
    assumptions: CommonAssumptions
    evidence: Evidence
    period: range
    """The weeks in which things are bought."""

    @property
    def weeks(self) -> range:
        """Those that are simulated: the period, and for ten-year figures what follows it."""
        return self.epidemic.weeks

    @property
    def in_field(self) -> bool:
        return self.evidence == "field"

    @property
    def severe_share(self) -> float:
        shares = self.assumptions.severe_share, self.epidemic.measured_severe_share
        return next((share for share in shares if share is not None), _USUAL_SEVERE_SHARE)

    @property
    def urban_area_km2(self) -> float:
        return self.assumptions.urban_area_km2 or self.epidemic.default_urban_area_km2

    @property
    def ages(self) -> PlaceAges:
        ages: PlaceAges = place_ages(self.snapshot, self.epidemic.codes, year_of(self.period.start))
        return ages

    @property
    def admitted_share(self) -> float:
        return max(self.assumptions.admitted_share, self.severe_share)

    @property
    def present_value(self) -> Array:
        """What something of each week is worth at the start of the period."""
        years = np.arange(len(self.weeks)) / WEEKS_A_YEAR
        return (1.0 + self.assumptions.discount_rate) ** -years

    @property
    def discount(self) -> Array:
        """For the period's money. Under field evidence that is what is really paid."""
        return np.ones(len(self.weeks)) if self.in_field else self.present_value

    def effect(self, kind: str, draw: str) -> Array:
        """Each member's factor on the effect of one kind. Kinds may share their `draw`."""
        spread = self.assumptions.effect_spread
        drawn = draws(draw, 1 - spread, 1 + spread)
        return drawn[: self.epidemic.cases.shape[1]]

    def drawn(self, kind: str, draw: str, value_at: Callable[[Array], Array]) -> Array:
        """Each member's value of something that `kind` depends on, which rises with its effect."""
        return value_at(positions(draw))[: self.epidemic.cases.shape[1]]

    def first_members(self, count: int) -> "Setting":
        """A smaller ensemble, for searches. A multiple of `kernel.LANES` wastes no work."""
        return replace(self, epidemic=self.epidemic.first_members(count))


@dataclass(frozen=True)
class _Grounds:
    """What a baseline and its inversion depend on, besides their weeks and the climate."""

    codes: tuple[str, ...]
    releases: tuple[Release, ...]
    mortality: tuple[float, float]
    reporting_rate: float | None
    set_aside: int


def setting_of(
    codes: tuple[str, ...],
    period: range,
    weeks: range,
    climate: Climate,
    assumed: CommonAssumptions,
    evidence: Evidence,
    releases: tuple[Release, ...],
) -> Setting:
    snapshot = current_snapshot()
    mortality = assumed.mosquito_mortality_low, assumed.mosquito_mortality_high
    grounds = _Grounds(codes, releases, mortality, assumed.reporting_rate, assumed.incomplete_weeks)
    outside = assumed.outside_share_low, assumed.outside_share_high
    epidemic = _epidemic(snapshot, grounds, weeks, climate, outside)
    return Setting(snapshot, epidemic, assumed, evidence, period)


@per_snapshot(32)
def _epidemic(
    snapshot: Snapshot,
    grounds: _Grounds,
    weeks: range,
    climate: Climate,
    outside: tuple[float, float],
) -> Epidemic:
    """The inversion does not depend on the share out of reach, so both evidences share one."""
    inverted = _inverted(snapshot, grounds, weeks, climate)
    reached = replace(inverted.transmission, outside_share=draws("outside", *outside))
    epidemic = replace(inverted, transmission=reached)
    if (epidemic.rain == 1).all():
        return epidemic
    return replace(epidemic, cases=epidemic.cases * reached.replay(epidemic.new_forcing()))


@per_snapshot(32)
def _inverted(snapshot: Snapshot, grounds: _Grounds, weeks: range, climate: Climate) -> Epidemic:
    codes, releases = grounds.codes, grounds.releases
    stop = weeks.stop + transmission.SMOOTHING_REACH
    episodes = tuple(e.on_index for e in climate.episodes if climate.response == "observed")
    history = _history(snapshot, codes)
    if weeks.start < history.first_week:
        raise InputError(
            "This place's data begin in {first}, so the period cannot begin earlier.",
            field="start",
            first=week_label(history.first_week),
        )
    paths = baseline(snapshot, codes, stop, episodes, MEMBERS, grounds.set_aside, releases)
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
        before = _inverted(snapshot, grounds, range(resumed, resumed + 1), Climate())
        skipped, state = resumed - reach - paths.weeks.start, before.transmission.state
    people = snapshot.population.weekly(codes, range(paths.weeks.start + skipped, weeks.stop))
    reporting = grounds.reporting_rate or history.reporting_rate
    inverted = transmission.invert(
        paths.paths.T[skipped:],
        reporting * people,
        usual_incidence=history.mean_incidence / reporting,
        start=start - skipped,
        mortality=draws("mortality", *grounds.mortality),
        outside_share=np.ones(MEMBERS),
        state=state,
    )
    cases = np.ascontiguousarray(paths.paths[:, period].T)
    calm = _total_without_episodes(snapshot, grounds, weeks) if episodes else cases.sum(axis=0)
    year = year_of(weeks.start)
    relative_size = people[-len(weeks)] / snapshot.population.total(BUCARAMANGA_AREA, year)
    return Epidemic(
        codes=codes,
        weeks=weeks,
        episodes=episodes,
        releases=releases,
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


@per_snapshot(48)
def _total_without_episodes(snapshot: Snapshot, grounds: _Grounds, weeks: range) -> Array:
    codes, set_aside, releases = grounds.codes, grounds.set_aside, grounds.releases
    paths = baseline(snapshot, codes, weeks.stop, (), MEMBERS, set_aside, releases).paths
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

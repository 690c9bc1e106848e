"""All of a scenario but its interventions: place, period, climate and inverted baseline."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from data.enso import OniEpisode
from data.messages import InputError
from data.places import BUCARAMANGA_AREA
from data.snapshot import Snapshot, current_snapshot
from data.weeks import WEEKS_A_YEAR, week_label, year_of
from models.arrays import Array
from models.baseline.climate import SHORTEST_LAG
from models.planning import transmission
from models.planning.ensemble import MEMBERS, draws, positions
from models.planning.forcing import Forcing, Lever
from models.planning.releases import Release
from models.planning.transmission import SMOOTHING_REACH, Transmission
from services.forecast.baseline import Baseline, baseline
from services.planning.ages import PlaceAges, place_ages
from services.planning.assumptions import CommonAssumptions
from services.planning.climate import Climate
from services.planning.evidence import Evidence
from services.snapshot_cache import per_snapshot, per_snapshot_within
from services.surveillance.lookup import no_cases_error

_BUCARAMANGA_KM2 = 285.0
_USUAL_SEVERE_SHARE = 0.024
_FEWEST_CASES_FOR_A_SHARE = 50
_RESUMING_STEP = 34  # weeks; a period's episodes seldom start further before it
# Cells of weeks by members, each of 16 bytes. What falls out is made again in a millisecond or two.
_KEPT_PERIODS, _KEPT_SEQUELS, _KEPT_RAINS = 2_600_000, 500_000, 500_000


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

    @cached_property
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
    inverted = _period if weeks == period else _with_sequel
    epidemic = _out_of_reach(inverted(snapshot, grounds, weeks, climate), outside)
    if (epidemic.rain != 1).any():
        epidemic = replace(epidemic, cases=_in_rain(snapshot, epidemic, grounds, climate, outside))
    return Setting(snapshot, epidemic, assumed, evidence, period)


def _out_of_reach(inverted: Epidemic, share: tuple[float, float]) -> Epidemic:
    """The inversion does not depend on that share, so both evidences share one."""
    reached = replace(inverted.transmission, outside_share=draws("outside", *share))
    return replace(inverted, transmission=reached)


@per_snapshot_within(_KEPT_RAINS, np.size, lambda epidemic, *causes: (epidemic.weeks, *causes))
def _in_rain(_snapshot: Snapshot, epidemic: Epidemic, *_causes: Hashable) -> Array:
    return epidemic.cases * epidemic.transmission.replay(epidemic.new_forcing())


@per_snapshot_within(_KEPT_PERIODS, lambda epidemic: epidemic.cases.size)
def _period(snapshot: Snapshot, grounds: _Grounds, weeks: range, climate: Climate) -> Epidemic:
    return _inverted(snapshot, grounds, weeks, climate)


@per_snapshot_within(_KEPT_SEQUELS, lambda epidemic: epidemic.cases.size)
def _with_sequel(snapshot: Snapshot, grounds: _Grounds, weeks: range, climate: Climate) -> Epidemic:
    """Kept apart, so that the ten years push out no period, which a slider waits for."""
    return _inverted(snapshot, grounds, weeks, climate)


def _inverted(snapshot: Snapshot, grounds: _Grounds, weeks: range, climate: Climate) -> Epidemic:
    codes, releases = grounds.codes, grounds.releases
    episodes = tuple(e.on_index for e in climate.episodes if climate.response == "observed")
    history = _history(snapshot, codes)
    if weeks.start < history.first_week:
        raise InputError(
            "This place's data begin in {first}, so the period cannot begin earlier.",
            field="start",
            first=week_label(history.first_week),
        )
    resumed = _week_to_resume(weeks.start, episodes, history.first_week)
    paths, cases, people, inverted = _run_through(snapshot, grounds, weeks, episodes, resumed)
    start = weeks.start - paths.weeks.start
    period = slice(start, start + len(weeks))
    cases = cases[period]
    if start > 2 * _RESUMING_STEP:  # or what is kept would hold on to the whole history
        cases, inverted = cases.copy(), replace(inverted, infections=inverted.infections.copy())
    calm = _total_without_episodes(snapshot, grounds, weeks) if episodes else cases.sum(axis=0)
    relative_size = people[-len(weeks)] / _people(snapshot, BUCARAMANGA_AREA, weeks[:1])[0]
    return Epidemic(
        codes=codes,
        weeks=weeks,
        episodes=episodes,
        releases=releases,
        population=people[-len(weeks) :],
        reporting_rate=grounds.reporting_rate or history.reporting_rate,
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


def _week_to_resume(start: int, episodes: tuple[OniEpisode, ...], first_week: int) -> int | None:
    """One whose state no episode changes, in steps so that a slider's moves share it."""
    felt = (episode.weeks.start + SHORTEST_LAG - SMOOTHING_REACH for episode in episodes)
    week = start + (min([start, *felt]) - start) // _RESUMING_STEP * _RESUMING_STEP
    return week if week >= first_week + SMOOTHING_REACH else None


def _run_through(
    snapshot: Snapshot,
    grounds: _Grounds,
    weeks: range,
    episodes: tuple[OniEpisode, ...],
    resumed: int | None,
) -> tuple[Baseline, Array, Array, Transmission]:
    """From the first report, or from week `resumed`: the baseline, its cases, people, inversion."""
    history = _history(snapshot, grounds.codes)
    first = 0 if resumed is None else resumed - SMOOTHING_REACH
    paths = _paths(snapshot, grounds, range(first, weeks.stop + SMOOTHING_REACH), episodes)
    cases = np.ascontiguousarray(paths.paths.T)
    people = _people(snapshot, grounds.codes, range(paths.weeks.start, weeks.stop))
    reporting = grounds.reporting_rate or history.reporting_rate
    inverted = transmission.invert(
        cases,
        reporting * people,
        usual_incidence=history.mean_incidence / reporting,
        start=weeks.start - paths.weeks.start,
        mortality=draws("mortality", *grounds.mortality),
        outside_share=np.ones(MEMBERS),
        state=None if resumed is None else _state_in(snapshot, grounds, resumed),
    )
    return paths, cases, people, inverted


@per_snapshot(256)
def _state_in(snapshot: Snapshot, grounds: _Grounds, week: int) -> Array:
    """It is small, and spares every later inversion the whole history."""
    return _run_through(snapshot, grounds, range(week, week + 1), (), None)[-1].state


@per_snapshot(1024)
def _people(snapshot: Snapshot, codes: tuple[str, ...], weeks: range) -> Array:
    return snapshot.population.weekly(codes, weeks)


def _paths(
    snapshot: Snapshot, grounds: _Grounds, weeks: range, episodes: tuple[OniEpisode, ...]
) -> Baseline:
    codes, set_aside, releases = grounds.codes, grounds.set_aside, grounds.releases
    return baseline(
        snapshot, codes, weeks.stop, episodes, MEMBERS, set_aside, releases, weeks.start
    )


@per_snapshot(256)
def _total_without_episodes(snapshot: Snapshot, grounds: _Grounds, weeks: range) -> Array:
    total: Array = np.ascontiguousarray(_paths(snapshot, grounds, weeks, ()).paths.T).sum(axis=0)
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

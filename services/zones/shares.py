"""How a town's cases and people are shared among its comunas, for plans."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from data.breakdowns.catalogue import BARRIO
from data.messages import InputError
from data.snapshot import Snapshot
from data.weeks import WEEKS_A_YEAR
from services.snapshot_cache import per_snapshot
from services.surveillance.breakdowns import labels_in_force
from services.zones.counts import NO_COLUMN, NO_ZONE, zoned_cases
from services.zones.directory import ZoneDirectory, zone_directory
from services.zones.questions import suspected_default
from services.zones.zone import Zone

# All history foretells the next month's zones as well as the last weeks do, with less noise.
_WEEKS_USED = round(10 * WEEKS_A_YEAR)


@dataclass(frozen=True)
class ComunaShare:
    zone: Zone
    case_share: float
    """Cases with no zone are shared out in proportion, so these add up to 1."""
    is_unsettled: bool = False
    """Its cases may be under another name, so its share is not known."""

    @property
    def key(self) -> str:
        return self.zone.key

    @property
    def name(self) -> str:
        return self.zone.name

    def people_in(self, year: int) -> float | None:
        return self.zone.people_in(year)


@dataclass(frozen=True)
class ComunaShares:
    zones: tuple[ComunaShare, ...]
    """The one with most cases first."""
    cases: int
    """Those with a comuna, which the shares rest on."""
    without_zone: int
    weeks: range
    directory: ZoneDirectory

    def find(self, text: str, field: str) -> ComunaShare:
        """By its number or its name, in any spelling."""
        zone = self.directory.zone_of(text)
        if found := next((each for each in self.zones if each.zone is zone), None):
            return found
        in_order = sorted(self.zones, key=lambda each: (each.zone.number or np.inf, each.name))
        raise InputError(
            "There is no comuna “{name}”. The comunas are: {names}.",
            field=field,
            name=text,
            names=[each.name for each in in_order],
        )


@per_snapshot(16)
def comuna_shares(snapshot: Snapshot, codes: tuple[str, ...]) -> ComunaShares | None:
    """None unless the place is one municipality whose cases name comunas."""
    place = town_of(codes)
    if not place or not any(zone.cases for zone in zone_directory(snapshot, place, "comuna").zones):
        return None
    held = snapshot.grid.weeks
    found = zoned_cases(snapshot, place, "comuna", held)
    weekly = found.weekly(held)
    if not (named := np.flatnonzero(weekly[:NO_COLUMN].any(axis=0))).size:
        return None
    named = named[named > named[-1] - _WEEKS_USED]
    cases = weekly[:, named[0] : named[-1] + 1].sum(axis=1)
    zoned = cases[:NO_COLUMN]
    unsettled = (zone in found.unsettled for zone in found.zones)
    shares = map(ComunaShare, found.zones, (zoned / zoned.sum()).tolist(), unsettled)
    return ComunaShares(
        tuple(sorted(shares, key=lambda each: -each.case_share)),
        int(zoned.sum()),
        int(cases[NO_ZONE]),
        held[named[0] : named[-1] + 1],
        zone_directory(snapshot, place, "comuna"),
    )


@per_snapshot(16)
def inflated_comuna(snapshot: Snapshot, town: str) -> tuple[Zone, Zone] | None:
    """A barrio that may be a geocoder's default, and the comuna that most of its cases are in."""
    barrios, comunas = (zone_directory(snapshot, town, level) for level in ("barrio", "comuna"))
    if not (suspect := suspected_default(barrios)):
        return None
    found, cases = labels_in_force(snapshot, BARRIO, [town], snapshot.grid.weeks), Counter[Zone]()
    for (barrio, comuna), count in found.by_label().items():
        if barrios.zone_of(barrio) is suspect and (own := comunas.zone_of(comuna)):
            cases[own] += count
    return (suspect, cases.most_common(1)[0][0]) if cases else None


def town_of(codes: tuple[str, ...]) -> str | None:
    """The one municipality that these codes are, if they are."""
    town = "11001" if codes == ("11",) else codes[0]
    return town if len(codes) == 1 and len(town) == 5 else None

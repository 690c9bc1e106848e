"""The comunas that entries act on, and the parts into which they cut a town."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from data.messages import InputError
from data.snapshot import Snapshot
from data.weeks import year_of
from services.planning.setting import Setting
from services.snapshot_cache import per_snapshot
from services.zones.shares import ComunaShares, comuna_shares, town_of

_MOST_ZONES, _LONGEST_NAME = 200, 200


def _zone_texts(zones: object) -> object:
    """A number may have lost its quotes, and one comuna its brackets."""
    listed = [zones] if isinstance(zones, str | int) else zones
    if not isinstance(listed, list | tuple):
        return zones
    return [str(zone) if type(zone) is int else zone for zone in listed]


def _some_zones(zones: tuple[str, ...]) -> tuple[str, ...]:
    if not zones:
        raise InputError("Choose at least one comuna, or leave “zones” out.")
    return tuple(dict.fromkeys(zones))


ZoneTexts = Annotated[
    tuple[Annotated[str, Field(max_length=_LONGEST_NAME)], ...],
    Field(max_length=_MOST_ZONES),
    BeforeValidator(_zone_texts),
    AfterValidator(_some_zones),
]


class ZoneQuestionError(InputError):
    """A question about chosen `comunas`, which the user answers at an `address`."""


class UnknownPeopleError(ZoneQuestionError):
    """They have no population."""


class UnsettledNameError(ZoneQuestionError):
    """Their cases may be under another name."""


@dataclass(frozen=True)
class ChosenZone:
    key: str
    name: str
    people_share: float
    case_share: float


ChosenArea = frozenset[ChosenZone]


@dataclass(frozen=True)
class TownPart:
    """Comunas that the same entries act on."""

    people_share: float
    case_share: float
    reached: tuple[bool, ...]
    """By entry. One that names no comunas is spread over every part."""

    def of(self, positions: Sequence[int]) -> "TownPart":
        """For some of the entries."""
        return replace(self, reached=tuple(self.reached[n] for n in positions))


def zones_address(code: str) -> str:
    """The page on which a town's comunas are given their people."""
    return f"/casos/zonas?place={town_of((code,))}"


def town_comunas(setting: Setting) -> ComunaShares | None:
    return comuna_shares(setting.snapshot, setting.epidemic.codes)


def chosen_area(texts: tuple[str, ...], setting: Setting) -> ChosenArea:
    year = year_of(setting.period.start)
    area: ChosenArea = _chosen_area(setting.snapshot, setting.epidemic.codes, year, texts)
    return area


def check_zones(chosen: Iterable[tuple[str, ...] | None], setting: Setting) -> None:
    """Of each entry of a document, in order, so that a refusal can name the entry."""
    for position, texts in enumerate(chosen):
        try:
            if texts:
                chosen_area(texts, setting)
        except InputError as error:
            field = f"interventions[{position}].zones"
            raise type(error)(error.template, field=field, **error.params) from None


def in_order(zones: Iterable[ChosenZone]) -> list[ChosenZone]:
    """Comuna 3 before comuna 13. Sums in a set's own order would vary between processes."""
    return sorted(zones, key=lambda zone: (len(zone.key), zone.key))


def shares_of(area: Iterable[ChosenZone]) -> tuple[float, float]:
    """Of the town's people and of its cases."""
    zones = in_order(area)
    return min(sum(z.people_share for z in zones), 1), min(sum(z.case_share for z in zones), 1)


def town_parts(chosen: Sequence[tuple[str, ...] | None], setting: Setting) -> list[TownPart]:
    """The last is the rest of the town. Each share adds up to 1 over them."""
    areas = [texts and chosen_area(texts, setting) for texts in chosen]
    zones = in_order({zone for area in areas for zone in area or ()})
    # Comunas' figures may come from another source than the town's, and add up to more.
    whole = max(sum(zone.people_share for zone in zones), 1)
    alike: dict[tuple[bool, ...], list[ChosenZone]] = {}
    for zone in zones:
        alike.setdefault(tuple(not area or zone in area for area in areas), []).append(zone)
    parts = [
        TownPart(sum(z.people_share for z in own) / whole, shares_of(own)[1], reached)
        for reached, own in alike.items()
    ]
    people, cases = shares_of(zones)
    return [*parts, TownPart(1 - people, 1 - cases, tuple(not area for area in areas))]


@per_snapshot(512)
def _chosen_area(
    snapshot: Snapshot, codes: tuple[str, ...], year: int, texts: tuple[str, ...]
) -> ChosenArea:
    if (comunas := comuna_shares(snapshot, codes)) is None:
        raise InputError(
            "This place's cases name no comunas. Load a file of cases that has them, or plan for "
            "a share of the whole place.",
            field="zones",
        )
    found = {zone.key: zone for zone in (comunas.find(text, "zones") for text in texts)}.values()
    if unsettled := [zone.zone.plain_name for zone in found if zone.is_unsettled]:
        raise UnsettledNameError(
            "Are the cases of {comunas} under another name? The plan's effect depends on it. "
            "Confirm the names on the page of zones, {address}.",
            field="zones",
            comunas=unsettled,
            address=zones_address(codes[0]),
        )
    if unknown := [zone.zone.plain_name for zone in found if not zone.people_in(year)]:
        raise UnknownPeopleError(
            "How many people live in {comunas}? The plan's cost depends on it. Enter them on the "
            "page of zones, {address}.",
            field="zones",
            comunas=unknown,
            address=zones_address(codes[0]),
        )
    town = snapshot.population.total(codes, year)
    return frozenset(
        ChosenZone(
            zone.key, zone.zone.plain_name, (zone.people_in(year) or 0) / town, zone.case_share
        )
        for zone in found
    )

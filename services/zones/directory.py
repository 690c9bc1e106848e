"""A town's zones, from the names in its cases, outlines and tables, and the user's answers."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from data.breakdowns.catalogue import BARRIO, COMUNA
from data.case_counts import QUANTITIES, Quantity
from data.outlines import MultiPolygon
from data.snapshot import Snapshot
from data.weeks import this_week, year_of
from data.zones import ZoneLevel, ZoneRecord
from services.snapshot_cache import per_snapshot
from services.surveillance.breakdowns import labels_in_force
from services.zones.index import ZoneIndex
from services.zones.names import ZoneName, read_name, shown_name
from services.zones.zone import Zone

# Assumed: a slip of a digit or two passes this, and a real hot spot does not.
_MOST_TIMES_THE_TOWN, _FEWEST_TO_JUDGE = 30, 20


class ZoneDirectory:
    def __init__(
        self,
        level: ZoneLevel,
        cases: Mapping[str, int],
        sources: Sequence[Sequence[ZoneRecord]],
        answers: Sequence[tuple[str, str]],
        town_people: float = 0,
    ) -> None:
        self.level = level
        self.answers = {name: to for text, to in answers if (name := read_name(text, level))}
        self._index = index = ZoneIndex(level)
        named = {text: self._settled(read_name(text, level)) for text in sorted(cases)}
        index.enter(filter(None, named.values()))
        names_by_source = []
        for source in sources:
            names = [
                self._settled(own if (own := read_name(r.name, level)) in self.answers else name)
                for r, name in zip(source, index.names_of(source), strict=True)
            ]
            index.enter(filter(None, names), of_one_source=True)
            names_by_source.append(names)
        for source, names in zip(sources, names_by_source, strict=True):  # no zone merges now
            self._describe(source, names)
        for text, name in named.items():
            if name and (zone := index.find(name)):
                zone.spellings[text] += cases[text]
                # A comuna that the user joined to an unnumbered one is still found by number.
                index.number(zone, read_name(text, level))
        self.zones = [zone for zone in index.zones if zone.spellings]
        for each in self.zones:
            each.text = max(each.spellings, key=partial(self._merit, each))
            each.name = shown_name(each.text, each.number, level)
        self.zones.sort(key=lambda zone: (-zone.cases, zone.name))
        self.too_few_people = [z for z in self.zones if self.is_too_few(z, z.people, town_people)]
        """Zones whose figure cannot be right, and is not used."""
        for zone in self.too_few_people:
            zone.people = {}

    def zone_of(self, text: str | None) -> Zone | None:
        name = self._settled(read_name(text, self.level)) if text else None
        return self._index.find(name) if name else None

    def is_too_few(self, zone: Zone, people: Mapping[Any, float], town_people: float) -> bool:
        """Whether so few people would give a comuna many times its town's rate."""
        if self.level != "comuna" or not people or zone.cases < _FEWEST_TO_JUDGE:
            return False
        share = zone.cases / sum(each.cases for each in self.zones)
        return share * town_people > _MOST_TIMES_THE_TOWN * max(people.values())

    def is_settled(self, zone: Zone) -> bool:
        return any(read_name(text, self.level) in self.answers for text in zone.spellings)

    def is_dismissed(self, text: str) -> bool:
        """Whether the user said that this name is no zone."""
        return bool(name := read_name(text, self.level)) and self._settled(name) is None

    def _settled(self, name: ZoneName | None) -> ZoneName | None:
        seen = set()
        while name and name in self.answers and name not in seen:
            seen.add(name)
            name = read_name(self.answers[name], self.level)
        return name

    def _describe(self, source: Sequence[ZoneRecord], names: Sequence[ZoneName | None]) -> None:
        """A later source replaces an earlier one's figures. Its own parts of one zone add up."""
        people: dict[Zone, Counter[int | None]] = defaultdict(Counter)
        outlines: dict[Zone, MultiPolygon] = {}
        for record, name in zip(source, names, strict=True):
            if name and (zone := self._index.find(name)):
                zone.spellings[record.name] += 0
                if record.people is not None:
                    people[zone][record.year] += record.people
                if record.geometry:
                    whole = outlines.setdefault(zone, {"type": "MultiPolygon", "coordinates": []})
                    whole["coordinates"] += record.geometry["coordinates"]
        for zone, figures in people.items():
            zone.people = {y: n for y, n in zone.people.items() if y and None not in figures}
            zone.people.update(figures)
        for zone, outline in outlines.items():
            zone.outline = outline

    def _merit(self, zone: Zone, text: str) -> tuple[object, ...]:
        """The zone's own name before one that was joined to it, and words before a bare number."""
        name = read_name(text, self.level)
        is_own = name == self._settled(name)
        return is_own, bool(name and name.key), zone.spellings[text], not text.isascii(), text


@per_snapshot(8)
def zone_directory(snapshot: Snapshot, place: str, level: ZoneLevel) -> ZoneDirectory:
    cases: Counter[str] = Counter()
    for quantity in QUANTITIES:  # severe cases and deaths may come in a list of their own
        cases |= _cases_by_name(snapshot, place, level, quantity)
    records, answers = snapshot.zone_records(place, level), snapshot.zone_matches(place, level)
    people = snapshot.population.total([place], year_of(this_week()))
    return ZoneDirectory(level, cases, records, answers, people)


def _cases_by_name(
    snapshot: Snapshot, place: str, level: ZoneLevel, quantity: Quantity
) -> Counter[str]:
    cases: Counter[str] = Counter()
    breakdown = COMUNA if level == "comuna" else BARRIO
    found = labels_in_force(snapshot, breakdown, [place], snapshot.grid.weeks, quantity)
    for label, count in found.by_label().items():
        cases[label if isinstance(label, str) else label[0]] += count
    return cases

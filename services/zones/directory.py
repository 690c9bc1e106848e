"""A town's zones, from the names in its cases, outlines and tables, and the user's answers."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from data.breakdowns.catalogue import BARRIO, COMUNA
from data.outlines import MultiPolygon
from data.snapshot import Snapshot
from data.zones import UNSURE_CODE, ZoneLevel, ZoneRecord
from services.snapshot_cache import per_snapshot
from services.surveillance.breakdowns import labels_in_force
from services.zones.names import ZoneName, read_name, shown_name

_AGREEING_TO_ONE = 3


@dataclass(eq=False)
class Zone:
    level: ZoneLevel
    number: int | None = None
    spellings: Counter[str] = field(default_factory=Counter)
    """Each name that it goes by, with the cases that have it."""
    people: dict[int | None, int] = field(default_factory=dict)
    """By year, or under None where its source gave no year."""
    outline: MultiPolygon | None = None
    name: str = ""
    text: str = ""
    """The spelling that `name` comes from."""

    @property
    def plain_name(self) -> str:
        """For a sentence, where `3.` would read as its end."""
        return self.name.removeprefix(f"{self.number}. ")

    @property
    def cases(self) -> int:
        """Of all time."""
        return self.spellings.total()

    @property
    def is_described(self) -> bool:
        return bool(self.people or self.outline)

    def people_in(self, year: int) -> int | None:
        """Those of the nearest year that has a figure."""
        nearest = min(self.people, key=lambda y: abs((y or year) - year - 0.1), default=None)
        return self.people.get(nearest)


class ZoneDirectory:
    """Comunas are one if they share a number, and else a name. Barrios go by name."""

    def __init__(
        self,
        level: ZoneLevel,
        cases: Mapping[str, int],
        sources: Sequence[Sequence[ZoneRecord]],
        answers: Sequence[tuple[str, str]],
    ) -> None:
        self.level = level
        self.answers = {name: to for text, to in answers if (name := read_name(text, level))}
        self._zones: list[Zone] = []
        self._by_number: dict[int, list[Zone]] = defaultdict(list)
        self._by_key: dict[str, list[Zone]] = defaultdict(list)
        named = {text: self._settled(read_name(text, level)) for text in cases}
        known = [name for name in named.values() if name]
        described = [(source, self._names_of(source, known)) for source in sources]
        every = [*known, *(name for _source, names in described for name in names if name)]
        # Those with a number and a name go first, as they join the others.
        for name in sorted(dict.fromkeys(every), key=lambda n: not (n.number and n.key)):
            self._enter(name)
        for text, name in named.items():
            if name and (zone := self._find(name)):
                zone.spellings[text] += cases[text]
                self._keep_number(zone, read_name(text, level))
        for source, names in described:
            self._describe(source, names)
        for zone in self._zones:
            zone.text = max(zone.spellings, key=lambda text: self._merit(zone, text))
            zone.name = shown_name(zone.text, zone.number, level)
        self.zones = sorted(self._zones, key=lambda zone: (-zone.cases, zone.name))

    def zone_of(self, text: str | None) -> Zone | None:
        name = self._settled(read_name(text, self.level)) if text else None
        return self._find(name) if name else None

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

    def _names_of(
        self, source: Sequence[ZoneRecord], known: Sequence[ZoneName]
    ) -> list[ZoneName | None]:
        """A source's own numbers count unless its names show that they are not the cases'."""
        names = [read_name(record.name, self.level) for record in source]
        numbers = [
            (name and name.number) or _number_in(record.code)
            for record, name in zip(source, names, strict=True)
        ]
        theirs = {name.key: name.number for name in known if name.key and name.number}
        agree = [
            theirs[name.key] == number
            for name, number in zip(names, numbers, strict=True)
            if name and number and name.key in theirs
        ]
        is_unsure = any(record.code.startswith(UNSURE_CODE) for record in source)
        trusted = sum(agree) >= _AGREEING_TO_ONE * max(agree.count(False), is_unsure)
        found: list[ZoneName | None] = []
        for name, number in zip(names, numbers, strict=True):
            if name and name.key and name not in self.answers:
                name = ZoneName(theirs.get(name.key, number if trusted else None), name.key)
            found.append(self._settled(name))
        return found

    def _find(self, name: ZoneName) -> Zone | None:
        by_number, by_key = (
            self._by_number.get(name.number or 0, []),
            self._by_key.get(name.key, []),
        )
        if self.level == "comuna" and name.number:
            return next(iter(by_number), None)
        found = by_key if name.key else by_number
        # A name that two comunas share, or a code that two barrios do, tells neither.
        return found[0] if len(found) == 1 else next((z for z in found if not z.number), None)

    def _enter(self, name: ZoneName) -> None:
        if not (zone := self._find(name)):
            is_shared = not name.key and name.number in self._by_number
            self._zones.append(zone := Zone(self.level, None if is_shared else name.number))
        if name.number and zone not in self._by_number[name.number]:
            self._by_number[name.number].append(zone)
        if name.key and zone not in self._by_key[name.key]:
            self._by_key[name.key].append(zone)

    def _keep_number(self, zone: Zone, name: ZoneName | None) -> None:
        """A comuna that the user joined to an unnumbered one can still be asked for by number."""
        if name and name.number and not zone.number and not self._by_number.get(name.number):
            zone.number, self._by_number[name.number] = name.number, [zone]

    def _describe(self, source: Sequence[ZoneRecord], names: Sequence[ZoneName | None]) -> None:
        """A later source replaces an earlier one's figures. Its own parts of one zone add up."""
        people: dict[Zone, Counter[int | None]] = defaultdict(Counter)
        outlines: dict[Zone, MultiPolygon] = {}
        for record, name in zip(source, names, strict=True):
            if name and (zone := self._find(name)):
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
    breakdown = COMUNA if level == "comuna" else BARRIO
    found = labels_in_force(snapshot, breakdown, [place], snapshot.grid.weeks)
    for label, count in zip(found.labels, found.sums(found.label, len(found.labels)), strict=True):
        if label:
            cases[label if isinstance(label, str) else label[0]] += int(count)
    records, answers = snapshot.zone_records(place, level), snapshot.zone_matches(place, level)
    return ZoneDirectory(level, cases, records, answers)


def _number_in(code: str) -> int | None:
    """16 in `B16`."""
    found = re.fullmatch(r"\D*(\d{1,9})(\.0)?", code)
    return int(found[1]) if found else None

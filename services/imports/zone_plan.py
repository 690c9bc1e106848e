"""Comunas and barrios as rows of the store."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from data.messages import Message
from data.places import COUNTRY, named
from data.population import Population
from data.readers.extracts import ZoneEntry, ZoneExtract
from data.weeks import this_week, year_of
from data.zones import ZONE_LEVELS, ZoneLevel, ZoneRecord
from services.imports.answers import Answers, ImportQuestion, population_question
from services.imports.findings import Findings
from services.imports.reports import ZonesFound
from services.imports.territory import inside
from services.imports.unusual_people import Key, unusual_people, unusual_zones_question
from services.imports.zone_places import placed

_Group = tuple[str, ZoneLevel, int | None]
_PARTS_OF_A_BARE_TOTAL = 5


def plan_zones(
    extracts: Sequence[ZoneExtract], answers: Answers, findings: Findings, stored: Population | None
) -> list[ZoneRecord]:
    records: dict[tuple[object, ...], ZoneRecord] = {}
    for extract in extracts:
        entries = []
        for record, rows in placed(extract, _answered(extract, answers), answers, findings):
            if inside(record.place, answers.territory or [COUNTRY]):
                entries.append(ZoneEntry(record, rows))
            else:
                findings.leave_out(extract, "outside_territory", rows)
        entries = _without_totals(extract, entries, findings)
        if stored and answers.unusual != "keep":
            entries = _without_unusual(extract, entries, answers, findings, stored)
        for record, rows in entries:
            has = record.geometry is None, record.people is None
            key = record.place, record.level, record.name, record.code, record.year, *has
            if records.setdefault(key, record) is not record:
                findings.leave_out(extract, "repeated", rows)
    return list(records.values())


def zones_found(records: Sequence[ZoneRecord]) -> list[ZonesFound]:
    def count(own: Iterable[ZoneRecord]) -> int:
        return len({(record.place, record.name, record.code) for record in own})

    return [
        {
            "level": level,
            "outlines": count(record for record in own if record.geometry),
            "populations": count(record for record in own if record.people is not None),
        }
        for level in ZONE_LEVELS
        if (own := [record for record in records if record.level == level])
    ]


def _answered(extract: ZoneExtract, answers: Answers) -> list[ZoneEntry]:
    level = next((level for level in ZONE_LEVELS if level == answers.kind), None)
    if extract.doubt == "level" and extract.entries and not level:
        raise ImportQuestion(
            "{file} does not say what its shapes are. Are they comunas (comuna) or barrios "
            "(barrio)?",
            field="kind",
            file=extract.title,
        ).offering(
            [("comuna", Message("They are comunas")), ("barrio", Message("They are barrios"))]
        )
    if extract.doubt == "people" and extract.entries and answers.kind != "population":
        raise population_question(extract.title)
    entries = []
    for record, rows in extract.entries:
        year = None if record.people is None else record.year or answers.year
        own = level if level and extract.doubt == "level" else record.level
        entries.append(ZoneEntry(replace(record, level=own, year=year), rows))
    return entries


def _group(record: ZoneRecord) -> _Group:
    return record.place, record.level, record.year


def _without_totals(
    extract: ZoneExtract, entries: list[ZoneEntry], findings: Findings
) -> list[ZoneEntry]:
    """The city's own row may stand among its zones, under its name or any other."""
    sums, counts, kept = Counter[_Group](), Counter[_Group](), []
    for record, _rows in entries:
        sums[_group(record)] += record.people or 0
        counts[_group(record)] += 1
    for record, rows in entries:
        people = 0 if record.geometry else record.people or 0
        others = sums[_group(record)] - people
        is_town = any(place.code == record.place for place in named(record.name))
        adds_up = (
            counts[_group(record)] > _PARTS_OF_A_BARE_TOTAL
            and abs(people - others)
            <= (
                counts[_group(record)]  # each may be rounded
            )
        )
        if people and others and (adds_up or (is_town and people >= 0.9 * others)):
            findings.leave_out(extract, "total_or_note", rows)
        else:
            kept.append(ZoneEntry(record, rows))
    return kept


def _without_unusual(
    extract: ZoneExtract,
    entries: list[ZoneEntry],
    answers: Answers,
    findings: Findings,
    stored: Population,
) -> list[ZoneEntry]:
    """A file may have only some zones, so fewer people than the town's are no surprise."""
    now = year_of(this_week())

    def key_of(record: ZoneRecord) -> Key:
        return record.place, record.year or now, 0

    sums: dict[ZoneLevel, dict[Key, float]] = defaultdict(lambda: defaultdict(float))
    for record, _rows in entries:
        sums[record.level][key_of(record)] += record.people or 0
    unusual = {level: unusual_people(own, stored, at_risk=True) for level, own in sums.items()}
    kept = []
    for record, rows in entries:
        if record.people is None or key_of(record) not in unusual[record.level]:
            kept.append(ZoneEntry(record, rows))
        elif not answers.unusual:
            raise unusual_zones_question(extract.title, sums[record.level], unusual[record.level])
        elif record.geometry:
            kept.append(ZoneEntry(replace(record, year=None, people=None), rows))
            findings.note(
                Message("The outlines of {file} are kept, without people.", file=extract.title)
            )
        else:
            findings.leave_out(extract, "unusual_figure", rows)
    return kept

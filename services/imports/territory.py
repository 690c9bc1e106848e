"""Infer the territory that a file covers.

Inside it, no row may mean zero. So every doubt goes to the smaller territory: its mistake is rows
left out, which the preview shows, while a larger one's is stored weeks turned into zeros.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from data.places import COUNTRY, departments, established, municipalities, parse_places

_BULK = 0.75
_DEPARTMENTS_OF_THE_COUNTRY = 20
_TOWNS_OF_A_DEPARTMENT = 0.25


@dataclass(frozen=True)
class Evidence:
    cases: Counter[str]
    weeks: Mapping[str, Collection[int]]
    """The weeks in which each place has a row."""
    seen: Collection[str]
    """Places with a row of any disease."""
    is_line_list: bool
    is_official: bool
    """From SIVIGILA or INS, where a place with no case has no row; not typed by hand."""
    notified_for_others: Mapping[str, int]


def infer_territory(evidence: Evidence) -> tuple[str, ...]:
    if COUNTRY in evidence.seen and 2 * evidence.cases[COUNTRY] >= evidence.cases.total():
        return (COUNTRY,)
    by_department: dict[str, set[str]] = defaultdict(set)
    for place in set(evidence.seen) - {COUNTRY}:
        by_department[place[:2]].add(place)
    whole = {code for code, seen in by_department.items() if _is_whole(code, seen, evidence)}
    if town := _single_town(evidence, whole):
        return (town,)
    totals = Counter[str]()
    for place, count in evidence.cases.items():
        totals[place[:2]] += count
    totals.pop(COUNTRY, None)
    main = _without_strays(totals, evidence) or set(by_department)
    towns = sum(map(len, by_department.values()))
    spread = len(by_department) >= _DEPARTMENTS_OF_THE_COUNTRY and towns >= 2 * len(by_department)
    if whole == set(departments()) or (spread and evidence.is_official and len(main) > 1):
        return (COUNTRY,)
    listed = {p for code in main - whole for p in by_department[code] if not p.endswith("000")}
    if not whole & main:
        counts = Counter({place: evidence.cases[place] for place in listed})
        listed = _without_strays(counts, evidence) or listed
    return parse_places(sorted((whole & main) | listed or main))


def inside(place: str, territory: Collection[str]) -> bool:
    """`place` may also be a department's unplaced cases (`68000`)."""
    return (place.isdecimal() or place == COUNTRY) and (
        COUNTRY in territory or place in territory or place[:2] in territory
    )


def members(territory: Iterable[str]) -> list[str]:
    """Each municipality, and each whole department's unplaced cases."""
    codes = departments() if COUNTRY in territory else territory
    return [
        place
        for code in codes
        for place in ((*municipalities(code), f"{code}000") if len(code) == 2 else (code,))
    ]


def _is_whole(department: str, seen: set[str], evidence: Evidence) -> bool:
    towns = len(established(department))
    if department in seen or f"{department}000" in seen or len(seen) >= towns:
        return True
    return evidence.is_official and len(seen) >= max(3, _TOWNS_OF_A_DEPARTMENT * towns)


def _single_town(evidence: Evidence, whole: set[str]) -> str | None:
    """A city's own file, though it has some cases of other places."""
    total = evidence.cases.total()
    town, count = evidence.cases.most_common(1)[0] if total else ("", 0)
    if len(town) != 5 or town.endswith("000"):
        return None
    if not evidence.is_line_list:
        alone = _without_strays(evidence.cases, evidence) == {town}
        return town if alone and town[:2] not in whole else None
    if not evidence.notified_for_others:
        return town if count >= _BULK * total else None
    # The city's own hospitals notified the neighbours in its file; in a department's, they did not.
    if count + evidence.notified_for_others.get(town, 0) >= 0.9 * total:
        return town if count >= 0.6 * total else None
    return town if count >= _BULK * total and town[:2] not in whole else None


def _without_strays(counts: Counter[str], evidence: Evidence) -> set[str] | None:
    """The few places that hold the bulk of the cases, if the rest fall far behind them."""
    ranked, held = counts.most_common(), 0
    for position, (_place, count) in enumerate(ranked[:-1][:10]):
        held += count
        if held >= _BULK * counts.total() and count >= 4 * ranked[position + 1][1] and count:
            kept = {place for place, _count in ranked[: position + 1]}
            if evidence.is_line_list or _are_passing(kept, held / counts.total(), evidence):
                return kept
    return None


def _are_passing(kept: set[str], share: float, evidence: Evidence) -> bool:
    """A table of counts lists its places on purpose, unless they turn up in only a few weeks."""
    own, others = [0], [0]
    for place, weeks in evidence.weeks.items():
        (own if inside(place, kept) else others).append(len(weeks))
    return share >= 0.9 and 2 * max(others) <= max(own)

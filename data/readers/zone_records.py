"""One record from the several rows or features of a zone."""

from collections.abc import Sequence

from data.readers.extracts import CANDIDATE_MARK, NO_PLACE, ZoneExtract
from data.readers.people_parts import without_repeats
from data.readers.zone_columns import ZoneLabel
from data.zones import UNSURE_CODE, ZoneLevel, ZoneRecord

ZoneKey = tuple[str, tuple[ZoneLevel, str, str]]
"""A place, and a label's key."""


def is_town(place: str) -> bool:
    """A municipality, several namesakes, or one that the user will be asked for."""
    code = place.split(CANDIDATE_MARK)[0]
    return place == NO_PLACE or (code.isdecimal() and len(code) == 5 and code[2:] != "000")


def zone_record(key: ZoneKey, labels: Sequence[ZoneLabel]) -> ZoneRecord:
    """An `id` that changes within a zone is a serial number, and any bare number may be one."""
    first, ids = labels[0], {label.plain_id for label in labels}
    code = first.code
    if not code and len(ids) == 1 and first.plain_id != first.name:
        code = UNSURE_CODE + first.plain_id if first.plain_id.isdecimal() else first.plain_id
    return ZoneRecord(key[0], first.level, first.name, code)


def add_up(extract: ZoneExtract, figures: Sequence[list[float]], rows: Sequence[int]) -> int:
    """`figures` has those of each comuna that the zone is in."""
    parts = [people for own in figures for people in without_repeats(own)]
    if len(parts) > 1:
        extract.remark("zone_added_up", *rows)
    return round(sum(parts))

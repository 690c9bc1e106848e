"""Stretches of weeks, named in a line."""

from collections.abc import Sequence

from app.i18n import _, week_code


def stretches_text(stretches: Sequence[range], most: int) -> str:
    """The `most` longest are named, in order of time."""
    longest = sorted(stretches, key=len, reverse=True)[:most]
    names = ", ".join(_stretch(weeks) for weeks in stretches if weeks in longest)
    if more := len(stretches) - len(longest):
        return _("{names} and {count} more", names=names, count=more)
    return names


def _stretch(weeks: range) -> str:
    first, last = week_code(weeks[0]), week_code(weeks[-1])
    return first if first == last else _("{low} to {high}", low=first, high=last)

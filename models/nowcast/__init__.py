"""How many of the latest weeks' cases are still to be notified. See docs/nowcast.md."""

OPEN_WEEKS = 12
"""Older weeks are taken as complete."""
OPEN_DAYS = 7 * OPEN_WEEKS
"""A delay counts days from the Sunday that begins the week of onset, so 0 to 6 is that week."""


def open_span(last_week: int) -> range:
    return range(last_week + 1 - OPEN_WEEKS, last_week + 1)

"""People by age as rows of the store, beside the totals that they add up to."""

from collections.abc import Mapping, Sequence

import numpy as np

from data.messages import Message
from data.readers.extracts import REMARKS, AgeFigure
from data.readers.people_ages import BAD_SUM, adds_up
from services.imports.findings import Findings, some_rows
from services.imports.unusual_people import Key


def ages_within(
    totals: Mapping[Key, float],
    ages: Mapping[Key, Sequence[AgeFigure]],
    findings: Findings,
) -> dict[Key, AgeFigure]:
    """A total that came in several rows is one of them, or their sum. So are its ages."""
    found, unfit = {}, []
    for key in (key for key in totals if key in ages):
        options = [*ages[key], _joined(ages[key])] if len(ages[key]) > 1 else ages[key]
        sums = (np.fromstring(own.people, sep=" ").sum() for own in options)
        fitting = [own for own, n in zip(options, sums, strict=True) if adds_up(n, totals[key])]
        if fitting:
            found[key] = fitting[0]
        else:
            unfit.append(ages[key][0].row)
    if unfit:
        findings.note(Message(REMARKS[BAD_SUM], rows=some_rows(sorted(set(unfit)))))
    return found


def age_rows(ages: Mapping[Key, AgeFigure]) -> list[dict[str, object]]:
    return [
        {
            "place": place,
            "year": year,
            "firsts": _numbers(own.firsts),
            "people": _numbers(own.people),
            "men": _numbers(own.men) or None,
        }
        for (place, year, _month), own in ages.items()
    ]


def _numbers(text: str) -> list[int]:
    return list(map(int, text.split()))


def _joined(parts: Sequence[AgeFigure]) -> AgeFigure:
    return AgeFigure.of(parts[0].row, parts[0].year, [part.unpacked for part in parts])

"""Years that came without their severe cases. INS publishes a file for each event and year."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from data.case_counts import Measure
from data.messages import Message
from data.weeks import year_of
from services.imports.coverage import CaseReport

# Assumed. The cap on the share is for files that mix years of the wider definition used until 2009.
_FEWEST_EXPECTED, _MOST_SEVERE_SHARE = 20, 0.02


@dataclass(frozen=True)
class MissingEvents:
    year: int
    cases: int
    measures: tuple[Measure, ...]
    """Its deaths too, if it has no row of them either."""

    @property
    def note(self) -> Message:
        events = Message("severe cases or deaths")
        return Message(
            "{year} has {cases} cases and no row of {events}, unlike the other years. Those rows "
            "seem to be missing, so they are not taken as zero.",
            year=str(self.year),
            cases=self.cases,
            events=events if "deaths" in self.measures else Message("severe cases"),
        )


def missing_events(reports: Sequence[CaseReport]) -> list[MissingEvents]:
    """Where the other years' share would give many severe cases, and there is no row of one."""
    cases: dict[Measure, Counter[int]] = defaultdict(Counter)
    for report in reports:
        years = {week: year_of(week) for week in report.weeks}
        for cell in report.cells:
            if cell.week in years:
                cases[cell.measure][years[cell.week]] += cell.cases or 0
    mild, severe = cases["dengue"], cases["severe"]
    if not (beside := sum(mild[year] for year in severe)):
        return []
    share = min(severe.total() / beside, _MOST_SEVERE_SHARE)
    told: tuple[Measure, ...] = ("severe", "deaths") if cases["deaths"] else ("severe",)
    return [
        MissingEvents(year, count, tuple(each for each in told if year not in cases[each]))
        for year, count in sorted(mild.items())
        if year not in severe and count * share >= _FEWEST_EXPECTED
    ]

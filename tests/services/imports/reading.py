"""Shorthands that take files to a plan, with no store, or into the store."""

import io

import numpy as np

from data.case_grid import CaseGrid
from data.readers.files import Upload
from data.readers.reading import read_files
from data.snapshot import current_snapshot
from data.weeks import week_label
from services.actors import LOCAL
from services.imports.answers import parse_answers
from services.imports.importing import import_reading, read_uploads
from services.imports.plan import make_plan
from tests.surveillance_files import as_text


def uploads(*files):
    """Each file is bytes, text, rows or a path; or a name and one of those."""
    made = []
    for number, file in enumerate(files, 1):
        name = getattr(file, "name", f"file{number}")
        name, file = file if isinstance(file, tuple) else (name, file)
        content = file.read_bytes() if hasattr(file, "read_bytes") else file
        content = as_text(content) if isinstance(content, list) else content
        made.append(
            Upload(name, io.BytesIO(content.encode() if isinstance(content, str) else content))
        )
    return made


def _answers(options):
    return parse_answers({name.rstrip("_"): str(value) for name, value in options.items()})


def planned(*files, **options):
    """Read in this process whatever their size, which is quicker."""
    return make_plan(read_files(uploads(*files)), _answers(options))


def imported(*files, actor=LOCAL, **options):
    return import_reading(actor, read_uploads(uploads(*files)), _answers(options))


def weekly(plan, place="68001", measure="cases"):
    """The plan's known weeks, by label."""
    return _known(CaseGrid().overlaid(plan.cases.rows), place, measure)


def stored(place="68001", measure="cases", year=""):
    weeks = _known(current_snapshot().grid, place, measure)
    return {label: count for label, count in weeks.items() if label.startswith(str(year))}


def left_out(plan):
    return {group.reason: group.rows for group in plan.left_out}


def _known(grid, place, measure):
    series = grid.series([place])
    counts = zip(series.weeks, getattr(series, measure), strict=True)
    return {week_label(week): int(count) for week, count in counts if not np.isnan(count)}

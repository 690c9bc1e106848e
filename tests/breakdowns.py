"""Breakdowns that the tests declare, and that the frozen stores hold."""

from contextlib import contextmanager
from types import SimpleNamespace
from unittest.mock import patch

from data.breakdowns.catalogue import BREAKDOWNS, declare
from data.breakdowns.declaration import ListColumn
from data.places import fold
from data.weeks import week_of_date


def week_notified(onset, notified):
    """The earliest reading of the date that is not before the onset."""
    possible = [day for day in notified if not onset or day >= min(onset)]
    return week_of_date(min(possible)) if possible else None


def age_and_sex(age, unit, sex):
    years = age if unit in (1, None) else 0
    label = None if years is None else years // 5 * 5, sex if sex in ("F", "M") else None
    return None if label == (None, None) else label


@contextmanager
def declared():
    """These three, in place of the product's own."""
    with patch.dict(BREAKDOWNS, clear=True):
        yield SimpleNamespace(
            delay=declare(
                "sample_delay",
                [ListColumn(["ini_sin_"], "date", optional=True), ListColumn(["fec_not"], "date")],
                week_notified,
            ),
            age_sex=declare(
                "sample_age_sex",
                [
                    ListColumn(["edad_", "age"], "number", optional=True),
                    ListColumn(["uni_med_"], "number", optional=True),
                    ListColumn(["sexo_", "sex"], optional=True),
                ],
                age_and_sex,
            ),
            comuna=declare(
                "sample_comuna", [ListColumn(["comuna"])], lambda name: name and fold(name)
            ),
        )

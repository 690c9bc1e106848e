"""Refusals that say what a file seems to be, and what would be accepted instead."""

import re
from typing import Literal

from data.messages import N_, InputError, Message
from data.places import fold

Period = Literal["fortnight", "month", "quarter", "period", "year"]

_PERIODS: dict[Period, str] = {
    "fortnight": N_("by fortnight"),
    "month": N_("by month"),
    "quarter": N_("by quarter"),
    "period": N_("by four-week period"),
    "year": N_("by year"),
}
_PERIOD_WORDS: dict[Period, str] = {
    "fortnight": r"quincena\w*|fortnight\w*|biweekly|bisemanal",
    "month": r"mes|meses|mensual\w*|month\w*",
    "quarter": r"trimestr\w*|quarter\w*",
    "period": r"periodos?( epi\w*)?",
    "year": r"anual\w*|ano|year\w*|annual",
}
_FORMATS = {
    b"%PDF-": N_("a PDF document"),
    b"\x89PNG": N_("an image"),
    b"\xff\xd8\xff": N_("an image"),
    b"Rar!": N_("an archive other than zip"),
    b"7z\xbc\xaf": N_("an archive other than zip"),
    b"\x1f\x8b": N_("an archive other than zip, or R data"),
    b"PAR1": N_("Parquet data"),
    b"$FL2": N_("SPSS data"),
    b"<stata_dta>": N_("Stata data"),
    b"\x00\x00\x27\x0a": N_("a shapefile"),
    b"\x00\x01\x00\x00Standard": N_("an Access database"),
    b"SQLite format": N_("an SQLite database"),
}
MOST_COLUMNS = 16_384  # Excel's
OFFICE_DOCUMENT = N_("a Word or PowerPoint document")
UNKNOWN_FORMAT = N_("a file of another kind")


class UnrecognisedError(InputError):
    """Not a kind of data that Zancudo reads. Inside a zip or a workbook, it is passed over."""


def period_named(text: str) -> Period | None:
    words = fold(text)
    found = (p for p, pattern in _PERIOD_WORDS.items() if re.search(rf"\b({pattern})\b", words))
    return next(found, None)


def format_of(start: bytes) -> str | None:
    return next((name for mark, name in _FORMATS.items() if start.startswith(mark)), None)


def damaged() -> InputError:
    return InputError("The file is truncated or damaged. Export or download it again.")


def locked() -> InputError:
    return InputError("The file is protected by a password. Save a copy without one.")


def out_of_memory() -> InputError:
    return InputError(
        "The computer has too little free memory to read this. Close other programs, or send it "
        "in parts.",
        field="file",
    )


def too_wide() -> UnrecognisedError:
    return UnrecognisedError(
        "This is not a table: it has more than {count} columns.", count=MOST_COLUMNS
    )


def not_a_table(kind: str) -> UnrecognisedError:
    return UnrecognisedError(
        "This seems to be {kind}: it is binary, and not a table that Zancudo reads. "
        "Use CSV, TXT, xls, xlsx, DBF, GeoJSON or a zip of them.",
        kind=Message(kind),
    )


def not_weekly(period: Period) -> UnrecognisedError:
    return UnrecognisedError(
        "These seem to be cases {period}. Zancudo needs them by week: a table with año, semana "
        "and casos, or a row for each case with its date.",
        period=Message(_PERIODS[period]),
    )


def not_rain(variable: str) -> UnrecognisedError:
    return UnrecognisedError(
        "This seems to be {variable}. Of the climate, Zancudo reads rain in millimetres, and the "
        "El Niño index (ONI).",
        variable=Message(variable),
    )


def rain_by_week() -> UnrecognisedError:
    return UnrecognisedError(
        "This seems to be rain by week, or with a column a day. Zancudo reads it with a row for "
        "each date, or by month or quarter."
    )


def relative_oni() -> UnrecognisedError:
    return UnrecognisedError(
        "This is NOAA's relative index (RONI), which is on another scale than the ONI. Zancudo "
        "needs the ONI itself, as in NOAA's file oni.ascii.txt."
    )


def part_of_population() -> UnrecognisedError:
    return UnrecognisedError(
        "This seems to be a part of the population: one area, sex or age. Zancudo needs each "
        "municipality's total, in a column headed “población”."
    )


def part_of_zones() -> UnrecognisedError:
    return UnrecognisedError(
        "This seems to be about comunas or barrios, but their whole population was not found. "
        "Zancudo needs it in a column headed “población”, and not one sex, age or group alone."
    )


def not_dengue() -> UnrecognisedError:
    return UnrecognisedError(
        "By its name, title or headings, this is about another disease. Zancudo reads dengue: if "
        "the table has it, head its column “casos de dengue”."
    )


def some_cases_only() -> UnrecognisedError:
    return UnrecognisedError(
        "These seem to be only the admitted or the discarded cases. Zancudo needs all of each "
        "week's cases, in a column headed “casos”."
    )


def not_counts() -> UnrecognisedError:
    return UnrecognisedError(
        "These seem to be rates. Zancudo needs the number of cases, in a column headed “casos”."
    )


def no_known_columns(kind: Message | None = None) -> UnrecognisedError:
    return UnrecognisedError(
        "This seems to be {kind}. No column of weeks or dates was found. Zancudo reads cases "
        "(with año, semana and casos, or a date), population, rain, the ONI, and outlines "
        "of municipalities, comunas or barrios.",
        kind=kind or Message("a text, or a table of something else"),
    )

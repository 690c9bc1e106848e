"""Which rows and columns are amounts of rain in millimetres, and how often they were taken."""

import re
from typing import Literal, NamedTuple

from data.messages import N_
from data.places import fold
from data.readers import cells
from data.readers.headings import Heading
from data.readers.subjects import climate_variable
from data.readers.table import Table

Frequency = Literal["minutes", "hour", "day", "month"]

_DESCRIBING = re.compile(
    r"variable|parametro|parameter|descripcion|etiqueta|sensor|serie|frecuencia|frequency"
    r"|elemento|indicador|periodicidad"
)
_UNIT = re.compile(r"^(unidad|unit)")
_MILLIMETRES = re.compile(r"mm\b(?! ?h)|milimetro|millimet|l(itros)? m2")
_NOT_AMOUNTS = {
    N_("a count of days with rain, whose unit is not mm"): (
        r"\b(numero|no|n|cantidad) (de )?dias\b|\bdias (con|de|sin|lluvi)|\b(rainy|wet|rain) days"
    ),
    N_("the heaviest rain, not its total"): r"\b(max|maxim[oa]s?|maximum|minim[oa]s?|intensidad)\b",
    N_("rain compared with the usual, not its amount"): r"\b(anomal|porcentaj|percent|spi\b)",
    N_("rain whose unit is not mm"): r"\b(pulgadas?|inch|inches|cm|centimetros?|metros)\b|\bm$",
}
_OTHER_PERIOD = re.compile(r"\b(anual|annual|decad\w*|pentad\w*|semanal|weekly|quincenal)\b")
_FREQUENCIES: dict[Frequency, str] = {
    "month": r"\b(mensual|monthly)\b",
    "day": r"\b(diari[oa]|daily|dia)\b",
    "hour": r"\b(horari[oa]|hourly)\b",
    "minutes": r"\bminut",
}


class Variable(NamedTuple):
    other: str | None = None
    """What the figures are instead of rain in millimetres, as words to translate."""
    frequency: Frequency | None = None
    is_daily_mean: bool = False


def describing_columns(table: Table) -> list[Heading]:
    """Those that say what each row measures. Units come last."""
    found = [
        heading
        for heading in table.headings
        if (_DESCRIBING.search(heading.spelling) or _UNIT.match(heading.spelling))
        and table.share(heading, cells.is_number) < 0.5
    ]
    return sorted(found, key=is_unit)


def is_unit(heading: Heading) -> bool:
    return bool(_UNIT.match(heading.spelling))


def not_an_amount(text: str) -> str | None:
    words = fold(text)
    return next((name for name, mark in _NOT_AMOUNTS.items() if re.search(mark, words)), None)


def is_daily_mean(text: str) -> bool:
    return bool(re.search(r"\bmm (dia|day|d)\b|\b(promedio|medi[oa]) diari|daily mean", fold(text)))


def variable_of(description: str, unit: str) -> Variable:
    words = fold(description)
    other = climate_variable(description) or not_an_amount(description)
    if not other and not cells.is_missing(unit) and not _MILLIMETRES.match(fold(unit)):
        other = N_("rain whose unit is not mm")
    if not other and _OTHER_PERIOD.search(words):
        other = N_("rain by year, week or ten days, which does not give each month's")
    stated = (frequency for frequency, mark in _FREQUENCIES.items() if re.search(mark, words))
    return Variable(other, next(stated, None), is_daily_mean(f"{description} {unit}"))

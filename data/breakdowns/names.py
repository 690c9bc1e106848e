"""Names that a line list has in free text, without what could point to a person."""

import re

from data.places import all_places

_LONGEST = 70
_STREET = (
    r"calle|cl+e?|carrera|[ck]ra?|avenida|ave?|diagonal|diag|dg|transversal|transv|trv|tv"
    r"|circular|autopista"
)
_DWELLING = r"manzana|mza?|casa|apto|apartamento|lote|torre|bloque|cc|c\.c|tel|cel"
_ADDRESS = re.compile(
    rf"\b({_STREET})(?![^\W\d]).*\d.*|\b({_DWELLING})\W*(\d|[a-z]\b).*"
    r"|\S*\s*(#|\bn[o°º]?\.?) *\d+\w? *- *\d.*",
    re.IGNORECASE,
)
_PERSONAL = re.compile(r"-?\d+[.,]\d{3,}\S*|\d+°.*|\d[\d .-]{4,}\d{3}|\d{6,}|\S+@\S+")


def zone_text(text: str) -> str | None:
    """People type addresses, IDs and coordinates in the box of the barrio."""
    text = re.sub(r"^(\d+)\.0$", r"\1", text)
    return _tidy(_PERSONAL.sub(" ", _ADDRESS.sub(" ", text)))


def institution_name(text: str) -> str | None:
    return _tidy(_PERSONAL.sub(" ", text))


def insurer_code(text: str) -> str | None:
    """`EPS037` or `13-29`, where the column has codes, and else the name that it has."""
    return text.upper() if re.fullmatch(r"[A-Za-z\d-]{3,6}", text) else institution_name(text)


def provider_code(number: int) -> str | None:
    """Ten digits that begin with a municipality's, and two more if they include the site."""
    for digits in 10, 12:
        if len(code := f"{number:0{digits}d}") == digits and code[:5] in all_places():
            return code
    return None


def town_code(number: int) -> str | None:
    """Five digits, or the last three."""
    return f"{number:03d}" if number < 1000 else f"{number:05d}" if number < 100_000 else None


def _tidy(text: str) -> str | None:
    plain = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    return plain[:_LONGEST].strip(" ,;:-/") or None

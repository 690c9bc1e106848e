"""Numbers as scientists type them: with either decimal mark, or an exponent."""

import re

from app.i18n import language, number, significant
from data.messages import InputError


def read_number(text: str, field: str) -> str:
    """The number with a decimal point. `configure` judges everything else about it."""
    text = re.sub(r"\s", "", text)
    thousands, decimal = (".", ",") if language() == "es" else (",", ".")
    if re.fullmatch(rf"-?[1-9]\d{{0,2}}([{thousands}]\d{{3}})+", text):
        if text.count(thousands) > 1:
            return text.replace(thousands, "")
        raise InputError(
            "“{text}” can be read in two ways. Write {whole} or {fraction}.",
            field=field,
            text=text,
            whole=text.replace(thousands, ""),
            fraction=text.replace(thousands, decimal),
        )
    return text.replace(",", ".") if text.count(",") == 1 and "." not in text else text


def write_number(value: float, digits: int | None = None) -> str:
    """For a field. Without `digits`, nothing is lost."""
    text = repr(float(value if digits is None else f"{value:.{digits}g}")).removesuffix(".0")
    return text.replace(".", ",") if language() == "es" else text


def figure_text(value: float | None, digits: int = 5) -> str:
    """For reading: whole when it is large, and otherwise to `digits` significant digits."""
    if value is None or abs(value) >= 1000:
        return number(value, None if value and abs(value) >= 1e15 else 0)
    return significant(value, digits)

"""What two spellings of a comuna or a barrio have in common."""

import re
from functools import lru_cache
from typing import NamedTuple

from data.places import fold
from data.readers.cells import month_named
from data.zones import ZoneLevel

_NO_ZONE = re.compile(
    r"(sin|no) (info|dato|barrio|comuna|localidad|vereda|corregim|direcc|geo|ubica|identif|defin"
    r"|establec|asign|especif|aplica|regist|report|sabe|refiere|tiene|dispon|encontr|determin|rec)"
    r".*|.*desconocid[oa].*|(otr[oa]s?|ningun[oa]|indeterminad[oa]|pendiente|ignorado|n ?[adnr]"
    r"|s ?[di]|x+|unknown)|fuera de.*|otr[oa]s? (municipio|ciudad|barrio).*"
)
_PREFIXES = {
    "comuna": {"comuna", "com", "c", "localidad", "loc", "l"},
    "barrio": {"barrio", "bario", "b", "br", "brr", "bo", "urbanizacion", "urb"},
}
_FILLERS = {"el", "la", "los", "las", "de", "del", "y", "no", "n", "nro", "num", "numero"}
_COUNTING = (
    "uno dos tres cuatro cinco seis siete ocho nueve diez once doce trece catorce quince "
    "dieciseis diecisiete dieciocho diecinueve veinte veintiuno veintidos"
)
_SAME_WORDS = {
    **{word: str(number) for number, word in enumerate(_COUNTING.split(), 1)},
    "primero": "1",
    "primera": "1",
    "1ro": "1",
    "segunda": "2",
    "tercera": "3",
    "sta": "santa",
    "sto": "santo",
    "sn": "san",
    "vda": "vereda",
    **dict.fromkeys(("correg", "corr", "cgto", "corregim"), "corregimiento"),
}
_ROMAN = re.compile(r"(x{0,3})(ix|iv|v?i{0,3})")
_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_SMALL_WORDS = {"De", "Del", "La", "Las", "Los", "El", "Y"}


class ZoneName(NamedTuple):
    number: int | None
    """A comuna's number, or a town's own code of a barrio."""
    key: str
    """Empty for a bare number."""
    is_rural: bool = False
    """A corregimiento, whose number may also be a comuna's."""


@lru_cache(maxsize=20_000)
def read_name(text: str, level: ZoneLevel) -> ZoneName | None:
    """None for a text that says that the zone is not known."""
    plain = re.findall(r"\d+|[^\W\d]+", fold(text).replace("1ro ", "1 "))
    if _NO_ZONE.fullmatch(" ".join(word for word in plain if not word.isdecimal())):
        return None
    words = [_standard(word) for word in plain if word not in _FILLERS]
    number, joined = None, " ".join(words)
    said = re.search(r"\bcomuna (\d+)\b(?: (\w+))?", joined) if level == "comuna" else None
    if said and not month_named(said[2] or ""):
        number, words = int(said[1]), joined.replace(f"comuna {said[1]}", "", 1).split()
    elif level == "comuna" and (last := re.search(r"\D\((\d+)\)$", text)):
        number, words = int(last[1]), words[:-1]
    words = _without_prefix(words, level)
    is_name = len(words) > 1 and month_named(words[1])  # 20 de Julio
    is_name = is_name or plain[:1] in (["el"], ["la"], ["los"], ["las"])  # La 60
    is_code = words and words[0].isdecimal() and not is_name
    if is_code and (len(words) == 1 or any(word.isdecimal() for word in plain[:2])):
        number, words = number or int(words[0]), _without_prefix(words[1:], level)
    is_rural = words[:1] == ["corregimiento"]
    if is_rural and not "".join(words[1:]).isdecimal():
        words = words[1:]
    key = "" if words == [str(number)] else "".join(f"({w})" if w.isdecimal() else w for w in words)
    if not key and (not number or re.fullmatch(r"99+", str(number))):
        return None
    return ZoneName(number or None, key, is_rural)


def shown_name(text: str, number: int | None, level: ZoneLevel) -> str:
    """`03. SAN FRANCISCO` as `3. San Francisco`. A barrio is shown without its code."""
    own = read_name(text, level)
    if not own or not own.key:
        return f"{level.capitalize()} {number}"
    name = text.replace("_", " ")
    digits = rf"(n[o°º]?\W*)?0*{own.number}\b"
    if level == "comuna":
        name = re.sub(rf"(?i)\(?\b(comuna|localidad)\b\W*({digits}\)?)?|\({digits}\)", " ", name)
    if own.number:
        name = re.sub(rf"(?i)^\W*[^\W\d]?\W*{digits}", "", name)
    name = re.sub(r"(?i)^\W*(barrio|brr?|b)\b\W+", "", name).strip(" .,:-–") or text
    if name.isupper() or name.islower():
        first, *rest = (w.upper() if _is_roman(w) else w.title() for w in name.lower().split())
        name = " ".join([first, *(w.lower() if w in _SMALL_WORDS else w for w in rest)])
    return f"{number}. {name}" if number and level == "comuna" else name


def _is_roman(word: str) -> bool:
    return all(part and _ROMAN.fullmatch(part) for part in word.split("-"))


def _standard(word: str) -> str:
    if word.isdecimal():
        return str(int(word))
    if roman := _ROMAN.fullmatch(word):
        return str(10 * len(roman[1]) + _UNITS.index(roman[2]))
    return _SAME_WORDS.get(word, word)


def _without_prefix(words: list[str], level: ZoneLevel) -> list[str]:
    return words[1:] if len(words) > 1 and words[0] in _PREFIXES[level] else words

"""What a column means, from the words of its heading.

`cod_mpio_o`, `CodMunO` and `Municipio de ocurrencia` all come down to the concepts municipality
and occurrence. To read another spelling, add its word to `_WORDS`.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import takewhile

from data.places import fold
from data.readers.cells import text_of

_WORDS = {
    # Words that add nothing. Whether a column has codes or names is told from its cells.
    "": "de del la el los las por en y of the per by cod codigo code nom name n no nro num numero "
    "number epi epid epidem epidemiologica epidemiologico epidemiological epidemiologic sivigila "
    "ins nuevos new ccdgo ccnct cdpmp cnmbr geografica observacion observado",
    "name": "nombre nombres",
    "year": "ano anio anho agno anno ao year yr vigencia",
    "week": "semana semanas sem se s week weeks wk w ew",
    "weekly": "semanal semanales weekly",
    "date": "fecha fec fch date dia day dy time",
    "month": "mes month mon mo mensual monthly",
    "quarter": "trimestre trim quarter trimestral",
    "season": "seas season temporada",
    "onset": "ini inicio inicial initial onset start sin sint sintoma sintomas symptom "
    "symptoms fis",
    "notified": "not notif notificacion notificados notification notified reporte reportados "
    "report reported notificador",
    "consulted": "con consulta consultation",
    "adjustment": "aju ajuste adjustment",
    "event": "eve evento eventos event enfermedad disease patologia",
    "municipality": "mun muni munic mpio mpios municipio municipios municipality ciudad city town "
    "dpmp",
    "department": "dp dpnom dep dpto depto departamento departamentos department",
    "country": "pais country",
    "place": "lugar place location territorio entidad territorial divipola dane",
    "occurrence": "o ocurrencia ocu occurrence proce proc procedencia origen",
    "residence": "r res resi resid residencia residence",
    "count": "casos cases conteo count cantidad cant recuento frecuencia notificaciones",
    "total": "total totales general suma",
    "confirmed": "confirmados confirmed probables sospechosos",
    "dengue": "dengue",
    "mild": "clasico nograve",
    "warning": "signosalarma",
    "severe": "grave graves severe severo severos hemorragico",
    "deaths": "muertes muertos defunciones fallecidos fallecimientos mortalidad deaths",
    "identity": "ide identificacion documento doc cedula",
    "type": "tip tipo type",
    "case": "cas caso case",
    "provider": "pre prestador",
    "site": "sub sede",
    "person": "edad age sexo sex genero apellido apellidos ape paciente patient direccion dir "
    "telefono consecutive consecutivo",
    "population": "poblacion population habitantes pob personas",
    "area": "area",
    "oni": "oni anom anomalia anomaly",
    "rain": "lluvia lluvias precipitacion precipitaciones precip prec prcp ppt rain rainfall "
    "precipitation mm prectot prectotcorr ptpm ptpg",
    "value": "valor value indice",
    # A heading with one of these is never a count, a week or a place of cases.
    "unwanted": "acumulado acumulados acumulada acum cumulative tasa rate incidencia incidence "
    "porcentaje promedio ges gestacion gestacionales nto nac nacimiento def defuncion hos "
    "hospitalizacion hospitalizados d desplazamiento esperados descartados anterior limite fin "
    "final hombres mujeres zika chikungunya chikunguna malaria arc iso",
}
_CONCEPTS = {word: concept for concept, words in _WORDS.items() for word in words.split()}
_PHRASES = (
    (r"\ba ?1? ?o\b", "ano"),  # "año" with its ñ lost
    (r"\b(no grave|non severe)s?\b", "nograve"),
    (r"\b(con|sin|with|without) (signos( de)?( alarma)?|warning signs)", "signosalarma"),
    (r"\b(mun|mpio|dpto|dep) n$", r"\1 notif"),
    (r"\bnum(ero)? id\b", "ide"),
    (r"\btipo? id\b", "tip ide"),
    (r"^(cuenta|recuento|conteo|count) (de|of) .*", "conteo"),  # a pivot table's
    (r"^(cod|codigo|code)$", "divipola"),
    (r"^adm(in)? ?0( name)?$", "pais"),  # OpenDengue
    (r"^adm(in)? ?1( name)?$", "departamento"),
    (r"^adm(in)? ?2( name)?$", "municipio"),
)
_LONGEST_HEADING = 80

# For each role: concepts that a heading needs (any one set of them), and others that it may have.
_PLACE_EXTRAS = "name place occurrence residence notified case"
_COUNT_EXTRAS = "count total dengue notified confirmed weekly week"
_ROLES = {
    "adjusted_on": ("date adjustment", ""),
    "adjustment": ("adjustment", "type"),
    "identity_type": ("identity type", ""),
    "identity": ("identity", "person"),
    "provider": ("provider", ""),
    "site": ("site", ""),
    "case_detail": ("person | type case | name", "name"),
    "deaths": ("deaths", _COUNT_EXTRAS + " severe"),
    "severe": ("severe", _COUNT_EXTRAS),
    "mild": ("mild | warning", _COUNT_EXTRAS),
    "count": ("count", _COUNT_EXTRAS),
    "week_date": ("date week | onset week", "onset date"),
    "week": ("week", "year onset notified dengue"),
    "year": ("year", "onset notified dengue event"),
    "onset": ("onset", "date dengue"),
    "notified_on": ("date notified", "dengue"),
    "consulted_on": ("date consulted", ""),
    "date": ("date", "dengue case event"),
    "month": ("month", "year"),
    "quarter": ("quarter", ""),
    "season": ("season", ""),
    "event": ("event", "name type dengue"),
    "municipality": ("municipality", _PLACE_EXTRAS + " department"),
    "department": ("department", _PLACE_EXTRAS),
    "country": ("country", _PLACE_EXTRAS),
    "place": ("place | occurrence | residence", _PLACE_EXTRAS),
    "population": ("population", "total"),
    "area": ("area", ""),
    "oni": ("oni", "value"),
    "rain": ("rain", "total month quarter value unwanted"),
    "value": ("value", ""),
    "total": ("total | dengue | confirmed", _COUNT_EXTRAS),
}
_RULES = [
    (role, set(needed.split()), {*needs.replace("|", "").split(), *extras.split()})
    for role, (needs, extras) in _ROLES.items()
    for needed in needs.split("|")
]


@dataclass(frozen=True)
class Heading:
    index: int
    label: str
    role: str | None
    concepts: frozenset[str]
    numbers: tuple[int, ...]
    exact: bool
    """False if the heading also has words that mean nothing to us."""
    spelling: str = ""
    """Its letters and digits, folded, without the name of its table."""


def read_headings(row: Sequence[object]) -> list[Heading]:
    labels = [text_of(cell)[:_LONGEST_HEADING] for cell in row]
    prefix = _table_prefix([fold(label).split() for label in labels if label])
    headings = []
    for index, label in enumerate(labels):
        # "tabla.semana", and a prefix that every column has, name the table and not the column.
        own = re.sub(r"^\S{4,}[.\[](?=[^\W\d_]{3})", "", label)
        words = fold(own).split()[prefix if own == label else 0 :]
        headings.append(Heading(index, label, *_meaning(" ".join(words)), "".join(words)))
    return headings


def concepts_in(text: str) -> frozenset[str]:
    return _meaning(fold(text))[1]


def _table_prefix(labels: list[list[str]]) -> int:
    if len(labels) < 3:
        return 0
    shared = takewhile(lambda words: len(set(words)) == 1, zip(*labels, strict=False))
    return min(len(list(shared)), max(min(map(len, labels)) - 1, 0))


@lru_cache(maxsize=4096)
def _meaning(text: str) -> tuple[str | None, frozenset[str], tuple[int, ...], bool]:
    for pattern, replacement in _PHRASES:
        text = re.sub(pattern, replacement, text)
    parts = [_known_words(word) for word in re.findall(r"[^\W\d]+", text)]
    concepts = frozenset(_CONCEPTS[word] for words in parts for word in words) - {""}
    role = next((role for role, needs, may in _RULES if needs <= concepts <= may), None)
    return role, concepts, tuple(map(int, re.findall(r"\d+", text))), all(parts)


def _known_words(word: str, *, first: bool = True) -> tuple[str, ...]:
    """`codmuno` as (cod, mun, o); nothing if the word is not made of known ones."""
    if word in _CONCEPTS and (first or len(word) > 2 or word in "orn"):
        return (word,)
    for cut in range(len(word) - 1, 0, -1):
        start = word[:cut]
        fits = cut > 2 or start == "de" or (first and start == "n")
        if fits and start in _CONCEPTS and (rest := _known_words(word[cut:], first=False)):
            return (start, *rest)
    return ()

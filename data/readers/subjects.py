"""What a heading, a title or a cell speaks of, where that is not a count of dengue."""

import re

from data.case_counts import Measure
from data.messages import N_
from data.places import fold

_CLIMATE = {
    N_("temperature"): r"\b(temp\b|temperat|t ?(max|min|me[ad]n?|mx|mn|ssm|2m)\b)",
    N_("humidity"): r"\b(hum\b|humedad|humidity|hr\b|rh\b)",
    N_("wind"): r"\b(viento|wind\b)",
    N_("air pressure"): r"\b(presion|pressure)",
    N_("sunshine"): r"\b(brillo|radiacion|sunshine|radiation)",
    N_("evaporation"): r"\bevapo",
    N_("a river's level or flow"): r"\b(caudal|nivel (del? |m[aeií]|inst|hor)|nivel$)",
}
_DISEASES = re.compile(
    r"zika|chi[kc]un?gun|malaria|paludismo|leishman|chagas|leptospir|fiebre amarilla|oropouche"
    r"|covid|varicela|tuberculosis|sarampion|parotiditis|hepatitis|ofidico|agresion|intoxicacion"
    r"|violencia|sifilis|influenza|desnutricion|bajo peso"
)
_TRAITS = re.compile(
    r"\b(edad|age|sexo|sex|genero|gender|grupo|gru|gp|etario|rango|ciclo|curso|quinquenio|uni med"
    r"|estrato|etn\w*|ocupacion|nacionalidad|gestante\w*|embaraz\w*|regimen|tipo? ss|ase\w*|eps"
    r"|eapb|area|zona|comuna|barrio|bar|vereda|localidad|corregimiento|subregion|provincia|region"
    r"|upgd|ips|prestador|institucion|clas\w*|tipo? (de )?cas\w*|estado|conducta|pac hos|con fin"
    r"|serotipo|unidad (de )?medida|hospitalizado)\b"
)
_CODES = re.compile(r"\b(id|cod\w*|code|orden|item|index|unnamed|version|lat\w*|lon\w*|alt\w*)\b")
_RATES = re.compile(r"\b(tasa|incidencia|rate|incidence|porcentaje|proporcion)\b")


def climate_variable(text: str) -> str | None:
    """Any but rain, as a word to translate."""
    words = _words(text)
    return next((name for name, pattern in _CLIMATE.items() if re.search(pattern, words)), None)


def names_another_disease(text: str) -> bool:
    words = fold(text)
    return bool(_DISEASES.search(words)) and "dengue" not in words


def only_event(text: str) -> Measure | None:
    """What a title's cases are, if it names severe dengue or deaths and nothing besides."""
    words = _words(text)
    if re.search(r"\b(y|e|and|incl\w*|total\w*|no grave)\b", words) or words.count("dengue") != 1:
        return None
    if re.search(
        r"\b(muertes|mortalidad|defunciones|fallecid\w+|deaths) (por |de |from )?dengue", words
    ):
        return "deaths"
    return "severe" if re.search(r"dengue (grave|hemorragico)|severe dengue", words) else None


def names_some_cases(text: str) -> bool:
    return bool(re.search(r"\bcasos (de dengue )?(hospitalizados|descartados)\b", fold(text)))


def names_a_running_total(text: str) -> bool:
    return bool(re.search(r"\b(acumulad|cumulative|fecha (de )?corte$)", fold(text)))


def names_a_trait(text: str) -> bool:
    """Something that each case has one of, so that its groups add up: age, sex, insurer, barrio."""
    return bool(_TRAITS.search(_words(text)))


def names_a_code(text: str) -> bool:
    return bool(_CODES.search(_words(text)))


def names_a_rate(text: str) -> bool:
    return bool(_RATES.search(_words(text)))


def _words(text: str) -> str:
    return fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))

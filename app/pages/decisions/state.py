"""The page's state, which is its address.

`d` is a document from the planner. `place`, `from`, `to`, and keys such as `vaccination.doses` or
`assumptions.wolbachia_price` are laid over it. Numbers are as shown, so shares are percentages.
"""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Any

from app.i18n import _
from app.present.planning.amounts import Money
from app.present.planning.links import currency_in, unpack
from app.web.addresses import Address
from data.messages import N_, InputError
from data.places import parse_places
from data.weeks import parse_week
from services.decisions.limits import BUDGET_TOOLS, SearchLimits, parse_limits
from services.decisions.optimisation import checked_budget
from services.documents.fields import About, DocumentPart
from services.planning import editing
from services.planning.assumptions import PRICES
from services.planning.counted import Counted
from services.planning.document import Assumptions, Scenario, parse_scenario
from services.planning.interventions import INTERVENTIONS

BUDGET, TARGET, TIMING = "/presupuesto", "/presupuesto/meta", "/presupuesto/momento"
CUT = About(N_("Cut in cases"), "%", N_("Against the cases of the period without the plan."))
USUAL_CUT = 50
RATE = "assumptions.pesos_per_dollar"
_PARTS: dict[str, type[DocumentPart]] = {
    "assumptions": Assumptions,
    "limits": SearchLimits,
    **INTERVENTIONS,
}
_STARTING_DOLLARS_A_RESIDENT_AND_WEEK = 0.01


def about_of(key: str) -> About:
    part, name = key.split(".")
    return dict(_PARTS[part].described_fields())[name]


def label_of(key: str) -> str:
    return _(about_of(key).label)


def price_keys(tools: Collection[str]) -> list[str]:
    """The tools' prices among the assumptions."""
    kinds = (kind for name, kind in INTERVENTIONS.items() if name in tools)
    assumed = (each for kind in kinds for each in kind.own_assumptions())
    return [f"assumptions.{each.name}" for each in assumed if each.about.group == PRICES]


def product_keys(tools: Collection[str]) -> dict[str, list[str]]:
    """For each tool that has its price among its own fields: those that say what is bought."""
    return {
        name: [f"{name}.{field}" for field in kind.technique_fields()]
        for name, kind in INTERVENTIONS.items()
        if name in tools and isinstance(kind.price, str)
    }


def cost_keys(tools: Collection[str]) -> list[str]:
    return [*price_keys(tools), RATE, *chain.from_iterable(product_keys(tools).values())]


def base_scenario(address: Address) -> Scenario:
    """With its place and period. Unless the planner sent one, it is the next 52 weeks."""
    query = address.query
    codes = parse_places(query["place"], _("Place")) if "place" in query else None
    if "d" in query:
        scenario = unpack(query["d"])
        if codes and codes != scenario.places:
            scenario = editing.with_places(scenario, codes)
    else:
        empty = editing.worked_example(codes).changed(interventions=[])
        scenario = editing.with_period(empty, editing.next_52_weeks())
    period = scenario.period
    start = parse_week(query["from"], _("From")) if "from" in query else period.start
    stop = parse_week(query["to"], _("To")) + 1 if "to" in query else period.stop
    with blamed_on(_("Period")):
        wanted = range(start, stop)
        return scenario if wanted == period else editing.with_period(scenario, wanted)


def scenario_in(address: Address, keys: Sequence[str]) -> Scenario:
    return with_values(base_scenario(address), address, keys)


def with_values(scenario: Scenario, address: Address, keys: Sequence[str]) -> Scenario:
    """Those of `keys` that the address has. A tool's go to its first entry, or to a new one."""
    for key in keys:
        with blamed_on(label_of(key), about_of(key)):
            if (value := number_in(address, key, about_of(key))) is not None:
                scenario = _with_value(scenario, *key.split("."), value=value)
    return scenario


def value_of(scenario: Scenario, key: str) -> Any:
    """What a field holds where the address does not say."""
    part, name = key.split(".")
    owners = [scenario.assumptions] if part == "assumptions" else []
    given = [*owners, *(entry for entry in scenario.interventions if entry.kind == part)]
    return getattr(given[0], name) if given else _PARTS[part].model_fields[name].default


def limits_in(address: Address) -> SearchLimits:
    limits: dict[str, object] = {"tools": tools_in(address)}
    with blamed_on(_("Tools available")):
        parse_limits(limits)
    for name, about in SearchLimits.described_fields():
        with blamed_on(_(about.label), about):
            if (value := number_in(address, f"limits.{name}", about)) is not None:
                parse_limits(limits := {**limits, name: value})
    return parse_limits(limits)


def tools_in(address: Address) -> list[str]:
    return list(filter(None, address.query.get("tools", ",".join(BUDGET_TOOLS)).split(",")))


def budget_in(address: Address, scenario: Scenario) -> float:
    """In dollars; the address has it in its own currency."""
    rate = Money.of(scenario, currency_in(address)).rate
    if "budget" not in address.query:
        return starting_budget(address, scenario) / rate
    with blamed_on(_("Budget")):
        return checked_budget(_required(number_in(address, "budget")) / rate)


def converted_budget(address: Address) -> float | None:
    """The address's budget, which is still in the other currency. None if it cannot be read."""
    try:
        rate = scenario_in(address, [RATE]).assumptions.pesos_per_dollar
        amount = _required(number_in(address, "budget"))
    except InputError:
        return None
    return round(amount * rate if currency_in(address) == "COP" else amount / rate, 2)


def starting_budget(address: Address, scenario: Scenario) -> float:
    """A round figure to begin with, in the address's currency."""
    dollars = _STARTING_DOLLARS_A_RESIDENT_AND_WEEK * editing.people(scenario) * scenario.weeks
    return float(f"{dollars * Money.of(scenario, currency_in(address)).rate:.1g}")


def cut_in(address: Address) -> float:
    with blamed_on(_(CUT.label)):
        given = "cut" in address.query
        return _required(number_in(address, "cut", CUT)) if given else USUAL_CUT / 100


def number_in(address: Address, key: str, about: About | None = None) -> float | None:
    """As the document holds it. None if the box is empty."""
    if not (text := address.query.get(key)):
        return None
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError("This must be a number.")
    value = round(value / 100, 12) if about and about.unit == "%" else value
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def with_query(address: Address, changes: Mapping[str, str | None]) -> Address:
    """None takes a key out."""
    query = {**address.query, **changes}
    return Address(address.path, {key: text for key, text in query.items() if text is not None})


@contextmanager
def blamed_on(label: str, about: About | None = None) -> Iterator[None]:
    """Name the field as the page does, and give a share's limits as the percentages typed."""
    try:
        yield
    except InputError as error:
        params = about.shown_limits(error.params) if about else error.params
        raise InputError(error.template, field=label, **params) from None


def _required(value: float | None) -> float:
    if value is None:
        raise InputError("This is required.")
    return value


def _with_value(scenario: Scenario, part: str, name: str, *, value: float) -> Scenario:
    document = scenario.to_json()
    if part == "assumptions":
        owner = document.setdefault(part, {})
    else:
        entries = document.setdefault("interventions", [])
        if all(entry["kind"] != part for entry in entries):
            kind = INTERVENTIONS[part]
            size = {kind.size_field: 0} if issubclass(kind, Counted) else {}
            entries.append({"kind": part, "start": scenario.start, **size})
        owner = next(entry for entry in entries if entry["kind"] == part)
    owner[name] = value
    return parse_scenario(document)

"""How much of one tool it takes to cut cases by a given share."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np

from data.messages import InputError
from models.planning.ensemble import band
from services.decisions.catalogue import interventions_of
from services.decisions.frontier import require_cases
from services.decisions.results import SizePoint, TargetPlan
from services.planning.document import EntryDocument, Scenario
from services.planning.interventions import INTERVENTIONS
from services.planning.result import MODEL_VERSION
from services.planning.setting import Setting
from services.planning.simulation import run_programme, simulate

TARGET_TOOLS = ("ovillantas", "vaccination", "wolbachia", "bite_protection")
_CURVE_POINTS = 12
# The curve's smallest size, over its largest.
_SMALLEST = {"ovillantas": 1e-2, "vaccination": 1e-4, "wolbachia": 0.02, "bite_protection": 0.02}


def size_field(tool: str) -> str:
    return INTERVENTIONS[tool].size_field or "coverage"


def checked_cut(cut: object) -> float:
    if isinstance(cut, bool) or not isinstance(cut, int | float) or not 0 < cut <= 1:
        raise InputError("A cut in cases is above 0% and at most 100%.", field="cut")
    return cut


def reach_target(scenario: Scenario, tool: str, cut: float, *, alone: bool = False) -> TargetPlan:
    """The least size whose median cut is `cut`; where there is none, the size that cuts most.

    The scenario's first entry of the tool gives its dates and technique. Other tools stay,
    unless it is to work `alone`.
    """
    if tool not in TARGET_TOOLS:
        raise InputError("This must be one of: {expected}.", field="tool", expected=TARGET_TOOLS)
    cut, setting = checked_cut(cut), scenario.setting()
    require_cases(setting)
    given = [entry.to_json() for entry in scenario.interventions]
    own = next((e for e in given if e["kind"] == tool), {"kind": tool, "start": scenario.start})
    bought = (entry for entry in given if entry.get(size_field(entry["kind"])) != 0)
    others = [entry for entry in bought if entry["kind"] != tool and not alone]

    def entries(size: float) -> list[EntryDocument]:
        return [{**own, size_field(tool): size}, *others] if size else others

    @cache
    def point(size: float) -> SizePoint:
        outcome = run_programme(setting, interventions_of(entries(size)))
        cost = outcome.programme_cost()
        return {"size": size, "programme_cost": cost, "cut": band(outcome.share_averted())}

    sizes = _round_sizes(tool, _largest(tool, setting))
    wanted = sizes[-1] * np.geomspace(_SMALLEST[tool], 1, _CURVE_POINTS)
    marks = sorted({0, *np.searchsorted(sizes, wanted).tolist()})
    curve = [point(sizes[mark]) for mark in marks]
    needed = _least(sizes, marks, lambda size: point(size)["cut"]["median"] >= cut)
    surer = _least(sizes, marks, lambda size: point(size)["cut"]["low"] >= cut)
    most = max(curve, key=lambda found: found["cut"]["median"])
    size = most["size"] if needed is None else needed
    plan = scenario.changed(interventions=entries(size))
    return {
        "model_version": MODEL_VERSION,
        "tool": tool,
        "target": cut,
        "reachable": needed is not None,
        "field": size_field(tool),
        "size": size,
        "size_in_19_of_20": surer,
        "most": most["cut"],
        "scenario": plan.to_json(),
        "result": simulate(plan),
        "curve": curve,
    }


def reach_with_each(scenario: Scenario, cut: float, *, alone: bool) -> list[TargetPlan]:
    scenario.setting()  # worked out once, before the threads want it
    with ThreadPoolExecutor(len(TARGET_TOOLS)) as pool:
        return list(
            pool.map(lambda tool: reach_target(scenario, tool, cut, alone=alone), TARGET_TOOLS)
        )


def _largest(tool: str, setting: Setting) -> float:
    """More than this changes nothing."""
    if tool == "ovillantas":
        return min(math.ceil(setting.ovillantas_for_full_cover), 1_000_000_000)
    return math.ceil(setting.epidemic.population[0]) if tool == "vaccination" else 1


def _round_sizes(tool: str, largest: float) -> list[float]:
    """From 0 to `largest`, with three significant digits, which keeps a cut within half a point."""
    sizes = {float(f"{digits}e{power}") for digits in range(100, 1000) for power in range(-4, 8)}
    if tool == "ovillantas":
        sizes = {int(size) for size in sizes}
    elif size_field(tool) == "coverage":
        sizes = {thousandths / 1000 for thousandths in range(1000)}
    return [0, *sorted(size for size in sizes if 0 < size < largest), largest]


def _least(
    sizes: Sequence[float], marks: list[int], suffices: Callable[[float], bool]
) -> float | None:
    """Bisects below the first mark that suffices, since rebounds can make more do less."""
    below = -1
    for mark in marks:
        if suffices(sizes[mark]):
            return sizes[bisect_left(sizes, True, below + 1, mark, key=suffices)]
        below = mark
    return None

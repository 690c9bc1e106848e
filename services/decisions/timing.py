"""When to spray: one campaign from each week of the period, and a rule in place of a date."""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from data.messages import Message
from data.weeks import week_label
from models.arrays import Array
from models.planning.ensemble import band, band_series
from services.decisions.catalogue import interventions_of
from services.decisions.frontier import require_cases
from services.decisions.results import SimulatedPlan, TimingCurve
from services.planning.campaigns import Fumigation, TriggeredFumigation
from services.planning.document import EntryDocument, Scenario
from services.planning.result import MODEL_VERSION
from services.planning.setting import Setting
from services.planning.simulation import lay_programme, run_programme, simulate
from services.progress import SILENT, Progress

RULE = "triggered_fumigation"
SPRAYING = ("fumigation", RULE)
_COMPARED_DELAYS = (0, 2, 4, 8)
_MOST_THREADS = 4


def timing(scenario: Scenario, progress: Progress = SILENT, *, alone: bool = False) -> TimingCurve:
    """The scenario's first campaign and first rule say how to spray.

    Other tools stay, unless spraying is to work `alone`.
    """
    setting = scenario.setting()
    require_cases(setting)
    given = [entry.to_json() for entry in scenario.interventions]
    others = [entry for entry in given if entry["kind"] not in SPRAYING and not alone]
    campaign, rule = spraying_of(scenario)
    unsprayed = run_programme(setting, interventions_of(others))
    progress(0, Message("Trying every start week…"))
    averted = band_series(_averted_by_start(setting, campaign, others, progress))
    best = week_label(setting.weeks[int(np.argmax(averted["median"]))])
    delays = sorted({*_COMPARED_DELAYS, TriggeredFumigation.model_validate(rule).delay})

    def run(entry: EntryDocument) -> SimulatedPlan:
        plan = scenario.changed(interventions=[entry, *others])
        return {"scenario": plan.to_json(), "result": simulate(plan)}

    return {
        "model_version": MODEL_VERSION,
        "starts": [week_label(week) for week in setting.weeks],
        "cases_averted": averted,
        "cases_averted_without_spraying": band(unsprayed.cases_averted()),
        "best": {"start": best, **run(campaign | {"start": best})},
        "rule": [{"delay": delay, **run(rule | {"delay": delay})} for delay in delays],
    }


def spraying_of(scenario: Scenario) -> tuple[EntryDocument, EntryDocument]:
    """Its first dated campaign and its first rule. One that is missing sprays like the other."""
    found: dict[str, EntryDocument] = {
        e.kind: e.to_json() for e in reversed(scenario.interventions) if e.kind in SPRAYING
    }
    model = next(iter(found.values()), {})
    shared = {name: value for name, value in model.items() if name in Fumigation.model_fields}
    shared["start"] = scenario.start
    campaign, rule = (found.get(kind, {**shared, "kind": kind}) for kind in SPRAYING)
    return campaign, rule


def _averted_by_start(
    setting: Setting, campaign: EntryDocument, others: list[EntryDocument], progress: Progress
) -> Array:
    """(starts, members). Each run sets out from its start week, as earlier weeks are shared."""
    epidemic, count = setting.epidemic, len(setting.weeks)
    transmission, threads = epidemic.transmission, min(os.cpu_count() or 1, _MOST_THREADS)
    spraying = Fumigation.model_validate(campaign)
    averted = np.empty_like(epidemic.cases)

    def every_nth_start(first: int) -> None:
        forcing = lay_programme(setting, interventions_of(others))[0]
        arms, cases, done = transmission.both_arms(), np.empty_like(averted), 0
        for start in range(first, count, threads):
            progress(start / count)
            before, after = slice(done, start), slice(start, None)
            cases[before] = transmission.advance(arms, forcing, before)
            cases[before] *= epidemic.inverted_cases[before]
            sprayed = forcing.adult_kill[start : start + spraying.weeks]
            sprayed += spraying.kill_rate(setting)
            cases[after] = transmission.advance(arms.copy(), forcing, after)
            cases[after] *= epidemic.inverted_cases[after]
            sprayed[:] = 0  # no other tool kills adults
            averted[start], done = (epidemic.cases - cases).sum(axis=0), start

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(every_nth_start, range(threads)))
    return averted

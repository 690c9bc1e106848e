"""Decision briefs: of a scenario, of a comparison, and of the best plan for a budget."""

from collections.abc import Sequence
from typing import Literal

from app.components.charts import Figure
from app.components.printing import pdf
from app.components.printing.pdf import Block
from app.components.week_stretches import stretches_text
from app.i18n import _, percent, say, week_name
from app.present.decisions import budget
from app.present.decisions.entries import entry_rows
from app.present.decisions.figures import budget_figure
from app.present.planning import wording
from app.present.planning.amounts import Money, cases_text
from app.present.planning.comparison import comparison_rows, comparison_warning, outdated_warning
from app.present.planning.figures import comparison_figure, result_figure
from app.present.planning.links import planner_address, shared_path
from app.present.planning.tables import TextRows, assumption_rows, settings_rows, yearly_rows
from app.present.planning.views import chart_description, estimate_text
from app.present.planning.wording import scenario_title
from app.web.addresses import Address
from data.weeks import parse_week
from services.decisions.results import BestPlan
from services.planning.document import Scenario
from services.planning.result import ScenarioResult
from services.planning.saved import Saved
from services.surveillance.lookup import territory_name

_LIKELY, _UNLIKELY = 0.8, 0.2
_LONGEST_PRINTED_LINK = 90
_FIRST_MONEY_COLUMN = 4
_GAPS_NAMED = 6


def scenario_brief(scenario: Scenario, result: ScenarioResult, currency: str, site: str) -> bytes:
    """Of a scenario that is not saved. `site` is the server's address, for the link."""
    return _one(scenario, result, currency, None, site + str(planner_address(scenario, currency)))


def saved_brief(saved: Saved, currency: str, site: str) -> bytes:
    url = site + shared_path(saved.id)
    return _one(saved.scenario, saved.result, currency, outdated_warning([saved]), url)


def plan_brief(answer: BestPlan, currency: str, site: str) -> bytes:
    plan, result = budget.plan_of(answer), answer["result"]
    money = Money.of(plan, currency)
    blocks = [
        pdf.heading(_("Recommendation")),
        pdf.callout(budget.recommendation(answer, money)),
        *_overview(plan, result, money, budget.warnings(answer, money)),
    ]
    if plan.interventions:
        description = _("Cases averted against budget, for the best mix and each tool alone.")
        blocks += [
            _section(_("What each tool adds to the plan"), budget.in_plan_rows(answer, money)),
            pdf.together(
                pdf.heading(_("Cases averted against budget")),
                pdf.picture(budget_figure(answer, money), description),
            ),
            _section(_("The same budget on one tool"), budget.alone_rows(answer, money)),
            pdf.paragraph(f"{budget.price_note()} {budget.method_note()}", small=True),
        ]
    blocks += [
        _section(_("Limits"), budget.limit_rows(answer, money), 2),
        *_grounds(plan, result, money),
        *_closing([result], [site + str(planner_address(plan, currency))]),
    ]
    return pdf.pdf(_("Best plan for a budget"), _subtitle(plan), blocks)


def comparison_brief(compared: Sequence[Saved], currency: str, site: str) -> bytes:
    stale = dict.fromkeys(wording.data_warning(saved.result) for saved in compared)
    figure = comparison_figure([(saved.scenario, saved.result) for saved in compared])
    head, *rows = comparison_rows(compared, currency)
    blocks = [
        pdf.heading(_("Recommendation")),
        pdf.callout(comparison_verdict(compared, currency)),
        *_warnings([*stale, outdated_warning(compared)]),
        pdf.picture(figure, chart_description()),
        pdf.table(head, [[cell.replace(" (", "\n(") for cell in row] for row in rows], len(head)),
        pdf.paragraph(estimate_text(), small=True),
    ]
    caveats: list[str] = []
    assumed: dict[tuple[tuple[str, ...], ...], list[str]] = {}
    for position, saved in enumerate(compared, 1):
        scenario, result = saved.scenario, saved.result
        money = Money.of(scenario, currency)
        blocks += [
            _section(f"{position}. {scenario_title(scenario)}", settings_rows(scenario), 2),
            *_yearly(result, money),
        ]
        caveats += wording.caveats(scenario, result, money)
        key = tuple(map(tuple, assumption_rows(scenario, result)))
        assumed.setdefault(key, []).append(str(position))
    blocks += [pdf.heading(_("How to read this")), pdf.bullets(list(dict.fromkeys(caveats)))]
    for table, positions in assumed.items():
        title = f"{_('Assumptions and prices')} ({', '.join(positions)})"
        blocks += [pdf.heading(title), pdf.table(table[0], table[1:], 3)]
    whole = Address("/escenarios", {"s": ",".join(saved.id for saved in compared)})
    paths = [*(shared_path(saved.id) for saved in compared), str(whole)]
    blocks += _closing([saved.result for saved in compared], [site + path for path in paths])
    subtitles = dict.fromkeys(_subtitle(saved.scenario) for saved in compared)
    return pdf.pdf(_("Comparison of scenarios"), "; ".join(subtitles), blocks)


def verdict(scenario: Scenario, result: ScenarioResult) -> str:
    chance = result["chance_of_saving"]
    if not scenario.interventions:
        return _("There is no plan to judge: this scenario has no interventions.")
    if result["cases_averted"]["median"] <= 0 and result["mean_cases_averted"] <= 0:
        return _("The model does not support this plan.")
    if chance >= _LIKELY:
        text = _("Under these assumptions, the plan is worth funding.")
    elif chance > _UNLIKELY:
        text = _("The plan averts cases, but may or may not pay for itself.")
    else:
        text = _("The plan averts cases, but savings alone do not justify it.")
    pays = _("It pays for itself in {share} of the simulations.", share=percent(chance))
    return f"{text} {pays}"


def comparison_verdict(compared: Sequence[Saved], currency: str) -> str:
    if len(compared) == 1:
        return verdict(compared[0].scenario, compared[0].result)
    if warning := comparison_warning(compared):
        return f"{warning} {_('For that reason none is recommended over the others.')}"

    def leader(measure: Literal["cases_averted", "net_saving"]) -> tuple[str, float]:
        medians = [saved.result[measure]["median"] for saved in compared]
        first = medians.index(max(medians))
        return f"{first + 1} ({scenario_title(compared[first].scenario)})", medians[first]

    (most, averted), (thriftiest, saving) = leader("cases_averted"), leader("net_saving")
    if averted <= 0:
        return _("None of these scenarios averts cases.")
    money = Money.of(compared[0].scenario, currency)
    text = _(
        "Scenario {name} averts most cases: about {averted}.",
        name=most,
        averted=cases_text(averted),
    )
    if saving <= 0:
        savings = _("None saves more than it costs.")
    elif most == thriftiest:
        savings = _(
            "It also has the largest net saving, {net}, so it is the one to choose.",
            net=money(saving),
        )
    else:
        savings = _(
            "Scenario {name} has the largest net saving, {net}. The choice depends on what is "
            "worth paying to avert the further cases.",
            name=thriftiest,
            net=money(saving),
        )
    return f"{text} {savings}"


def _one(
    scenario: Scenario, result: ScenarioResult, currency: str, outdated: str | None, url: str
) -> bytes:
    money = Money.of(scenario, currency)
    summary = f"{verdict(scenario, result)} {wording.sentence(scenario, result, money)}"
    blocks = [
        pdf.heading(_("Recommendation")),
        pdf.callout(summary),
        *_overview(scenario, result, money, [wording.data_warning(result), outdated]),
        *_grounds(scenario, result, money),
        *_closing([result], [url]),
    ]
    return pdf.pdf(scenario.name or _("Decision brief"), _subtitle(scenario), blocks)


def _overview(
    scenario: Scenario, result: ScenarioResult, money: Money, warnings: Sequence[str | None]
) -> list[Block]:
    figures = wording.headline_figures(result, money)
    blocks = [
        *(
            [pdf.key_figures(figures[:3]), pdf.key_figures(figures[3:])]
            if scenario.interventions
            else []
        ),
        *_warnings([*warnings, wording.climate_effect(scenario, result)]),
        pdf.picture(_cases_only(result_figure(scenario, result)), chart_description(), 5.5),
        pdf.paragraph(estimate_text(), small=True),
    ]
    if scenario.interventions:
        blocks += [pdf.heading(_("What to buy, and when")), _table(entry_rows(scenario, money), 3)]
    remark = _("Each figure is a median, so rows and columns need not add up exactly.")
    yearly = [pdf.heading(_("Cases and costs by year")), *_yearly(result, money)]
    return [*blocks, pdf.together(*yearly, pdf.paragraph(remark, small=True))]


def _yearly(result: ScenarioResult, money: Money) -> list[Block]:
    """Cases, then money: in one table they are too wide for paper."""
    rows = yearly_rows(result, money)
    parts = slice(1, _FIRST_MONEY_COLUMN), slice(_FIRST_MONEY_COLUMN, None)
    return [_table([[row[0], *row[part]] for row in rows]) for part in parts]


def _grounds(scenario: Scenario, result: ScenarioResult, money: Money) -> list[Block]:
    return [
        pdf.heading(_("How to read this")),
        pdf.bullets(wording.caveats(scenario, result, money)),
        pdf.heading(_("Settings")),
        _table(settings_rows(scenario), 2),
        pdf.heading(_("Assumptions and prices")),
        _table(assumption_rows(scenario, result), 3),
    ]


def _closing(results: Sequence[ScenarioResult], urls: Sequence[str]) -> list[Block]:
    sources = [
        *dict.fromkeys(map(_data_source, results)),
        _(
            "Unless others were loaded, cases come from SIVIGILA (Instituto Nacional de Salud), "
            "population from DANE and the ONI from NOAA."
        ),
        _(
            "Model: mosquito stages and campaigns after Vélez, Cataño-López and Rojas-Díaz (2025); "
            "reinfections, ovillantas, vaccination and costs after Sánchez (2017); transmission "
            "read from the data after García-Garaluz (2014)."
        ),
    ]
    links = [
        pdf.link(url if len(url) <= _LONGEST_PRINTED_LINK else _("Open it in Zancudo"), url)
        for url in urls
    ]
    return [
        pdf.together(pdf.heading(_("Sources")), pdf.bullets(sources)),
        pdf.together(pdf.heading(_("Link")), *links),
    ]


def _data_source(result: ScenarioResult) -> str:
    basis = result["basis"]
    text = _(
        "Cases: the surveillance data loaded in Zancudo, from {first} to {last}.",
        first=week_name(parse_week(basis["first_reported_week"])),
        last=week_name(parse_week(basis["last_reported_week"])),
    )
    gaps = [
        range(parse_week(gap["start"]), parse_week(gap["start"]) + gap["weeks"])
        for gap in basis["unreported"]
    ]
    if not gaps:
        return text
    return f"{text} " + _(
        "Weeks in between with no report: {count} ({weeks}).",
        count=sum(map(len, gaps)),
        weeks=stretches_text(gaps, _GAPS_NAMED),
    )


def _cases_only(figure: Figure) -> Figure:
    """Paper has one pair of axes; the programme's dates are in a table there."""
    return {**figure, "data": [trace for trace in figure["data"] if "yaxis" not in trace]}


def _warnings(texts: Sequence[str | None]) -> list[Block]:
    return [pdf.callout(text, "warning", small=True) for text in texts if text]


def _subtitle(scenario: Scenario) -> str:
    return f"{say(territory_name(scenario.places))} · {wording.period_text(scenario.period)}"


def _section(title: str, rows: TextRows, text_columns: int = 1) -> Block:
    return pdf.together(pdf.heading(title), _table(rows, text_columns))


def _table(rows: TextRows, text_columns: int = 1) -> Block:
    return pdf.table(rows[0], rows[1:], text_columns)

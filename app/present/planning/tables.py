"""A scenario and its result as rows: text for pages and reports, numbers for spreadsheets."""

from collections.abc import Sequence

from app.i18n import _, number, say, short_week
from app.present.planning.amounts import Money, band_text, share_text
from app.present.planning.wording import (
    caveats,
    data_warning,
    period_text,
    scenario_title,
    sentence,
)
from data.weeks import first_day, parse_week
from models.planning.ensemble import Band, BandEnd
from services.documents.fields import About, DocumentPart
from services.planning.assumptions import PERSPECTIVES
from services.planning.climate import PHASES, QUARTERS, RESPONSES
from services.planning.document import Scenario
from services.planning.result import ArmName, ScenarioResult, YearTotals, automatic_values
from services.spreadsheets import Rows
from services.surveillance.lookup import territory_name

TextRows = list[list[str]]
_Totals = YearTotals | ScenarioResult
_WEEKS_OF_A_FULL_YEAR = 52


def yearly_rows(result: ScenarioResult, money: Money) -> TextRows:
    """The first row is the header, as in all that follow."""

    def row(label: str, totals: _Totals) -> list[str]:
        cells = [label]
        for _label, value, is_money in _measures(totals):
            if isinstance(value, dict):
                cells.append(money(value["median"]) if is_money else band_text(value))
            else:
                cells.append(money(value))
        return cells

    def year_label(year: YearTotals) -> str:
        if year["weeks"] >= _WEEKS_OF_A_FULL_YEAR:
            return str(year["year"])
        return _("{year} ({weeks} wk)", year=str(year["year"]), weeks=year["weeks"])

    header = [_("Year"), *(label for label, _value, _is_money in _measures(result))]
    years = [row(year_label(year), year) for year in result["by_year"]]
    return [header, *years, *([row(_("Total"), result)] if len(years) > 1 else [])]


def settings_rows(scenario: Scenario) -> TextRows:
    climate = scenario.climate
    rows = [
        [_("Setting"), _("Value")],
        [_("Place"), say(territory_name(scenario.places))],
        [_("Period"), period_text(scenario.period)],
        *([_(entry.title), _fields_text(entry)] for entry in scenario.interventions),
        [_("Response to climate"), _(RESPONSES[climate.response])],
        *([_(PHASES[episode.phase]), _fields_text(episode)] for episode in climate.episodes),
    ]
    if climate.response == "rainfall":
        quarters = zip(QUARTERS, climate.quarters, strict=True)
        rows += [[_(about.label), value_text(about, rain)] for about, rain in quarters]
    if climate.uploaded_rain:
        rows.append([_("Rain"), _("The place's uploaded rain series")])
    return rows


def assumption_rows(scenario: Scenario, result: ScenarioResult) -> TextRows:
    assumptions, rows = scenario.assumptions, [[_("Assumption or price"), _("Value"), _("Source")]]
    for name, about in assumptions.described_fields():
        value = getattr(assumptions, name)
        shown = value_text(
            about, automatic_values(result["basis"])[name] if value is None else value
        )
        source = _(about.source)
        if value != type(assumptions).model_fields[name].default:
            source = _("entered by the user")
        elif name == "severe_share" and result["basis"]["severe_share_measured"]:
            source = _("the place's data")
        rows.append([_(about.label), shown, source])
    return rows


def value_text(about: About, value: float | str) -> str:
    if isinstance(value, str):
        return _(PERSPECTIVES[value]) if value in PERSPECTIVES else short_week(value)
    if about.unit == "%":
        return share_text(value)
    return f"{number(value, None)} {_(about.unit)}".strip()


def band_ends() -> dict[BandEnd, str]:
    """A band's keys in the order of a spreadsheet's columns, and their names."""
    return {"median": _("median"), "low": _("5th percentile"), "high": _("95th percentile")}


def weekly_sheet(result: ScenarioResult) -> list[Sequence[object]]:
    arms: dict[ArmName, str] = {
        "baseline": _("Cases without the plan"),
        "scenario": _("Cases with the plan"),
    }
    header = [_("Year"), _("Week"), _("First day"), _("Reported cases")]
    header += [f"{label}, {end}" for label in arms.values() for end in band_ends().values()]
    curves = [result[arm]["weekly"][end] for arm in arms for end in band_ends()]
    weeks = zip(result["weeks"], result["reported"]["weekly"], *curves, strict=True)
    return [
        header,
        *(
            [int(week[:4]), int(week[-2:]), first_day(parse_week(week)), reported]
            + [round(cases, 3) for cases in estimates]
            for week, reported, *estimates in weeks
        ),
    ]


def sheets(scenario: Scenario, result: ScenarioResult, money: Money) -> dict[str, Rows]:
    notes = filter(None, [data_warning(result), *caveats(scenario, result, money)])
    summary = [scenario_title(scenario), sentence(scenario, result, money), *notes]
    return {
        _("By year"): yearly_sheet(result, money),
        _("By week"): weekly_sheet(result),
        _("Settings"): settings_rows(scenario),
        _("Assumptions and prices"): assumption_rows(scenario, result),
        _("How to read this"): [[line] for line in summary],
    }


def yearly_sheet(result: ScenarioResult, money: Money) -> list[Sequence[object]]:
    def cells(totals: _Totals) -> dict[str, float]:
        severe = _("Severe cases averted"), totals["severe_averted"], False
        found = {}
        for label, value, is_money in (*_measures(totals), severe):
            name, rate = (f"{label} ({money.currency})", money.rate) if is_money else (label, 1)
            if isinstance(value, dict):
                for end, end_name in band_ends().items():
                    found[f"{name}, {end_name}"] = round(value[end] * rate, 2)
            else:
                found[name] = round(value * rate, 2)
        return found

    years = ((year["year"], *cells(year).values()) for year in result["by_year"])
    return [(_("Year"), *cells(result)), *years, (_("Total"), *cells(result).values())]


def _measures(totals: _Totals) -> list[tuple[str, Band | float, bool]]:
    """Each column's label, its value, and whether it is money."""
    baseline, scenario = totals["baseline"], totals["scenario"]
    return [
        (_("Cases without the plan"), baseline["cases"], False),
        (_("Cases with the plan"), scenario["cases"], False),
        (_("Cases averted"), totals["cases_averted"], False),
        (_("Cost of illness without the plan"), baseline["illness_cost"], True),
        (_("Cost of illness with the plan"), scenario["illness_cost"], True),
        (_("Programme cost"), scenario["programme_cost"], True),
        (_("Net saving"), totals["net_saving"], True),
    ]


def _fields_text(part: DocumentPart) -> str:
    given = ((about, getattr(part, name)) for name, about in part.described_fields())
    return " · ".join(
        f"{_(about.label)}: {value_text(about, value)}"
        for about, value in given
        if value is not None
    )

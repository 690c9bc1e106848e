"""A simulated national year with every breakdown: its import, its size, and the page of cases."""

import random
import statistics
import sys
from pathlib import Path

import numpy as np
from playwright.sync_api import Page

from benchmarks import report, scratch_home
from benchmarks.imports import COLUMNS, ROWS, YEAR, run, write_export
from benchmarks.situation import fetch_time
from data.places import municipalities
from data.snapshot import current_snapshot
from data.store import open_store
from data.weeks import weeks_of_year
from tools.harness import ZANCUDO, chromium, running_server

# The same tables from the same file, told its layout, with no checks and nothing stored.
PEER = """
import json, sys, pandas
key = ["año", "semana", "cod_eve", "tip_ide_", "num_ide_", "cod_pre", "cod_sub"]
care = ["clasfinal", "pac_hos_", "tip_cas_"]
tables = [["fec_not"], ["edad_", "sexo_"], care, ["gp_gestan"], ["area_"], ["tip_ss_"]]
tables += [["cod_ase_", *care], ["cod_pre", "nom_upgd", *care], ["localidad_"], ["bar_ver_"]]
wanted = {*key, "cod_dpto_o", "cod_mun_o", "ajuste_", "fec_aju_", *sum(tables, [])}
rows = pandas.read_csv(sys.argv[1], sep=";", encoding="cp1252", dtype=str, usecols=wanted)
rows["fec_aju_"] = pandas.to_datetime(rows["fec_aju_"], format="%d/%m/%Y")
rows = rows.sort_values("fec_aju_", kind="stable").drop_duplicates(key, keep="last")
rows, cell = rows[rows["ajuste_"] != "6"], ["cod_dpto_o", "cod_mun_o", "semana", "cod_eve"]
counts = [rows.groupby([*cell, *table], dropna=False).size() for table in tables]
print(json.dumps({"cases": int(counts[0].sum())}))
"""
# From a change of place to the first frame painted after the page's first chart is drawn again.
STOPWATCH = """([place, chart]) => new Promise((resolve) => {
  const began = performance.now();
  const trace = () => document.querySelector(`#${chart} .js-plotly-plot`)?._fullData?.[0];
  const shown = () => JSON.stringify(trace()?.z ?? trace()?.x);
  const before = shown();
  const look = () => shown() && shown() !== before
    ? setTimeout(() => resolve(performance.now() - began)) : requestAnimationFrame(look);
  dash_clientside.set_props("cases-place", { value: place });
  look();
})"""
_chance = random.Random(1)


def detail(town: str) -> dict[str, str]:
    """Each cell is drawn apart from the others, which makes more labels than real files have."""
    pick, provider, insurer = _chance.choice, _chance.randrange(12), _chance.randrange(60)
    barrio = int(_chance.paretovariate(0.4)) % 300
    return {
        "edad_": str(min(int(_chance.expovariate(1 / 22)), 99) + 1),
        "uni_med_": pick("1" * 30 + "2"),
        "sexo_": pick("MF"),
        "area_": pick("1111123"),
        "tip_ss_": pick("CCCSSSSPENI"),
        "cod_ase_": f"EPS{insurer:03d}",
        "nom_ase": f"ASEGURADORA SIMULADA {insurer}",
        "cod_pre": f"{town}{provider:05d}",
        "nom_upgd": f"HOSPITAL SIMULADO {provider} DE {town[2:]}",
        "gp_gestan": pick("2" * 80 + "1"),
        "tip_cas_": pick("22335"),
        "pac_hos_": pick("122"),
        "clasfinal": pick("112"),
        "localidad_": f"COMUNA {barrio % 20 + 1}",
        "bar_ver_": f"BARRIO SIMULADO {town[:2]} {barrio}",
    }


def store_size() -> float:
    store = open_store()
    with store.reading() as connection:
        connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")
    return store.sqlite_file.stat().st_size / 1e6


def pages(page: Page) -> None:
    weeks, towns = weeks_of_year(YEAR), municipalities()
    cases = np.nansum(current_snapshot().grid.by_place(towns, weeks).cases, axis=1)
    busiest = [towns[n] for n in cases.argsort()[::-1][:12]]
    with running_server() as server:

        def opening(path: str, place: str) -> float:
            return 1e3 * fetch_time(f"{server.url}/_dash-layout?address={path}%3Fplace={place}")

        what = f"The busiest town ({cases.max():,.0f} cases), first of all: server"
        report(what, opening("/casos", busiest[0]), "ms", at_most=700)
        report("  its comunas: server", opening("/casos/zonas", busiest[0]), "ms", at_most=700)
        report("Its department: server", opening("/casos", busiest[0][:2]), "ms", at_most=700)
        report("The country: server", opening("/casos", "CO"), "ms", at_most=700)
        for path, chart, places in (
            ("/casos", "cases-pyramid", busiest[2:7]),
            ("/casos/zonas", "cases-heat", busiest[7:]),
        ):
            page.goto(f"{server.url}{path}?place={busiest[1]}")
            page.wait_for_selector(f"#{chart} .main-svg")
            times = []
            for place in places:
                page.wait_for_timeout(1000)
                times.append(page.evaluate(STOPWATCH, [place, chart]))
            what = f"{path}: opening a town, to its drawn chart, median of 5"
            report(what, statistics.median(times), "ms", at_most=700)


def main(folder: Path) -> None:
    path, before = folder / "export.csv", store_size()
    cases, command = write_export(path, ROWS, detail), [*ZANCUDO, "import", str(path), "--json"]
    what = f"{ROWS:,} rows by {COLUMNS} columns ({path.stat().st_size / 1e6:.0f} MB)"
    run(f"zancudo import, {what}", command, cases, most_seconds=15)
    report("  added to the store", store_size() - before, "MB", at_most=50)
    run("pandas, told the layout, storing nothing", [sys.executable, "-c", PEER, str(path)], cases)
    with chromium() as browser:
        pages(browser.new_page(viewport={"width": 1366, "height": 768}))


if __name__ == "__main__":
    with scratch_home() as home:
        main(Path(home))

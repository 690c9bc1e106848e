"""A simulated national year of notifications, imported by the command and through the server."""

import json
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path

import numpy as np
import requests

from app.pages.planning.redraw import PATH
from benchmarks import report, scratch_home, seconds
from data.places import municipalities
from data.store import open_store
from data.weeks import first_day, week_at
from services.planning import editing
from tests.surveillance_files import notification
from tools.harness import ROOT, ZANCUDO, running_server

ROWS, COLUMNS, YEAR = 300_000, 75, 2024
ADJUSTED_EVERY = 20

# What an analyst would write for this one layout, with no checks and nothing stored.
PEER = """
import json, sys, pandas
key = ["año", "semana", "cod_eve", "tip_ide_", "num_ide_", "cod_pre", "cod_sub"]
wanted = [*key, "cod_dpto_o", "cod_mun_o", "ajuste_", "fec_aju_"]
rows = pandas.read_csv(sys.argv[1], sep=";", encoding="cp1252", dtype=str, usecols=wanted)
rows["fec_aju_"] = pandas.to_datetime(rows["fec_aju_"], format="%d/%m/%Y")
rows = rows.sort_values("fec_aju_", kind="stable").drop_duplicates(key, keep="last")
counts = rows[rows["ajuste_"] != "6"].groupby(["cod_dpto_o", "cod_mun_o", "semana"]).size()
print(json.dumps({"cases": int(counts.sum())}))
"""

# A child inherits its parent's peak memory, so a small process stands in between.
METER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
unit = 1 if sys.platform == "darwin" else 1024
print([usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit])
"""


def write_export(path: Path, rows: int, detail=lambda _town: {}) -> int:
    """A desktop export in which one row in 20 discards the case before it. Gives its cases.

    Cases take five days on average to be notified, and the file is cut off as the year ends.
    `detail` gives further cells for a case of a town.
    """
    random, towns = np.random.default_rng(1), municipalities()
    weights = random.permutation(1 / np.arange(1, len(towns) + 1))
    places = random.choice(len(towns), rows, p=weights / weights.sum()).tolist()
    onset = random.integers(0, 364, 2 * rows)
    notified = onset + random.gamma(2, 2.5, len(onset)).round().astype(int)
    dates = np.column_stack([onset, notified])[notified < 364][:rows].tolist()
    severe, start = (random.random(rows) < 0.01).tolist(), first_day(week_at(YEAR, 1))
    days = [f"{start + timedelta(day):%d/%m/%Y}" for day in range(364)]
    row = notification(1, fec_con_="") | detail(towns[0])
    row |= {f"sintoma{n}": ("1", "2", "", "SD", "9999")[n % 5] for n in range(COLUMNS - len(row))}
    row = {name: str(value) for name, value in row.items()}
    with path.open("w", encoding="cp1252", newline="\r\n") as file:
        file.write(";".join(row) + "\n")
        for number, (town, (began, told), is_severe) in enumerate(
            zip(places, dates, severe, strict=True)
        ):
            if number % ADJUSTED_EVERY == 1:
                row |= {"ajuste_": "6", "fec_aju_": f"20/01/{YEAR + 1}"}
            else:
                code = towns[town]
                row |= dict.fromkeys(("fec_con_", "fec_not", "fec_aju_"), days[told])
                row["ini_sin_"] = days[began]
                row |= dict.fromkeys(("cod_dpto_o", "cod_dpto_r"), code[:2])
                row |= dict.fromkeys(("cod_mun_o", "cod_mun_r"), code[2:])
                row |= {"cod_pre": f"{code}{number % 4:05d}", "num_ide_": str(10**9 + number)}
                row |= {"cod_eve": "220" if is_severe else "210", "semana": str(began // 7 + 1)}
                row |= {"pri_nom_": f"Nombre{number}", "ajuste_": "0"} | detail(code)
            file.write(";".join(row.values()) + "\n")
    return rows - 2 * (rows // ADJUSTED_EVERY)


def run(what: str, command: list[str], cases: int, *, most_seconds: float | None = None) -> float:
    """Time a whole process, which must report these cases."""
    started = time.perf_counter()
    done = subprocess.run([sys.executable, "-c", METER, *command], cwd=ROOT, capture_output=True)
    elapsed = time.perf_counter() - started
    if done.returncode or json.loads(done.stdout.splitlines()[0])["cases"] != cases:
        raise RuntimeError(f"not {cases} cases: {done.stdout[:300] + done.stderr[-300:]!r}")
    processor, peak = json.loads(done.stdout.splitlines()[1])
    report(what, elapsed, "s", at_most=most_seconds)
    report("  processor time", processor, "s")
    report("  peak memory", peak / 1e6, "MB", at_most=500 if most_seconds else None)
    return elapsed


def planner_meanwhile(path: Path, cases: int) -> None:
    plan = editing.worked_example(("68001",)).to_json()
    slider = next(each for each in plan["interventions"] if each["kind"] == "fumigation")
    random = np.random.default_rng(1)
    with running_server() as server, requests.Session() as session, path.open("rb") as file:

        def move() -> float:
            slider["intensity"] = random.uniform(0.1, 1)
            time.sleep(0.05)
            return 1000 * seconds(
                lambda: session.post(server.url + PATH, json=plan).raise_for_status()
            )

        idle = [move() for _ in range(80)][20:]
        busy, started = [], time.perf_counter()
        with ThreadPoolExecutor(1) as pool:
            upload = pool.submit(requests.post, f"{server.url}/api/v1/imports", file)
            while not upload.done():
                busy.append(move())
        if upload.result().json()["cases"] != cases:
            raise RuntimeError(upload.result().text[:300])
        report("The same file through POST /api/v1/imports", time.perf_counter() - started, "s")
    report("A planner move, idle: 95th percentile", np.percentile(idle, 95), "ms")
    report("A planner move meanwhile: median", np.median(busy), "ms")
    report("A planner move meanwhile: 95th percentile", np.percentile(busy, 95), "ms", at_most=300)


def main(folder: Path) -> None:
    open_store()
    path = folder / "export.csv"
    cases, command = write_export(path, ROWS), [*ZANCUDO, "import", str(path), "--json"]
    what = f"{ROWS:,} rows by {COLUMNS} columns ({path.stat().st_size / 1e6:.0f} MB)"
    elapsed = run(f"zancudo import, {what}", command, cases, most_seconds=10)
    run("pandas, told the layout, storing nothing", [sys.executable, "-c", PEER, str(path)], cases)
    planner_meanwhile(path, cases)
    os.environ["ZANCUDO_MAX_UPLOAD_MB"] = "2000"
    longer = run("zancudo import, ten times the rows", command, write_export(path, 10 * ROWS))
    report("  over the time for one year", longer / elapsed, "times", at_most=10)


if __name__ == "__main__":
    with scratch_home() as home:
        main(Path(home))

"""The planner over five years with 200 members: on the server, in a browser, and starting up."""

import statistics
import tempfile
import time

import numpy as np
from playwright.sync_api import Page

from app.present.planning.links import planner_address
from benchmarks import report, scratch_home, seconds
from data.weeks import weeks_of_year
from services.planning import Scenario, editing
from services.planning.outcome import run_programme
from tests.planning_equations import scipy_ratio
from tools.harness import chromium, free_port, running_server, wait_in_page

MOVES, STARTS = 60, 3
PLACES = ["Ibagué (Tolima)", "Neiva (Huila)", "Pereira (Risaralda)", "Santander (departamento)"]
PLACES += ["Villavicencio (Meta)", "Bello (Antioquia)", "Colombia (todo el país)"]
# From the user's key to the first frame painted after the chart has been drawn again.
STOPWATCH = """() => {
  addEventListener("keydown", (event) => (window.pressed = event.timeStamp), true);
  const stop = () => (window.took ??= performance.now() - window.pressed);
  const chart = document.querySelector("#planner-chart .js-plotly-plot");
  chart.on("plotly_afterplot", () => requestAnimationFrame(() => setTimeout(stop)));
}"""


def five_years() -> Scenario:
    period = range(weeks_of_year(2027).start, weeks_of_year(2032).start)
    return editing.with_episode(editing.with_period(editing.worked_example(), period), "el_nino")


def redraw_time(page: Page, key: str) -> float:
    page.evaluate("window.took = null")
    page.keyboard.press(key)
    page.wait_for_timeout(600)  # polling would take processor time from what is measured
    return wait_in_page(page, "window.took")


def slider_times(page: Page, name: str) -> list[list[float]]:
    """Milliseconds to the chart, and waiting for the server: for the period, and for the rest."""
    page.get_by_role("slider", name=name).press("Home")
    page.wait_for_timeout(1000)
    page.evaluate("performance.clearResourceTimings()")
    whole = [redraw_time(page, "ArrowRight") for _ in range(MOVES)]
    waits = """part => performance.getEntriesByType("resource")
        .filter(r => r.name.includes(`part=${part}`)).map(r => r.responseStart - r.requestStart)"""
    return [whole, *(page.evaluate(waits, part) for part in ("period", "rest"))]


def place_time(page: Page, place: str) -> float:
    page.get_by_role("textbox", name="Lugar", exact=True).fill(place)
    page.get_by_role("option", name=place, exact=True).wait_for()
    page.keyboard.press("ArrowDown")
    return redraw_time(page, "Enter")


def in_browser(page: Page) -> None:
    with running_server() as server:
        page.goto(server.url + str(planner_address(five_years())))
        page.wait_for_selector("#planner-chart .scatterlayer .trace")
        page.evaluate(STOPWATCH)
        for tab, slider in (
            ("Intervenciones", "Ovillantas: Cantidad"),
            ("Clima", "El Niño: Inicio"),
        ):
            page.get_by_role("tab", name=tab).click()
            whole, waits, rests = slider_times(page, slider)
            report(f"{slider}: server, median", statistics.median(waits), "ms", at_most=50)
            report(f"{slider}: the ten years, median", statistics.median(rests), "ms", at_most=300)
            report(f"{slider}: to redrawn chart, median", statistics.median(whole), "ms")
            report(
                f"{slider}: to redrawn chart, 95th percentile",
                np.percentile(whole, 95),
                "ms",
                at_most=150,
            )
        slowest = max(place_time(page, place) for place in PLACES)
        report(f"Changing place, slowest of {len(PLACES)}", slowest, "ms", at_most=500)


def starting(page: Page) -> None:
    def start(port: int) -> float:
        began = time.perf_counter()
        with running_server({"ZANCUDO_HOME": home, "NUMBA_CACHE_DIR": ""}, port=port) as server:
            page.goto(server.url)
            wait_in_page(page, "document.querySelector('.scatterlayer .trace')")
            return time.perf_counter() - began

    with tempfile.TemporaryDirectory() as home:
        usual = free_port()
        report("First start, compiling included, to a drawn page", start(usual), "s", at_most=30)
        later = statistics.median(start(usual) for _ in range(STARTS))
        report(f"Later starts, median of {STARTS}", later, "s", at_most=5)
        uncached = statistics.median(start(free_port()) for _ in range(STARTS))
        report("The same with nothing in the browser's cache", uncached, "s", at_most=5)


def against_scipy() -> None:
    scenario = five_years()
    setting = scenario.setting()
    ours = min(seconds(lambda: run_programme(setting, scenario.interventions)) for _ in range(20))
    forcing, transmission = setting.epidemic.new_forcing(), setting.epidemic.transmission
    forcing.adult_kill[12:19] = 0.69
    peer = seconds(lambda: scipy_ratio(transmission, forcing, member=0, method="RK45", rtol=1e-3))
    report("Replay, a member", 1e6 * ours / len(transmission.mortality), "µs")
    report("The same with SciPy's solve_ivp (RK45, rtol 1e-3)", 1e6 * peer, "µs")


if __name__ == "__main__":
    with scratch_home(), chromium() as browser:
        against_scipy()
        tab = browser.new_page(viewport={"width": 1366, "height": 768})
        in_browser(tab)
        starting(tab)

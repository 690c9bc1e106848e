"""docs/limits.md states the figures that the code has."""

import re

from app import server
from app.pages.decisions.long_answers import LONGEST_WAIT_SECONDS
from app.process import admission, helpers, long_requests, serving, with_gunicorn, with_waitress
from app.web import requests
from data.readers.files import MEGABYTE
from data.weeks import FIRST_YEAR, LAST_YEAR
from models.planning.ensemble import MEMBERS
from models.published.setup import LONGEST_HORIZON
from services.accounts import passwords
from services.calibration import plain_tables, settings
from services.decisions.optimisation import LARGEST_BUDGET
from services.documents.fields import MOST_WEEKS
from services.jobs import records
from services.planning import zoning
from services.planning.climate import Climate
from services.planning.document import LARGEST_DOCUMENT, Scenario
from services.planning.saved import MOST_COMPARED
from services.spread import Outbreak
from services.turns import TURNS
from tools.harness import ROOT


def most(model, field):
    schema = model.model_json_schema(by_alias=False)["properties"][field]
    return next(
        part[key]
        for part in schema.get("anyOf", [schema])
        for key in ("le", "maximum", "maxItems", "maxLength", "maxProperties")
        if key in part
    )


def test_each_figure_is_the_codes():
    page = re.sub(r"\s+", " ", (ROOT / "docs" / "limits.md").read_text(encoding="utf-8"))
    figures = {
        "an unpacked link | {} MB": LARGEST_DOCUMENT >> 20,
        "Its period | {} weeks": MOST_WEEKS,
        f"| {FIRST_YEAR} to {LAST_YEAR} |": 0,
        "rules included | {} |": most(Scenario, "interventions"),
        "already made | {} |": most(Scenario, "in_place"),
        "La Niña | {} |": most(Climate, "episodes"),
        "intervention names | {} |": zoning._MOST_ZONES,
        "Its name | {} char": most(Scenario, "name"),
        "each plan | {}, always": MEMBERS,
        "compared at once | {} |": MOST_COMPARED,
        "US$ {} |": int(LARGEST_BUDGET),
        "a spread | {} |": most(Outbreak, "years"),
        "horizon | {} of": LONGEST_HORIZON,
        "an analysis | {} |": most(settings.Fit, "changes"),
        "leaves free | {} |": most(settings.Fit, "free"),
        "Starts of a fit | {} |": most(settings.Fit, "starts"),
        "Models compared | {} |": most(settings.Comparison, "models"),
        "for bands | {} |": most(settings.MonteCarlo, "samples"),
        "contour box | {} |": most(settings.Subcontour, "samples"),
        "Sobol indices | {} |": most(settings.Sobol, "samples"),
        "estimator | {} |": most(settings.Hopfield, "iterations"),
        "with a series | {} |": plain_tables._MOST_ROWS,
        "body of a request | {} MB": requests._LARGEST_JSON_BODY >> 20,
        "a file's | {} MB": server._LARGEST_BODY >> 20,
        "under way | {} |": records._MOST_UNFINISHED,
        "A password | {} char": passwords._LONGEST_PASSWORD,
        "with gunicorn | {} |": with_gunicorn.CONNECTIONS,
        "connections, with waitress | {} |": with_waitress.CONNECTIONS,
        "work at once | {}, besides": TURNS,
        "ends a connection | {} s": admission.SILENCE_SECONDS,
        "shipped proxies | {} MB": with_waitress.LONGEST_HEAD // MEGABYTE,
        "would take over {} s": LONGEST_WAIT_SECONDS,
        "Up to {} s | In the web": long_requests.LIGHT_SECONDS,
        "Up to {} s | There too": long_requests.ALONE_SECONDS,
        "requests of up to {} s": long_requests.LANE_SECONDS[0],
        "those of up to {} s": long_requests.LANE_SECONDS[1],
        "If {} are waiting": serving._MOST_WAITING_IN_WAITRESS,
        "({} under gunicorn)": serving._MOST_WAITING,
        "after {} minutes": helpers.IDLE_MINUTES,
    }
    stated = (text.format(f"{figure:,.15g}") for text, figure in figures.items())
    assert [text for text in stated if text not in page] == []

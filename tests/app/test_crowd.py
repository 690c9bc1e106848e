"""The order in which a crowd of planners is answered, and what their moves need not repeat."""

import json
import threading
from concurrent.futures import ThreadPoolExecutor

import dash_mantine_components as dmc
import pytest
from dash import html
from plotly.io.json import to_json_plotly

from app.pages.planning import ids, queueing, redraw
from app.pages.planning.queueing import RequestQueue
from app.web.json_text import to_json
from data.snapshot import current_snapshot
from data.weeks import parse_week, week_label
from models.planning import kernel
from services.planning import parse_scenario
from services.snapshot_cache import per_snapshot_within
from tools.harness import eventually

PLAN = {"version": 2, "places": ["68001"], "start": "2021-W01", "weeks": 20}


def spraying(coverage):
    entry = {"kind": "fumigation", "start": "2021-W03", "coverage": coverage}
    return PLAN | {"interventions": [entry]}


@pytest.fixture
def stepped(monkeypatch):
    """The number of weeks of each run of the equations."""
    runs, advance = [], kernel.advance

    def counted(state, infections, *others):
        runs.append(len(infections))
        advance(state, infections, *others)

    monkeypatch.setattr(kernel, "advance", counted)
    return runs


def test_sliders_go_first_in_their_order_and_then_the_newest_ten_years():
    queue, order = RequestQueue(lapse=60, patience=60), []

    def work(name, urgent):
        with queue.turn(urgent=urgent) as called:
            order.append(called and name)

    arrivals = [("old", False), ("first", True), ("new", False), ("second", True)]
    with ThreadPoolExecutor(4) as pool, queue.turn(urgent=True):
        for count, arrival in enumerate(arrivals, 1):
            pool.submit(work, *arrival)
            eventually(lambda count=count: len(queue._urgent) + len(queue._patient) == count, 10)
        assert not order
    assert order == ["first", "second", "new", "old"]


def test_a_gap_in_a_crowd_is_no_lull_and_the_page_is_told_not_to_ask(client, monkeypatch):
    queue = RequestQueue(lapse=60, patience=60)

    def move():
        with queue.turn(urgent=True):
            pass

    def ask(part):
        return client.post(f"{redraw.PATH}?part={part}", json=spraying(0.5)).json

    monkeypatch.setattr(redraw, "_QUEUE", queue)
    monkeypatch.setattr(queueing, "_CROWD_SECONDS", 600)
    assert not any(ask("period")["crowded"] for _move in range(10))
    with ThreadPoolExecutor(8) as pool, queue.turn(urgent=True):
        for _user in range(8):
            pool.submit(move)
        eventually(lambda: len(queue._urgent) == 8, 10)
    queue._patience = 0
    assert ask("period")["crowded"]
    assert ask("rest") == {"busy": True}
    assert ask("overdue")["children"][ids.WORTH]


def test_a_request_that_takes_long_or_fails_holds_up_nobody():
    queue = RequestQueue(lapse=0.01, patience=60)
    with queue.turn(urgent=True), queue.turn(urgent=False) as one, queue.turn(urgent=True) as other:
        assert one
        assert other
    queue = RequestQueue(lapse=60, patience=0)
    with pytest.raises(ZeroDivisionError), queue.turn(urgent=True):
        raise ZeroDivisionError
    with queue.turn(urgent=False) as called:
        assert called


def test_ten_years_that_were_refused_often_enough_take_a_turn(client, monkeypatch):
    def ask(refused):
        return client.post(f"{redraw.PATH}?part=rest&refused={refused}", json=spraying(0.5)).json

    queue, answers = RequestQueue(lapse=60, patience=0), []
    monkeypatch.setattr(redraw, "_QUEUE", queue)
    overdue = threading.Thread(target=lambda: answers.append(ask(redraw.REFUSALS_BEFORE_A_TURN)))
    with queue.turn(urgent=True):
        assert ask(redraw.REFUSALS_BEFORE_A_TURN - 1) == ask("soon") == {"busy": True}
        overdue.start()
        eventually(lambda: queue._urgent, 10)
    overdue.join()
    assert answers[0]["children"][ids.WORTH]


def test_the_ten_years_reuse_the_period_of_their_own_plan_alone(client, stepped):
    def headline(plan):
        stepped.clear()
        return client.post(f"{redraw.PATH}?part=rest", json=plan).json["children"][ids.HEADLINE]

    client.post(redraw.PATH, json=spraying(0.31))
    after_its_move = headline(spraying(0.31))
    assert stepped.count(20) == 1  # the other evidence's
    assert headline(spraying(0.92)) != after_its_move
    assert stepped.count(20) == 2


def test_components_are_written_as_dash_writes_them():
    part = html.Div([html.P("a", className="b", **{"data-c": 1}), dmc.Button("d", size="xs")])
    assert json.loads(to_json(part)) == json.loads(to_json_plotly(part))


def with_el_nino(weeks_before):
    start = week_label(parse_week(PLAN["start"]) - weeks_before)
    episode = {"phase": "el_nino", "start": start, "weeks": 80}
    return parse_scenario(PLAN | {"climate": {"episodes": [episode]}})


def test_moving_an_episode_does_not_run_through_the_history_again(stepped):
    with_el_nino(10).setting()
    stepped.clear()
    with_el_nino(11).setting()
    assert 0 < sum(stepped) < 52


def test_what_is_kept_is_bounded_by_its_weight():
    made = []

    @per_snapshot_within(10, len)
    def text(_snapshot, length):
        made.append(length)
        return "x" * length

    for length in (4, 5, 4, 11, 11, 6, 4, 5):
        assert len(text(current_snapshot(), length)) == length
    assert made == [4, 5, 11, 11, 6, 5]

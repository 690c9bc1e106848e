"""Only a few requests work at once."""

import threading
from concurrent.futures import ThreadPoolExecutor

from werkzeug.test import create_environ

from app.process.admission import admitting
from services.turns import TURNS, standing_aside
from tools.harness import eventually


def test_requests_take_turns_but_for_sliders_and_those_that_wait():
    inside, go_on = [], threading.Event()

    def application(environ, _start_response):
        inside.append(path := environ["PATH_INFO"])
        if path == "/waits":
            with standing_aside():
                go_on.wait()
        go_on.wait()

    def arrive(path, count, expected):
        for _ in range(count):
            pool.submit(admitting(application), create_environ(path), None)
        eventually(lambda: inside.count(path) >= expected, 30)

    with ThreadPoolExecutor(5 * TURNS) as pool:
        try:
            arrive("/waits", 2 * TURNS, 2 * TURNS)
            arrive("/works", 2 * TURNS, TURNS)
            arrive("/_planner/result", 1, 1)
            arrive("/healthz", 1, 1)
            assert inside.count("/works") == TURNS
        finally:
            go_on.set()
    assert inside.count("/works") == 2 * TURNS

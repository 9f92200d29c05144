import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from itertools import count
from types import SimpleNamespace

import pytest

from fuelirp_site import services, thread_pools
from fuelirp_site.thread_pools import Turns
from tests.processes import PATIENCE_SECONDS, eventually


def use_processor_clock(monkeypatch, seconds_per_look):
    clock = count(step=seconds_per_look)
    monkeypatch.setattr(thread_pools, "time", SimpleNamespace(process_time=lambda: next(clock)))
    monkeypatch.setattr(thread_pools, "_WATCH_SECONDS", 0.001)


def test_callers_wait_for_one_that_computes_and_follow_in_order(monkeypatch):
    use_processor_clock(monkeypatch, 1)
    turns, served = Turns(cpu_seconds=10**9), []
    with ThreadPoolExecutor(3) as pool, turns.take():
        for number in (1, 2, 3):
            pool.submit(turns.take()(served.append), number)
            eventually(lambda number=number: len(turns._waiting) == number)
        assert served == []
    assert served == [1, 2, 3]


@pytest.mark.parametrize("seconds_per_look", [0, 1], ids=["idle", "long"])
def test_nobody_waits_for_the_end_of_one_that_is_idle_or_long(monkeypatch, seconds_per_look):
    use_processor_clock(monkeypatch, seconds_per_look)
    turns = Turns(cpu_seconds=10)
    with ThreadPoolExecutor(1) as pool, turns.take():
        assert pool.submit(turns.take()(lambda: "served")).result(PATIENCE_SECONDS) == "served"


def test_health_and_readings_are_answered_while_pages_take_every_thread(monkeypatch):
    may_answer, stuck = threading.Event(), []

    def application(environ, start_response):
        if environ["QUERY_STRING"] == "slow":
            stuck.append(environ["PATH_INFO"])
            may_answer.wait()
        start_response("204 No Content", [])
        return []

    monkeypatch.setattr(services, "get_wsgi_application", lambda: application)
    monkeypatch.setattr(services, "_WEB_THREADS", 1)
    monkeypatch.setattr(thread_pools, "_INTAKE_THREADS", 1)
    listener = services.listen(0)
    with services.web_server(listener), ExitStack() as stack:
        stack.callback(may_answer.set)

        def send(method, path, **options):
            client = HTTPConnection(*listener.getsockname(), timeout=PATIENCE_SECONDS)
            stack.enter_context(closing(client)).request(method, path, **options)
            return client

        send("GET", "/admin/?slow")
        eventually(lambda: stuck)
        for path in ("/api/v1/readings/", "/api/v1/gauge-polls/", "/admin/login/"):
            assert send("POST", path).getresponse().status == 204
        send("POST", "/api/v1/readings/?slow")
        eventually(lambda: len(stuck) == 2)
        assert send("GET", "/healthz").getresponse().status == 204
        assert send("GET", "/", headers={"Content-Length": "x"}).getresponse().status == 400

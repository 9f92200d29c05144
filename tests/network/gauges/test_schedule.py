import threading
from datetime import datetime

import pytest
from django.utils import timezone
from django_q.models import OrmQ

from network.gauges import console as client
from network.gauges import schedule
from network.gauges.schedule import poll_due_gauges
from network.models import Gauge, Network, Reading, Station, Tank
from planning.forecasting.network_forecast import current_outlooks
from planning.models import Plan
from planning.replan.pipeline import start_run
from planning.scenarios.loader import load_scenario
from solver.models import Run
from solver.tasks import execute_run
from tests.network.gauges.fake_console import Probe
from tests.network.gauges.polling import levels, run_schedule, states
from tests.planning.world import OPTIONS, network
from tests.processes import eventually


def hold_replies(console):
    released = threading.Event()
    console.send = lambda line, reply: released.wait() and line.sendall(reply)
    return released


def test_a_gauge_is_polled_at_its_interval(console, gauge_at, clock):
    gauge = gauge_at(console, poll_minutes=30)
    counts = []
    for minutes in (0, 25, 6, 1):
        clock.advance(minutes=minutes)
        run_schedule()
        counts.append(Reading.objects.count())
    assert counts == [1, 1, 2, 2]
    assert Gauge.objects.get().updated_at == gauge.updated_at
    assert not OrmQ.objects.exists()


def test_what_workers_leave_alone(console, gauge_at):
    gauge_at(console, code="A", in_use=False)
    gauge_at(console, code="B", polled_by_workers=False)
    gauge_at(console, code="C")
    Station.objects.filter(code="C").update(in_use=False)
    run_schedule()
    assert console.requests == []
    assert states() == {"A": "out_of_use", "B": "waiting", "C": "out_of_use"}


def test_a_silent_console_holds_up_no_other(consoles, gauge_at, poller):
    released = hold_replies(slow := consoles())
    gauge_at(slow, code="A"), gauge_at(consoles(), code="B")
    eventually(lambda: poll_due_gauges() or levels())
    assert (states(), poller.under_way) == ({"A": "waiting", "B": "ok"}, 1)
    released.set()
    run_schedule()
    assert states() == {"A": "ok", "B": "ok"}


def test_more_gauges_than_places_are_all_polled(consoles, gauge_at, monkeypatch, poller):
    monkeypatch.setattr(client, "MAX_AT_ONCE", 2)
    for _ in range(5):
        gauge_at(consoles())
    poll_due_gauges()
    assert poller.under_way == 2
    run_schedule()
    assert len(levels()) == 5


def test_a_failed_gauge_is_tried_again_soon_and_logged_once(console, gauge_at, clock, caplog):
    gauge_at(console, code="A")
    console.unknown = {"i20100"}
    for _ in range(2):
        run_schedule()
        clock.advance(minutes=11)
    assert (states(), len(console.requests)) == ({"A": "failed"}, 2)
    assert caplog.messages == ["Gauge of A: The console does not know the function i20100."]
    console.unknown = set()
    run_schedule()
    assert states() == {"A": "ok"}


def test_a_second_worker_takes_over_only_when_the_lease_ends(console, gauge_at, clock, monkeypatch):
    gauge_at(console)
    poll_due_gauges()
    monkeypatch.setattr(schedule, "_poller", client.Poller())
    run_schedule()
    assert levels() == []
    clock.advance(minutes=6)
    run_schedule()
    assert levels() == [("T1", 9000)]


def test_a_reply_from_an_address_that_has_been_changed_is_dropped(consoles, gauge_at):
    released = hold_replies(wrong := consoles())
    gauge_at(wrong)
    poll_due_gauges()
    Gauge.objects.update(port=consoles({1: Probe(123)}).port)
    released.set()
    run_schedule()
    assert levels() == [("T1", 123)]


def test_a_gauge_may_be_deleted_during_its_poll(console, gauge_at):
    gauge = gauge_at(console)
    poll_due_gauges()
    gauge.delete()
    run_schedule()
    assert levels() == []


def test_a_gauge_that_nobody_polls_becomes_overdue(console, gauge_at, clock):
    gauge_at(console, code="A", poll_minutes=30)
    gauge_at(console, code="B", polled_by_workers=False)
    run_schedule()
    seen = []
    for minutes in (65, 10, 60):
        clock.advance(minutes=minutes)
        seen.append(list(states().values()))
    assert seen == [["ok", "waiting"], ["overdue", "waiting"], ["overdue", "overdue"]]


@pytest.fixture
def gauged_network(db, consoles, clock):
    """Three stations, each entered as holding 10,000 and selling 2,400 a day. A has twin tanks."""
    clock.set(datetime.fromisoformat("2027-01-04T02:00Z"))
    load_scenario(network())
    Network.objects.update(start_date=None)
    started = {
        "A": consoles({1: Probe(14000), 2: Probe(14000)}, security_code="742916"),
        "B": consoles({5: Probe(7000, size=9000)}, units=1),
        "C": consoles(),
    }
    for code, console in started.items():
        address = {
            "host": "127.0.0.1",
            "port": console.port,
            "security_code": console.security_code,
        }
        Gauge.objects.create(station=Station.objects.get(code=code), poll_minutes=360, **address)
        Tank.objects.filter(station__code=code).update(probes=list(console.probes))
    return started


def stations_served(plan):
    return set(plan.routes.values_list("trips__stops__station", flat=True))


@pytest.mark.django_db(transaction=True)  # or the heartbeat would wait for the test's lock
def test_from_consoles_to_readings_a_forecast_and_a_plan(gauged_network, clock, admin_client):
    """As entered, B would be dry and A half full. Their gauges show the opposite."""
    a, b, c = gauged_network.values()
    c.send = lambda line, reply: line.sendall(reply.replace(b"0000", b"0001"))
    Tank.objects.filter(station__code="A").update(stock=28000)
    for poll in range(21):
        if poll:
            clock.advance(hours=6, seconds=5)
            for probe, sold in ((a.probes[1], 500), (a.probes[2], 500), (b.probes[5], 100)):
                probe.volume -= sold
        run_schedule()

    assert Reading.objects.count() == 2 * 21
    outlooks = {code: each for (code, _), each in current_outlooks(timezone.now(), 3).items()}
    assert outlooks["A"].level == pytest.approx(8000, abs=10)
    assert outlooks["B"].level == pytest.approx(18927, abs=10)
    assert [outlooks[code].gauge for code in "ABC"] == ["ok", "ok", "unread"]
    assert outlooks["A"].demand[1] == pytest.approx(4000, rel=0.2)

    execute_run((run := start_run(OPTIONS)).pk)
    assert stations_served(Plan.objects.get(run=run)) & {"A", "B"} == {"A"}
    assert "742916" not in str(Run.objects.values().get())
    overview = admin_client.get("/admin/").text
    assert "1 gauge needs attention" in overview
    assert "its checksum is wrong" in overview


@pytest.mark.slow
@pytest.mark.django_db(transaction=True)
def test_one_worker_plans_while_a_console_keeps_it_waiting(gauged_network, start):
    c = gauged_network["C"]
    asked = threading.Event()

    def drip(line, reply):
        asked.set()
        while not c.closing.wait(0.5):
            line.sendall(b"0")

    c.send = drip
    gauged_network["A"].probes = {1: Probe(1500), 2: Probe(1500)}
    cluster = start(
        "qcluster",
        DJANGO_SETTINGS_MODULE="tests.network.gauges.patient_settings",
        FUELIRP_LOG_LEVEL="DEBUG",
        FUELIRP_DEBUG="true",
    )
    eventually(lambda: asked.is_set() and Reading.objects.count() == 2)
    run = start_run(OPTIONS)
    plan = eventually(Plan.objects.filter(run=run).first)
    assert run.scenario["stations"][0]["tanks"][0]["stock"] == pytest.approx(3000, abs=150)
    assert "A" in stations_served(plan)
    assert states() == {"A": "ok", "B": "ok", "C": "waiting"}
    assert cluster.stop() == 0
    assert states()["C"] == "waiting"  # nor did stopping wait for it
    assert "742916" not in cluster.log.read_text()


@pytest.mark.parametrize("keep_history", [True, False])
def test_loading_a_scenario_keeps_gauges_and_probes(gauged_network, keep_history):
    scenario = network()
    fewer = scenario.model_copy(update={"stations": scenario.stations[1::-1]})
    load_scenario(fewer, replace=True, keep_history=keep_history)
    run_schedule()
    assert states() == {"A": "ok", "B": "ok"}
    assert Reading.objects.get(tank__station__code="A").level == 28000

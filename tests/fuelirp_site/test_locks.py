"""On PostgreSQL, what goes on while planning holds the write lock, and what takes turns."""

from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.test import Client
from django.utils import timezone
from django_q.brokers import get_broker
from django_q.models import OrmQ, Schedule

from access.api.throttling import Meter, UserThrottle
from access.models import FailedLogin, RequestCount, Token
from network.gauges import schedule
from network.gauges.console import Poller
from network.history import save_history
from network.locks import history_transaction
from network.models import DailySales, Delivery, Gauge, Reading, Station, Tank
from solver.models import Worker
from solver.worker.heartbeat import Heartbeat
from solver.worker.liveness import check_in
from solver.worker.queue import send_scheduled_tasks
from tests.factories import RunFactory, TankFactory, WorkerFactory
from tests.locks import PATIENCE, in_thread, open_elsewhere, postgresql_only, wait_until_blocked
from tests.network.gauges.fake_console import FakeConsole, Probe
from tests.network.gauges.polling import run_schedule

pytestmark = [postgresql_only, pytest.mark.django_db(transaction=True)]

NOON = "2026-01-05T12:00:00Z"
READING = {"station": "A", "tank": "T1", "taken_at": NOON, "level": 900}


@pytest.fixture
def tank():
    return TankFactory(station__code="A", code="T1", probes=[1])


def during_planning(action):
    with open_elsewhere():
        return in_thread(action).result(PATIENCE)


def read(tank):
    save_history([Reading(tank=tank, taken_at=timezone.now(), level=700)])


def test_history_is_posted_corrected_imported_and_deleted_during_planning(api, admin_client, tank):
    codes = {"station": "A", "tank": "T1", "quantity": 50}
    sheet = SimpleUploadedFile("a.csv", b"station,tank,taken_at,level\nA,T1,2026-01-06 12:00,800")
    typed = {"tank": tank.pk, "taken_at_0": "2026-01-07", "taken_at_1": "12:00", "level": 700}

    def send():
        answers = [
            api.post("/api/v1/readings/", [READING]),
            api.post("/api/v1/readings/", READING | {"level": 901}),
            api.delete(f"/api/v1/readings/{Reading.objects.get().pk}/"),
            api.post("/api/v1/deliveries/", codes | {"delivered_at": NOON}),
            api.post("/api/v1/daily-sales/", codes | {"date": "2026-01-05"}),
            api.post("/api/v1/imports/readings/", {"file": sheet}, format="multipart"),
            admin_client.post("/admin/network/reading/add/", typed),
        ]
        return [answer.status_code for answer in answers]

    assert during_planning(send) == [201, 200, 204, 201, 201, 200, 302]
    assert [model.objects.count() for model in (Reading, Delivery, DailySales)] == [2, 1, 1]


def test_gauges_are_polled_and_posted_during_planning(api, tank, monkeypatch):
    monkeypatch.setattr(schedule, "_poller", Poller())
    console = FakeConsole({1: Probe(900)})
    Gauge.objects.create(station=tank.station, host="127.0.0.1", port=console.port)
    other = TankFactory(station__code="B", probes=[1])
    Gauge.objects.create(station=other.station, polled_by_workers=False, unit="L")
    poll = {"station": "B", "inventory": console.report("i20100")}
    try:
        during_planning(lambda: (run_schedule(), api.post("/api/v1/gauge-polls/", poll)))
    finally:
        console.close()
    assert {reading.tank for reading in Reading.objects.all()} == {tank, other}


def test_a_user_mistypes_logs_in_and_logs_out_during_planning(admin_user):
    browser = Client()

    def log_in(password):
        fields = {"username": admin_user.username, "password": password}
        return browser.post("/admin/login/", fields).status_code, FailedLogin.objects.count()

    def visit():
        return log_in("wrong"), log_in("password"), browser.post("/admin/logout/").status_code

    assert during_planning(visit) == ((200, 1), (302, 0), 200)


def test_requests_are_counted_during_planning(admin_user, client, settings, monkeypatch):
    settings.API_REQUESTS_PER_MINUTE = 10
    monkeypatch.setattr(UserThrottle, "meter", Meter())
    headers = {"Authorization": f"Bearer {Token.objects.issue(admin_user)[1]}"}
    assert during_planning(lambda: client.get("/api/v1/", headers=headers)).status_code == 200
    assert RequestCount.objects.get().count == 1
    assert Token.objects.get().last_used_on


def test_a_worker_checks_in_beats_and_polls_its_queue_during_planning():
    WorkerFactory(seen_at=timezone.now() - timedelta(1))
    Schedule.objects.update(next_run=timezone.now() + timedelta(1))
    run, broker = RunFactory(status="running", heartbeat_at=timezone.now()), get_broker()

    def work():
        for _ in range(2):
            check_in(is_idle=False)
        Heartbeat(run).beat()
        send_scheduled_tasks()
        broker.enqueue("task")
        [(task, _)] = broker.dequeue()
        broker.acknowledge(task)

    during_planning(work)
    assert (Worker.objects.count(), OrmQ.objects.count()) == (1, 0)
    assert type(run).objects.get().heartbeat_at > run.heartbeat_at


def test_a_row_that_is_sent_twice_at_once_is_new_only_once(api, tank):
    with open_elsewhere(history_transaction, lambda: api.post("/api/v1/readings/", READING)):
        second = in_thread(lambda: api.post("/api/v1/readings/", READING))
        wait_until_blocked(second)
    assert second.result(PATIENCE).json() == {"created": 0, "updated": 0, "unchanged": 1}


def test_an_edit_of_a_tank_keeps_what_a_reading_has_just_set(api, tank):
    Tank.objects.update(stock=0, stock_unknown=True)
    with open_elsewhere(history_transaction, lambda: read(tank)):
        edit = in_thread(lambda: api.patch("/api/v1/tanks/A/T1/", {"ullage_margin": 5}))
        wait_until_blocked(edit)
    assert edit.result(PATIENCE).status_code == 200
    tank.refresh_from_db()
    assert (tank.ullage_margin, tank.stock, tank.stock_unknown) == (5, 700, False)
    assert tank.history_changed_at


@pytest.mark.parametrize("model", [Tank, Station])
def test_a_deletion_takes_along_a_reading_that_is_being_stored(tank, model):
    with open_elsewhere(history_transaction, lambda: read(tank)):
        deletion = in_thread(model.objects.all().delete)
        wait_until_blocked(deletion)
    deletion.result(PATIENCE)
    assert not Reading.objects.exists()


def test_readings_for_a_tank_that_is_being_deleted_are_refused_whole(api, tank):
    TankFactory(station=tank.station, code="T2")
    with open_elsewhere(transaction.atomic, tank.delete):
        post = in_thread(lambda: api.post("/api/v1/readings/", [READING, READING | {"tank": "T2"}]))
        wait_until_blocked(post)
    assert post.result(PATIENCE).status_code == 409
    assert not Reading.objects.exists()

"""Thinning changes no outlook and no report, and does each piece of its work once."""

from datetime import timedelta

import pytest
from django.db import transaction
from django.utils import timezone
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from access.models import Change
from network.history import save_history
from network.models import DailySales, Delivery, Reading, Tank
from network.tickets import SharedTicket, TwinTanks
from planning.forecasting.network_forecast import current_outlooks
from planning.models import NightlySettings
from planning.nightly import thinning
from planning.nightly.schedule import install_schedule
from planning.nightly.thinning import thin_readings
from planning.reports.operations.book_stock import book_stocks
from planning.reports.operations.period import Period
from planning.reports.operations.run_outs import find_run_outs
from solver.models import Run
from tests.factories import RunFactory
from tests.planning.nightly.histories import CAPACITY, generate
from tests.planning.nightly.test_kept_readings import ANY_READINGS


@pytest.fixture
def tank(site, monkeypatch):
    """Readings are thinned before 4 November. The clocks went back on 25 October."""
    monkeypatch.setattr(thinning, "_REST_FACTOR", 0)
    monkeypatch.setattr(thinning, "_READ_AT_ONCE", timedelta(5))
    site.enter_network()
    site.edit(thin_after_days=60)
    Tank.objects.update(capacity=CAPACITY)
    return Tank.objects.first()


def days_ago(days):
    return timezone.now().replace(minute=0, second=0, microsecond=0) - timedelta(days)


def store(tank, seed, age, days, minutes=60):
    readings, deliveries = generate(seed, days_ago(age), days, minutes)
    rows = [Reading(tank=tank, taken_at=at, level=level) for at, level in readings]
    return save_history(
        [*rows, *(Delivery(tank=tank, delivered_at=at, quantity=q) for at, q in deliveries)]
    )


def stored():
    return list(Reading.objects.order_by("tank", "taken_at").values_list("taken_at", "level"))


@settings(
    derandomize=True,
    deadline=None,
    max_examples=5,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.integers(0, 999), st.sampled_from([30, 60]), st.sampled_from([14, 26]), st.integers(0, 9))
def test_outlooks_and_reports_stay_the_same(tank, seed, minutes, days, first):
    """After 14 days of readings the tank is silent. After 26 it has some that forecasts read."""
    start = timezone.localdate(days_ago(78 - first))
    periods = [Period(start, start + timedelta(length)) for length in (1, 4, 30)]

    def figures():
        tanks = Tank.objects.in_bulk()
        reports = [(book_stocks(p, tanks), find_run_outs(p, tanks)) for p in periods]
        return current_outlooks(now, 7), reports

    with transaction.atomic():
        store(tank, seed, 78, days, minutes)
        save_history(
            DailySales(tank=tank, date=start + timedelta(d), quantity=3000) for d in (0, 1, 2)
        )
        now, count = timezone.now(), Reading.objects.count()
        before = figures()
        thin_readings()
        assert figures() == before
        assert Reading.objects.count() < count - 12 * 14
        transaction.set_rollback(True)


@settings(
    derandomize=True,
    deadline=None,
    max_examples=15,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(ANY_READINGS, st.integers(0, 3))
def test_reports_stay_the_same_whatever_the_gauge_showed(tank, readings, first):
    age = timedelta(75)
    start = timezone.localdate(readings[0][0] - age) + timedelta(first)

    def reports():
        tanks, periods = {tank.pk: tank}, [Period(start, start + timedelta(n)) for n in (1, 3)]
        return [(book_stocks(p, tanks), find_run_outs(p, tanks)) for p in periods]

    with transaction.atomic():
        save_history(Reading(tank=tank, taken_at=at - age, level=level) for at, level in readings)
        before = reports()
        thin_readings()
        assert reports() == before
        transaction.set_rollback(True)


def test_it_keeps_newer_readings_and_leaves_no_trace(tank):
    def state():
        recent = Reading.objects.filter(taken_at__date__gte="2026-11-04")
        return recent.count(), Change.objects.count(), list(Tank.objects.values())

    store(tank, 1, 65, 10)
    before = state()
    thin_readings()
    assert state() == before
    assert Reading.objects.filter(taken_at__date="2026-11-03").count() < 12


@pytest.mark.django_db
def test_it_is_on_in_a_new_installation():
    assert NightlySettings.load().thin_after_days == 90


def test_neither_a_program_that_does_not_know_of_it_nor_migrate_switches_it_on(tank):
    NightlySettings(time="03:00").save()
    install_schedule()
    count = store(tank, 1, 400, 3).created - Delivery.objects.count()
    thin_readings()
    assert Reading.objects.count() == count


def test_switching_it_off_stops_it_at_the_next_tank(site, tank, monkeypatch):
    for each in Tank.objects.all():
        store(each, 1, 400, 3)
    monkeypatch.setattr(thinning, "_record", lambda *_: site.edit(thin_after_days=None))
    thin_readings()
    fewer, more = sorted(each.readings.count() for each in Tank.objects.all())
    assert fewer < more == 72


def test_each_day_reads_only_what_has_become_old(site, tank, monkeypatch):
    store(tank, 1, 75, 20)
    site.clock.advance(hours=2)
    thin_readings()
    parts = []
    monkeypatch.setattr(thinning, "_thin", lambda tank, *dates: parts.append(dates) or 0)
    for _ in range(3):
        site.clock.advance(hours=13)
        thin_readings()
    assert [(str(since), str(before)) for since, before in parts] == [("2026-11-04", "2026-11-05")]


def test_a_file_that_is_imported_again_is_thinned_again(site, tank):
    readings, _ = generate(1, days_ago(400), 12)
    results = []
    for _ in range(2):
        save_history(Reading(tank=tank, taken_at=at, level=level) for at, level in readings)
        assert stored() == readings
        site.clock.advance(days=1)
        thin_readings()
        results.append(stored())
    assert results[0] == results[1]
    assert len(results[0]) < len(readings) / 4


def test_it_gives_way_to_a_run_and_goes_on_afterwards(tank):
    store(tank, 1, 400, 3)
    before = stored()
    RunFactory(running=True)
    thin_readings()
    assert stored() == before
    Run.objects.end("cancelled")
    thin_readings()
    assert len(stored()) < len(before)


def test_a_tank_is_thinned_only_once_it_has_a_capacity(site, tank):
    store(tank, 1, 400, 3)
    before = stored()
    Tank.objects.update(call_in=True, capacity=0, stock=0, safety_stock=None)
    thin_readings()
    assert stored() == before
    Tank.objects.update(capacity=CAPACITY)
    site.clock.advance(days=1)
    thin_readings()
    assert len(stored()) < len(before)


@pytest.mark.parametrize("time_unknown", [False, True])
def test_a_ticket_for_twin_tanks_is_shared_as_before(tank, time_unknown):
    twin = Tank.objects.exclude(pk=tank.pk).get()
    Tank.objects.filter(pk=twin.pk).update(station=tank.station, code="twin")
    twin.refresh_from_db()
    start, is_open = days_ago(400), [hour % 24 > 10 for hour in range(24 * 6)]
    for each, delivered in ((tank, 9000), (twin, 0)):
        save_history(
            Reading(
                tank=each,
                taken_at=start + timedelta(hours=hour),
                level=10000 - 100 * sum(is_open[:hour]) + delivered * (hour > 80),
            )
            for hour in range(24 * 6)
        )
    ticket = SharedTicket(start + timedelta(hours=70 if time_unknown else 80), time_unknown, 9000)
    Delivery.objects.create(
        tank=tank, delivered_at=ticket.at, time_unknown=time_unknown, quantity=9000, shared=True
    )
    before = TwinTanks([tank, twin], [ticket.at]).shares(ticket)
    thin_readings()
    assert TwinTanks([tank, twin], [ticket.at]).shares(ticket) == before == {tank: 9000, twin: 0}
    assert twin.readings.count() < 24 * 2

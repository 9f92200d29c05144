from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.utils import timezone

from planning.alerts.outbox import queue_test_alerts, send_due_alerts
from planning.models import Alert, Consignment, Night, NightlySettings, Plan, Trip
from planning.nightly.pruning import prune
from solver.choices import RunStatus
from solver.models import Run
from tests.factories import RunFactory, stored_plan

pytestmark = pytest.mark.django_db


@pytest.fixture
def prune_after(clock, monkeypatch):
    monkeypatch.setattr("planning.nightly.pruning._PAUSE_SECONDS", 0)

    def wait_and_prune(days):
        clock.advance(days=days)
        prune()

    return wait_and_prune


def plan_that_is(state, **fields):
    plan = stored_plan()
    Plan.objects.filter(pk=plan.pk).update(state=state, **fields)
    return plan


def test_old_proposals_and_runs_leave_nothing_behind(prune_after):
    for state in ("proposed", "rejected", "superseded"):
        plan_that_is(state)
    RunFactory(status=RunStatus.FAILED)
    prune_after(29)
    assert Run.objects.count() == 4
    prune_after(1)
    assert [model.objects.count() for model in (Run, Plan, Trip, Consignment)] == [0, 0, 0, 0]


@pytest.mark.parametrize("state", ["approved", "superseded"])
def test_a_plan_that_was_ever_approved_stays_with_its_run_and_its_work(prune_after, state):
    plan = plan_that_is(state, approved_at=timezone.now())
    proposal = stored_plan()
    shared = Trip.objects.get(route__plan=plan).consignment
    Trip.objects.filter(route__plan=proposal).update(consignment=shared)
    prune_after(3000)
    assert (Plan.objects.get(), Run.objects.get()) == (plan, plan.run)
    assert Trip.objects.get().consignment == shared


def test_a_proposal_stays_until_the_day_of_its_pinned_trip_has_passed(prune_after):
    stored_plan(start_date=str(timezone.localdate() + timedelta(40)))
    Trip.objects.update(pinned_at=timezone.now())
    prune_after(39)
    assert Plan.objects.exists()
    prune_after(3)
    assert not Plan.objects.exists()


def test_a_proposal_stays_if_a_truck_drove_one_of_its_trips(prune_after):
    stored_plan()
    trip, now = Trip.objects.get(), timezone.now()
    Consignment.objects.update(state="completed", sent_as=trip, dispatched_at=now, completed_at=now)
    prune_after(31)
    assert Plan.objects.exists()


def test_what_is_active_or_has_only_just_ended_stays(prune_after):
    RunFactory()
    RunFactory(running=True)
    prune_after(31)
    Run.objects.running().end(RunStatus.ERRORED)
    prune_after(1)
    assert Run.objects.count() == 2


@pytest.mark.parametrize(("status", "runs"), [("planning", 1), ("failed", 0)])
def test_a_night_stays_and_holds_its_run_until_it_has_ended(prune_after, status, runs):
    now, run = timezone.now(), RunFactory(status=RunStatus.ERRORED)
    Night.objects.create(date=now.date(), due_at=now, status=status, run=run)
    prune_after(31)
    assert (Night.objects.count(), Run.objects.count()) == (1, runs)


def test_an_alert_stays_while_it_is_pending(prune_after, webhook):
    queue_test_alerts()
    send_due_alerts()
    [pending] = queue_test_alerts()
    prune_after(31)
    assert Alert.objects.get() == pending


def test_an_empty_setting_keeps_everything(prune_after):
    NightlySettings(keep_days=None).save()
    stored_plan()
    prune_after(3000)
    assert Plan.objects.exists()


def test_a_session_is_deleted_once_it_has_expired(prune_after):
    NightlySettings(keep_days=None).save()
    Session.objects.create(session_key="a", expire_date=timezone.now() + timedelta(14))
    prune_after(13)
    assert Session.objects.exists()
    prune_after(2)
    assert not Session.objects.exists()

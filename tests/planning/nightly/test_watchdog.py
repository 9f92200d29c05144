"""No lost task, dead worker or long run keeps a night from its plan."""

import pytest

from planning.models import Night
from planning.nightly import starting
from planning.replan import pipeline
from solver.choices import RunStatus
from solver.models import Run
from tests.factories import RunFactory


@pytest.fixture
def site(site):
    site.enter_network()
    site.at("2027-01-04 02:00")
    return site


def die(*arguments, **details):
    raise SystemExit


def test_a_night_whose_task_is_lost_is_planned_all_the_same(site):
    assert site.ring() == 1
    site.watch()
    assert not Night.objects.exists()
    site.clock.advance(minutes=2)
    site.watch()
    site.solve()
    assert Night.objects.get().status == "succeeded"


def test_a_night_is_taken_up_again_after_its_worker_died(site, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(starting, "start_run", die)
        with pytest.raises(SystemExit):
            site.turn()
    site.watch()
    assert not Run.objects.exists()  # for all that it knows, the first is still at it
    site.clock.advance(minutes=10)
    site.watch()
    site.watch()
    assert Night.objects.get().run == Run.objects.get()


def test_a_night_that_kills_every_worker_fails(site, monkeypatch):
    monkeypatch.setattr(starting, "start_run", die)
    for _ in range(3):
        with pytest.raises(SystemExit):
            site.turn()
        site.clock.advance(minutes=10)
        site.watch()
    night = Night.objects.get(status="failed")
    assert (night.attempts, night.reason) == (3, "Its worker stopped while preparing the run.")


def test_a_slow_worker_that_was_taken_for_dead_adds_no_second_run(site, monkeypatch):
    def slowly(**arguments):
        monkeypatch.setattr(starting, "start_run", pipeline.start_run)
        site.clock.advance(minutes=10)
        site.watch()
        site.watch()
        return pipeline.start_run(**arguments)

    monkeypatch.setattr(starting, "start_run", slowly)
    site.turn()
    assert Night.objects.get(status="planning").run == Run.objects.get()


def wait_behind(site, run, minutes):
    site.clock.advance(minutes=minutes)
    Run.objects.filter(pk=run.pk).update(heartbeat_at=None)  # so that it is not reaped
    site.watch()
    run.refresh_from_db()


def test_a_night_reads_the_levels_only_once_a_worker_is_free(site):
    run = RunFactory(running=True)
    wait_behind(site, run, minutes=5)
    assert Night.objects.get().status == "waiting"
    Run.objects.end(RunStatus.CANCELLED)
    site.watch()
    assert Night.objects.get().status == "planning"


def test_a_long_run_is_asked_to_finish_after_half_an_hour(site):
    run = RunFactory(running=True)
    for minutes in (2, 29, 0):
        wait_behind(site, run, minutes)
    assert not run.stop_requested
    for minutes in (1, 0):
        wait_behind(site, run, minutes)
    assert (run.stop_requested, Night.objects.get().run.status) == (True, "queued")


def test_the_nights_own_long_run_is_left_alone(site):
    site.turn()
    Run.objects.update(status=RunStatus.RUNNING, started_at=Night.objects.get().created_at)
    wait_behind(site, run := Run.objects.get(), minutes=120)
    assert not run.stop_requested

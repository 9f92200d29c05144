"""A night is tried again after a failure that may pass, and only then."""

import pytest
from django.db import OperationalError
from django.db.models import F
from django.utils import timezone

from network.models import Depot, Reading, RoadSettings, Station, Tank
from planning.models import Alert, Night, Plan, PlanningSettings
from planning.nightly import starting
from planning.plans.approval import reject_plan
from planning.replan.pipeline import start_run
from solver.models import Run
from solver.runs import WORKER_GONE, cancel_run
from tests.network.roads.fake_router import fake_router


@pytest.fixture
def site(site):
    site.enter_network(stock=12000)
    site.edit(recipients=["desk@example.org"])
    site.at("2027-01-04 02:00")
    return site


@pytest.fixture
def router(site):
    """The network's router, which is down."""
    for model in (Depot, Station):
        model.objects.update(x=None, y=None, lat=43, lon=11 + F("x") / 1000)
    with fake_router() as router:
        router.fail_after(0)
        RoadSettings(router_url=router.url).save()
        yield router


def mend_router():
    RoadSettings.objects.update(router_url="")


def wait_for_next_attempt(site):
    site.clock.set(Night.objects.first().next_attempt_at)
    site.watch()


def attempts_until_it_fails(site):
    site.turn()
    while Night.objects.first().status == "waiting":
        assert not Alert.objects.exists()
        wait_for_next_attempt(site)
    attempts = Night.objects.get(status="failed").failed_attempts
    return " ".join(f"{timezone.localtime(attempt.began_at):%H:%M}" for attempt in attempts)


def kill_run(site):
    Run.objects.end("errored", reason=WORKER_GONE)
    site.watch()


def test_a_hiccup_wakes_nobody_and_the_plan_has_the_latest_levels(site, router):
    site.turn()
    mend_router()
    site.clock.advance(minutes=1)
    site.watch()
    assert not Run.objects.exists()
    site.clock.advance(minutes=1)
    Reading.objects.create(tank=Tank.objects.first(), taken_at=timezone.now(), level=11111)
    site.watch()
    site.solve()
    night = Night.objects.get()
    assert (night.status, night.attempts, night.reason) == ("succeeded", 2, "")
    assert night.run.scenario["stations"][0]["tanks"][0]["stock"] == pytest.approx(11111, abs=200)
    assert not Alert.objects.exists()


@pytest.mark.parametrize(
    ("fields", "times"),
    [
        ({}, "02:00 02:02 02:07 02:17 02:32 03:02 03:32 04:00"),
        ({"retry_minutes": 0}, "02:00"),
        ({"retry_minutes": 720}, "02:00 02:02 02:07 02:17 02:32 03:02 03:32 04:02 04:32 05:00"),
        ({"extra_times": ["03:00"]}, "02:00 02:02 02:07 02:17 02:30"),
    ],
)
def test_attempts_end_before_the_shift_and_the_next_replan(site, router, fields, times):
    site.at("2027-01-04 01:59")
    site.edit(**fields)
    site.at("2027-01-04 02:00")
    assert attempts_until_it_fails(site) == times
    assert Alert.objects.get(event="night.failed").data["reason"].startswith("The router at")


def test_a_replan_that_will_be_left_out_cuts_no_attempts_short(site, router):
    """The clocks skip 02:30, so the night begins at 03:30 and stands in for 03:45."""
    site.install("2027-03-28 01:00", time="02:30", extra_times=["03:45"], retry_minutes=10)
    site.at("2027-03-28 03:30")
    assert attempts_until_it_fails(site) == "03:30 03:32 03:37 03:40"


def test_a_night_is_not_tried_again_once_the_next_replan_has_begun(site):
    site.at("2027-01-04 01:59")
    site.edit(extra_times=["03:00"])
    site.at("2027-01-04 02:00")
    site.turn()
    Run.objects.update(status="running")
    site.at("2027-01-04 03:00")
    site.turn()
    site.clock.advance(minutes=1)
    site.edit(extra_times=[])
    kill_run(site)
    assert [night.status for night in Night.objects.all()] == ["planning", "failed"]


def test_a_night_that_is_made_up_by_day_is_soon_given_up(site, router):
    site.at("2027-01-04 09:00")
    assert attempts_until_it_fails(site) == "09:00 09:02 09:07 09:15"


def test_a_place_off_the_road_is_told_at_once(site, router):
    with fake_router() as working:
        RoadSettings(router_url=working.url).save()
        Station.objects.filter(code="A").update(lat=11, lon=43)
        assert attempts_until_it_fails(site) == "02:00"
    assert Night.objects.get().failed_attempts[0].cause == "unplannable"


def test_a_cancelled_run_is_not_repeated(site):
    site.turn()
    cancel_run(Run.objects.get())
    assert attempts_until_it_fails(site) == "02:00"


def test_a_database_that_did_not_answer_is_asked_again(site, monkeypatch):
    def fail(**arguments):
        raise OperationalError("connection refused")

    with monkeypatch.context() as patch:
        patch.setattr(starting, "start_run", fail)
        site.turn()
    wait_for_next_attempt(site)
    night = Night.objects.get(status="planning")
    assert [attempt.cause for attempt in night.failed_attempts] == ["database_down"]


def test_a_night_fails_with_its_third_killed_run(site):
    site.turn()
    for _ in range(2):
        kill_run(site)
        wait_for_next_attempt(site)
    kill_run(site)
    night = Night.objects.get(status="failed")
    assert [attempt.run for attempt in night.failed_attempts] == [
        run.pk for run in Run.objects.order_by("pk")
    ]
    assert night.run == Run.objects.first()
    assert Alert.objects.get(event="night.failed").data["attempts"] == 3


def test_a_plan_that_events_overtook_is_made_again(site):
    PlanningSettings.objects.update(approve_automatically=True)
    Tank.objects.update(demand=0)
    site.turn()
    Tank.objects.update(demand=6000)
    site.solve()
    assert Night.objects.get().failed_attempts[0].cause == "not_approved"
    wait_for_next_attempt(site)
    site.solve()
    assert Night.objects.get(status="succeeded").run.plan == Plan.objects.in_force()


def test_workers_that_read_the_same_night_make_one_attempt(site, router):
    site.turn()
    site.clock.advance(minutes=2)
    for night in [Night.objects.get(), Night.objects.get()]:
        starting.start_night(night)
    assert (Night.objects.get().attempts, len(Night.objects.get().failures)) == (2, 2)


@pytest.mark.parametrize(("is_rejected", "status"), [(False, "skipped"), (True, "planning")])
def test_a_planners_newer_plan_takes_its_place(site, router, is_rejected, status):
    site.turn()
    mend_router()
    run = start_run()
    site.clock.advance(minutes=2)
    starting.start_night(Night.objects.get())
    assert Run.objects.get() == run
    night = Night.objects.get()
    site.solve_runs()
    if is_rejected:
        reject_plan(Plan.objects.get())
    starting.start_night(night)
    assert Night.objects.get().status == status
    assert not Alert.objects.exists()


def test_a_planners_long_run_holds_an_attempt_up_for_half_an_hour(site, router):
    site.turn()
    mend_router()
    start_run()
    for minutes, attempts in ((31, 1), (2, 2)):
        site.clock.advance(minutes=minutes)
        site.watch()
        assert Night.objects.get().attempts == attempts


def test_switching_off_ends_the_attempts(site, router):
    site.turn()
    site.edit(enabled=False)
    wait_for_next_attempt(site)
    night = Night.objects.get()
    assert (night.status, night.attempts, night.next_attempt_at) == ("failed", 1, None)


def test_pages_api_and_metrics_show_the_next_attempt(site, router, admin_user, client):
    site.turn()
    client.force_login(admin_user)
    [night] = client.get("/api/v1/nights/").json()["results"]
    assert (night["status"], night["run"], night["attempts"]) == ("waiting", None, 1)
    assert night["next_attempt_at"].startswith("2027-01-04T02:02")
    assert night["failed_attempts"][0]["cause"] == "router_down"
    for page in ("", "planning/night/", f"planning/night/{night['id']}/change/"):
        text = client.get(f"/admin/{page}").text
        assert "The router did not answer" in text
        assert "at 02:02" in text
    metrics = dict(line.rsplit(" ", 1) for line in client.get("/metrics").text.splitlines())
    assert float(metrics["fuelirp_night_failed_attempts"]) == 1
    again = float(metrics["fuelirp_night_next_attempt_timestamp_seconds"])
    assert again == Night.objects.get().next_attempt_at.timestamp()

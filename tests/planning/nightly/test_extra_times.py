"""Several scheduled replans a day."""

import pytest

from network.models import Depot, Station, Tank
from planning.models import Alert, Night
from planning.replan.pipeline import next_scenario, start_run
from solver.engine import to_minutes
from solver.models import Run
from tests.planning.nightly.test_schedule import began, live


def test_each_time_runs_once_a_day(site, api):
    site.edit(extra_times=["10:00", "17:00"])
    live(site, hours=33)
    assert began() == ["04 02:00 CET", "04 10:00 CET", "04 17:00 CET", "05 02:00 CET"]
    listed = api.get("/api/v1/nights/?date=2027-01-04&nightly=false").json()["results"]
    assert [night["extra_time"] for night in listed] == ["17:00", "10:00"]


def test_times_an_hour_apart_all_run_even_if_late(site):
    site.edit(extra_times=["03:00", "04:00"])
    for moment in ("02:20", "03:03", "04:00"):
        site.at(f"2027-01-04 {moment}")
        site.turn()
    assert began() == ["04 02:20 CET", "04 03:03 CET", "04 04:00 CET"]


@pytest.mark.parametrize(
    ("start", "expected"),
    [
        ("2027-03-28 00:00", ["28 01:30 CET", "28 03:30 CEST"]),
        ("2027-10-31 00:00", ["31 01:30 CEST", "31 02:30 CEST", "31 03:30 CET"]),
    ],
)
def test_a_clock_change_repeats_none_and_starts_no_two_at_once(site, start, expected):
    site.install(start, time="02:30", extra_times=["01:30", "03:30"])
    live(site, hours=6)
    assert began() == expected


@pytest.mark.parametrize(
    ("back_at", "expected"), [("14:30", ["11 15:00 CET"]), ("17:00", ["11 18:00 CET"])]
)
def test_after_downtime_at_most_the_last_is_made_up(site, back_at, expected):
    site.edit(extra_times=["10:00", "18:00"])
    site.at(f"2027-01-11 {back_at}")
    live(site, hours=2)
    assert began() == expected


@pytest.mark.parametrize(
    ("change", "later"),
    [
        ({"extra_times": ["09:00"]}, []),
        ({"extra_times": ["10:20"]}, []),
        ({"extra_times": ["11:00"]}, ["04 11:10 CET"]),
        ({"extra_times": ["08:00", "10:00"]}, []),
        ({"extra_times": ["02:00"], "time": "10:00"}, []),
    ],
)
def test_a_time_that_is_changed_after_it_has_run(site, change, later):
    site.edit(extra_times=["10:00"])
    site.night("2027-01-04 10:00")
    site.clock.advance(minutes=10)
    site.edit(**change)
    live(site, hours=3)
    assert began() == ["04 10:00 CET", *later]


def test_a_time_that_is_added_after_its_hour_is_not_owed(site):
    site.night("2027-01-04 02:00")
    site.at("2027-01-04 14:00")
    site.edit(extra_times=["10:00"])
    live(site, hours=1)
    assert began() == ["04 02:00 CET"]


def test_a_replan_has_the_one_before_it_finish_and_waits_for_its_plan(site):
    site.enter_network()
    site.edit(extra_times=["03:00"])
    site.at("2027-01-04 02:00")
    site.turn()
    Run.objects.update(status="running")
    site.at("2027-01-04 03:00")
    site.turn()
    assert Run.objects.get().stop_requested
    Run.objects.update(status="queued")
    site.solve()
    assert [night.status for night in Night.objects.all()] == ["planning", "succeeded"]


def test_a_failure_and_its_run_outs_are_told_again_only_at_night_or_with_news(site):
    def alerts_at(moment):
        site.night(moment)
        return sorted(
            Alert.objects.filter(night=Night.objects.first()).values_list("event", flat=True)
        )

    site.enter_network()
    site.edit(extra_times=["10:00", "18:00"], recipients=["desk@example.org"])
    Depot.objects.update(x=None, y=None, lat=43, lon=11)
    Tank.objects.filter(station__code="B").update(demand=0)
    assert alerts_at("2027-01-04 02:00") == ["night.failed", "run_out.predicted"]
    assert alerts_at("2027-01-04 10:00") == []
    assert len(Night.objects.first().run_outs) == 1
    Tank.objects.update(demand=6000)
    assert alerts_at("2027-01-04 18:00") == ["run_out.predicted"]
    assert alerts_at("2027-01-05 02:00") == ["night.failed", "run_out.predicted"]


def test_a_failure_is_news_if_a_planner_has_made_a_plan_since_the_last(site):
    site.enter_network()
    site.edit(extra_times=["10:00"], recipients=["desk@example.org"])
    Depot.objects.update(x=None, y=None, lat=43, lon=11)
    site.night("2027-01-04 02:00")
    site.at("2027-01-04 07:00")
    Depot.objects.update(x=0, y=0, lat=None, lon=None)
    start_run()
    site.solve()
    Station.objects.filter(code="A").update(x=None, y=None, lat=43, lon=11)
    site.night("2027-01-04 10:00")
    assert [night.failed_attempts[-1].cause for night in Night.objects.all()] == ["unplannable"] * 2
    assert Alert.objects.filter(event="night.failed").count() == 2


def test_a_replan_made_while_the_clock_was_months_ahead_stands_in_for_none(site):
    site.edit(extra_times=["10:00"])
    site.night("2027-06-01 10:00")
    site.at("2027-01-04 01:00")
    live(site, hours=10)
    assert began()[1:] == ["04 02:30 CET", "04 10:00 CET"]


@pytest.mark.parametrize(("extra_times", "hours"), [([], 24), (["10:00", "18:00"], 7)])
def test_only_trips_that_load_before_the_next_plan_are_topped_up(site, extra_times, hours):
    site.enter_network()
    site.edit(extra_times=extra_times)
    site.at("2027-01-04 03:00")
    scenario = next_scenario()
    assert to_minutes(scenario.top_up_until) - to_minutes(scenario.start_time) == hours * 60


def test_the_metrics_give_the_longest_gap(site, admin_user, client):
    site.edit(extra_times=["08:00", "16:00"])
    site.at("2027-01-06 03:00")
    client.force_login(admin_user)
    assert "fuelirp_night_interval_seconds 36000.0" in client.get("/metrics").text

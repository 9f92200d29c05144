import re

import pytest
from pytest_django.asserts import assertContains, assertNotContains

from network.models import Tank, VehicleType
from planning.dispatch import ReportedDrop, complete_trip, dispatch_trip
from planning.forecasting.stored_outlooks import refresh_outlooks
from planning.models import Night, NightlySettings, Outage
from planning.studies.what_ifs.changes import Changes
from planning.studies.what_ifs.runs import start_what_if
from solver.models import Worker
from tests.factories import DepotFactory, TankFactory, UserFactory
from tests.planning.world import MONDAY, TUESDAY, approved, finish, proposed, to
from tests.solver.engine.builders import trip

pytestmark = pytest.mark.django_db

TANKS = "/admin/planning/tankoutlook/overview/"


def run_outs(client):
    refresh_outlooks()
    rows = client.get(TANKS).context["run_outs"]
    return [(outlook.tank.station.code, run_out.is_at_risk) for outlook, run_out in rows]


def trips(client):
    rows = client.get("/admin/").context["trips"]
    return [(trip.stops.all()[0].station, status) for status, trip in rows]


def test_a_new_installation_is_shown_the_next_step_and_both_ways_to_take_it(admin_client):
    DepotFactory()
    page = admin_client.get("/admin/")
    for text in ("add your stations and tanks", "/network/tank/import/", "/network/station/add/"):
        assertContains(page, text)


def test_a_failed_night_shows_its_reason(admin_client, world):
    Night.objects.create(date=MONDAY, due_at=world.now, status="failed", reason="No router.")
    assertContains(admin_client.get("/admin/"), "No router.")


def test_an_old_success_does_not_hide_a_night_that_never_began(admin_client, admin_user, world):
    NightlySettings.objects.update(enabled=True, enabled_at=world.now)
    Night.objects.create(date=MONDAY, due_at=world.now, status="succeeded")
    world.at("08:00", TUESDAY)
    admin_client.force_login(admin_user)
    page = admin_client.get("/admin/")
    assertContains(page, "Has not begun")
    assertNotContains(page, "Succeeded")


def test_a_proposal_waits_for_approval_but_a_what_if_does_not(admin_client, world):
    plan = proposed(trip("A"))
    finish(start_what_if(Changes(demand_percent=20)).changed_run)
    assert admin_client.get("/admin/").context["waiting"]["plan"] == plan


@pytest.mark.parametrize("url", ["/admin/", TANKS, "/admin/planning/tankoutlook/"])
def test_a_page_says_how_far_the_stored_outlooks_are_behind(admin_client, world, url):
    def text():
        return " ".join(admin_client.get(url).text.split())

    assert "3 tanks have no outlook yet" in (page := text())
    assert "No worker is running to update" in page
    assert "No tank runs dry" not in page
    refresh_outlooks()
    world.at("02:05")
    world.read(A=9000, B=9000)
    Worker.objects.create(name="w", seen_at=world.now)
    assert "outlooks are from Mon 4 Jan, 02:00" in (page := text())
    assert "2 tanks have readings or deliveries that are not in" in page
    assert ("every 4s" in page, "No worker" in page) == (True, False)
    refresh_outlooks()
    assert ("not in the outlooks" in (page := text()), "every 30s" in page) == (False, True)


def test_a_tank_just_filled_is_not_said_to_run_dry_by_its_old_outlook(admin_client, world):
    world.read(A=1000)
    plan = approved(trip("A"))
    world.at("06:00")
    dispatch_trip(to("A", plan))
    world.at("08:00")
    assert run_outs(admin_client)[0] == ("A", False)
    world.at("08:01")
    complete_trip(to("A", plan))
    context = admin_client.get("/admin/").context
    assert context["check"].tanks_at_risk == []
    assert "A T1" not in [str(outlook.tank) for outlook, _ in context["run_outs"]]


def test_tanks_that_no_drop_saves_come_first_and_then_the_earliest(admin_client, world):
    world.at("02:01")
    Tank.objects.update(stock_overrides_readings=True, stock_entered_at=world.now)
    for code, stock in {"A": 9000, "B": 1500, "C": 3000}.items():
        Tank.objects.filter(station__code=code).update(stock=stock)
    approved(trip("B"))
    assert run_outs(admin_client) == [("C", True), ("B", False), ("A", False)]
    world.at("09:00")  # and B's trip has not left
    assert run_outs(admin_client)[0] == ("B", True)


def test_a_trip_that_nobody_completed_does_not_save_its_tank_for_ever(
    admin_client, admin_user, world
):
    dispatch_trip(to("A", approved(trip("A"))))
    world.at("08:00", TUESDAY)
    admin_client.force_login(admin_user)
    world.read(A=1500)
    assert run_outs(admin_client)[0] == ("A", True)


@pytest.mark.parametrize(("left_at", "is_at_risk"), [("08:30", False), ("09:30", True)])
def test_a_truck_that_leaves_late_arrives_late(admin_client, world, left_at, is_at_risk):
    plan = approved(trip("A"))
    world.at("08:00")
    world.read(A=200)  # for two hours, and the drive takes one
    world.at(left_at)
    dispatch_trip(to("A", plan))
    assert run_outs(admin_client)[0] == ("A", is_at_risk)


def test_stale_readings_are_listed_and_lead_to_the_list_of_them(admin_client, admin_user, world):
    world.at("16:00", TUESDAY)
    admin_client.force_login(admin_user)
    world.read(A=6200, C=6200)
    refresh_outlooks()
    context = admin_client.get(TANKS).context
    listed = admin_client.get(
        "/admin/planning/tankoutlook/", {"gauge__in": context["doubtful_filter"]}
    )
    assert [str(outlook.tank) for outlook in context["doubtful"]] == ["B T1"]
    assert list(listed.context["cl"].result_list) == list(context["doubtful"])


def test_todays_trips_come_with_the_overdue_first(admin_client, world):
    plan = approved(trip("A"), trip("B", vehicle=2), trip("C", day=2))
    world.at("06:00")
    dispatch_trip(to("A", plan))
    world.at("06:30")
    assert trips(admin_client) == [("B", "overdue"), ("A", "dispatched")]


def test_the_rest_of_a_night_shift_is_shown_where_it_can_be_dispatched(
    admin_client, admin_user, world
):
    world.load({"shift": ["23:00", "32:00"]})
    world.at("12:00")
    old = approved(trip("A"), trip("B"))
    world.at("23:00")
    dispatch_trip(to("A", old))
    world.at("00:10", TUESDAY)
    admin_client.force_login(admin_user)
    assert trips(admin_client) == [("B", "planned"), ("A", "dispatched")]
    new = approved(trip("B"))
    page, key = admin_client.get("/admin/"), to("B", new).pk
    assertContains(page, "Mon 01:00+1")
    link = re.search(f'href="([^"]*)#trip-{key}"', page.text)[1]
    assertContains(admin_client.get(link), f"/trips/{key}/dispatch/")
    assertContains(admin_client.get(link.partition("?")[0]), f"/trips/{key}/dispatch/")


def test_a_trip_that_two_plans_list_is_shown_once(admin_client, world):
    plan = approved(trip("A"))
    world.at("06:00")
    dispatch_trip(to("A", plan))
    approved()
    assert trips(admin_client) == [("A", "dispatched")]


def test_a_trip_whose_truck_broke_down_says_so(admin_client, world):
    approved(trip("A"))
    Outage.objects.create(
        vehicle_type=VehicleType.objects.get(), vehicle_number=1, first_day=MONDAY
    )
    assert trips(admin_client) == [("A", "out of service")]


def test_the_chart_sets_the_same_trips_and_costs_beside_each_other(admin_client, world):
    approved(trip("B"))
    world.at("02:30")
    plan = approved(trip("A"), trip("B", vehicle=2))
    proposed(trip("C"))
    world.at("06:00")
    dispatch_trip(to("A", plan))
    world.at("08:00")
    complete_trip(to("A", plan), km=120, drops=[ReportedDrop(1, 6000)])
    series = admin_client.get("/admin/").context["costs"].series
    assert [line.points for line in series] == [[(MONDAY, 100 / 8)], [(MONDAY, 120 / 6)]]


@pytest.mark.parametrize(
    ("may", "link"),
    [
        ("view_plan", "/planning/plan/"),
        ("view_night", "/planning/night/"),
        ("view_tankoutlook", "/planning/tankoutlook/"),
    ],
)
def test_each_part_is_for_those_who_may_see_its_rows(client, world, may, link):
    approved(trip("A"))
    Night.objects.create(date=MONDAY, due_at=world.now, status="succeeded")
    refresh_outlooks()
    others = {"view_plan", "view_night", "view_tankoutlook"} - {may}
    client.force_login(UserFactory(may=others))
    assertNotContains(client.get("/admin/"), link)
    client.force_login(UserFactory(may=[may]))
    assertContains(client.get("/admin/"), link)


def test_the_overviews_refresh_takes_the_right_to_see_outlooks(client):
    client.force_login(UserFactory(may=["view_plan"]))
    assert client.get(TANKS).status_code == 403


def test_more_tanks_and_trips_take_no_more_queries(admin_client, count_queries, world):
    def counts():
        refresh_outlooks()
        return [count_queries(admin_client, url) for url in (TANKS, "/admin/")]

    approved(trip("A"))
    few = counts()
    TankFactory.create_batch(5, demand=10)
    approved(trip("A"), trip("B"), trip("C", vehicle=2))
    assert counts() == few

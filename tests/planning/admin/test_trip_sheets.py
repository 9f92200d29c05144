import pytest
from pytest_django.asserts import assertContains, assertNotContains

from network.models import Station, VehicleType
from planning.dispatch import cancel_trip, dispatch_trip
from planning.models import Outage
from planning.plans.approval import approve_plan
from planning.replan.pipeline import start_run
from solver.engine import Options
from tests.factories import UserFactory
from tests.planning.world import MONDAY, TUESDAY, approved, finish, proposed, to
from tests.solver.engine.builders import trip

pytestmark = pytest.mark.usefixtures("world")


@pytest.fixture
def plan():
    return approved(trip("A"), trip("B"), trip("C", vehicle=2), trip("C", day=2))


def sheet(plan, code):
    return f"/admin/planning/plan/{plan.pk}/trips/{to(code, plan).pk}/sheet/"


def day(plan, number=1):
    return f"/admin/planning/plan/{plan.pk}/days/{number}/sheets/"


def printed(client, url):
    return [sheet["card"].trip for sheet in client.get(url).context["sheets"]]


def test_a_sheet_has_the_load_and_the_times(admin_client, plan):
    page = admin_client.get(sheet(plan, "A"))
    for text in ("truck 1, trip 1", "8,000 L", "6,680 kg", "Unload 07:00"):
        assertContains(page, text)


def test_a_days_sheets_come_in_the_order_of_loading(admin_client, plan):
    trips = printed(admin_client, day(plan))
    assert [trip.stops.get().station for trip in trips] == ["A", "C", "B"]


def test_in_whole_days_the_first_sheets_begin_with_the_rest_of_last_nights_shift(
    admin_client, admin_user, world
):
    world.load({"shift": ["23:00", "32:00"]})
    world.at("12:00")
    old = approved(trip("A"), trip("B"))
    world.at("23:00")
    dispatch_trip(to("A", old))
    world.at("00:10", TUESDAY)
    admin_client.force_login(admin_user)
    approve_plan(new := finish(start_run(Options(method="exact")), trip("C")))
    assert printed(admin_client, day(new)) == [to("B", old), to("C", new)]
    assert printed(admin_client, day(new, 2)) == []


def test_a_cancelled_trip_is_not_printed_with_its_day(admin_client, plan):
    cancel_trip(to("B", plan))
    assert len(printed(admin_client, day(plan))) == 2


def test_only_the_plan_in_force_may_be_loaded(admin_client, plan):
    assertNotContains(admin_client.get(day(plan)), "Do not load")
    new = proposed(trip("A", "B"))
    assertContains(admin_client.get(day(new)), f"Do not load. {new} is not in force.")


def test_a_cancelled_trip_is_not_loaded(admin_client, plan):
    cancel_trip(to("A", plan))
    assertContains(admin_client.get(sheet(plan, "A")), "Do not load. This trip has been cancelled")


def test_a_dispatched_trips_sheet_is_the_one_to_drive_by(admin_client, plan):
    Station.objects.filter(code="A").update(address="1 Quay Road", site_notes="North gate")
    dispatch_trip(to("A", plan))
    page = admin_client.get(sheet(plan, "A"))
    assertNotContains(page, "Do not load")
    for text in ("Dispatched on Mon 4 Jan at 02:00", "1 Quay Road", "North gate"):
        assertContains(page, text)


def test_a_truck_out_of_service_is_not_loaded(admin_client, plan):
    kind = VehicleType.objects.get()
    Outage.objects.create(vehicle_type=kind, vehicle_number=2, first_day=MONDAY)
    assertContains(admin_client.get(day(plan)), "Do not load. truck 2 is out of service", count=1)


def test_a_trip_that_has_gone_is_printed_as_it_went(admin_client, world, plan):
    world.at("06:00")
    dispatch_trip(to("A", plan))
    assert printed(admin_client, sheet(approved(), "A")) == [to("A", plan)]


@pytest.mark.parametrize("number", [0, 4, 10**20])
def test_a_day_outside_the_plan_has_no_page(admin_client, plan, number):
    assert admin_client.get(day(plan, number)).status_code == 404


def test_a_day_without_trips_says_so(admin_client, plan):
    assertContains(admin_client.get(day(plan, 3)), "No trips on Wednesday")


@pytest.mark.parametrize(("may", "status"), [(["view_plan"], 200), (["view_run"], 403)])
def test_whoever_may_view_plans_may_print(client, plan, may, status):
    client.force_login(UserFactory(may=may))
    assert {client.get(url).status_code for url in (sheet(plan, "A"), day(plan))} == {status}

import pytest
from pytest_django.asserts import assertContains, assertNotContains

from planning.models import Plan, Trip
from tests.factories import UserFactory
from tests.planning.world import MONDAY, TUESDAY, approved, calls, to
from tests.solver.engine.builders import trip, vehicle_type
from tests.web import submit

pytestmark = pytest.mark.usefixtures("world")


@pytest.fixture
def plan():
    return approved(trip("A", "B"), trip("C", vehicle=2))


def page(plan, step="change"):
    return f"/admin/planning/plan/{plan.pk}/{step}/"


def url(plan, station, step):
    return page(plan, f"trips/{to(station, plan).pk}/{step}") + f"?station={station}"


def place_of(station, plan):
    route = to(station, plan).route
    return route.date, route.vehicle, calls([to(station, plan).spec()])[0]


@pytest.mark.parametrize(
    ("chosen", "place"),
    [({"vehicle": "2:truck"}, (MONDAY, 2, ["B"])), ({"day": 2}, (TUESDAY, 1, ["B"]))],
)
def test_a_truck_or_a_day_alone_moves_a_stop_to_a_new_trip(admin_client, plan, chosen, place):
    checked = submit(admin_client, url(plan, "B", "move-stop"), **chosen, check="")
    assertContains(checked, "Total cost +40.00")
    assert Plan.objects.get().total_cost == 200
    submit(admin_client, url(plan, "B", "move-stop"), **chosen)
    assert place_of("B", plan) == place


def test_a_move_that_cannot_be_says_why_and_pins_nothing(admin_client, plan):
    move, full = url(plan, "C", "move-stop"), to("A", plan).pk
    assertContains(submit(admin_client, move), "Nothing was changed")
    assertContains(submit(admin_client, move, to_trip=full), "short of compartments")
    assertContains(submit(admin_client, move, to_trip=full, day=2), "Not both")
    assert not any(row.is_pinned for row in Trip.objects.all())


def test_a_handover_is_shown_with_its_cost_and_undone(admin_client, plan):
    handed = admin_client.post(url(plan, "C", "reassign"), {"vehicle": "1:truck"}, follow=True)
    assertContains(handed, "Gave the trip of truck 2 to C on Mon 4 Jan to truck 1.")
    assertContains(handed, undo := page(plan, f"undo/{plan.edits.get().pk}"))
    assertNotContains(admin_client.post(undo, follow=True), undo)
    assert place_of("C", plan) == (MONDAY, 2, ["C"])
    assertContains(admin_client.post(undo, follow=True), "has no edit to undo")


def test_a_drag_that_would_leave_a_tank_short_asks_first(admin_client, world):
    small = vehicle_type("small", compartments=[1000])
    world.load(days=5, vehicle_types=[vehicle_type(), small])
    plan = approved(trip("A"))
    asked = admin_client.post(url(plan, "A", "reassign"), {"vehicle": "1:small", "dragged": ""})
    assertContains(asked, "is not saved yet")
    assert not plan.edits.exists()


def test_a_trip_is_added_in_two_steps_and_then_a_stop(admin_client, plan):
    assertContains(admin_client.get(page(plan, "add-trip") + "?day=2"), "Next")
    second = page(plan, "add-trip") + "?day=2&station=A"
    assertContains(submit(admin_client, second, vehicle="1:truck"), "at least one tank")
    submit(admin_client, second, vehicle="1:truck", tank_1=5000)
    new = Trip.objects.get(route__day=2)
    submit(admin_client, page(plan, f"trips/{new.pk}/add-stop") + "?station=C", tank_1=4000)
    assert sorted(calls([Trip.objects.get(route__day=2).spec()])[0]) == ["A", "C"]


def test_a_quantity_and_a_time_are_changed(admin_client, plan):
    assertContains(submit(admin_client, url(plan, "C", "quantities")), "Nothing was changed")
    submit(admin_client, url(plan, "C", "quantities"), tank_1=11000)
    assertContains(submit(admin_client, url(plan, "C", "time"), loading="3:00"), "works from")
    submit(admin_client, url(plan, "C", "time"), loading="9:15")
    drops = to("C", plan).numbered_drops().values()
    assert (sum(drop.quantity for drop in drops), to("C", plan).loading) == (11000, "09:15")


def test_a_stop_is_pinned_from_its_card(admin_client, plan):
    for step, count in [("pin-stop", 1), ("unpin-stop", 0)]:
        pressed = admin_client.post(url(plan, "B", step), {"station": "B"}, follow=True)
        assertContains(pressed, "Unpin day", count=count)


def test_a_viewer_is_offered_no_edit(client, plan):
    client.force_login(UserFactory(may=["view_plan"]))
    text = client.get(page(plan)).text
    assert [word for word in ("reassign", "add-trip", "pin-stop", "phone") if word in text] == []

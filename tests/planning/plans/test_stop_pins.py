import pytest
from pytest_django.asserts import assertContains, assertNotContains

from network.models import Station
from network.spreadsheets.exporter import export_sheet
from planning.dispatch import cancel_trip
from planning.exceptions import NoChangeError, RefusedError
from planning.models import Order, Trip
from planning.orders.spreadsheet import Orders
from planning.plans.approval import approve_plan, reject_plan
from planning.plans.edits import AskedDrop, move_stop, remove_stop, set_quantities
from planning.plans.pins import pin_trip
from planning.plans.placement import NewTrip
from planning.plans.stop_pins import pin_stop, unpin_stop
from planning.plans.trip_edits import reassign_trip
from planning.plans.undo import undo_edit
from planning.replan.pipeline import next_scenario
from tests.network.spreadsheets.files import faults
from tests.planning.world import MONDAY, TUESDAY, approved, proposed, solved, to
from tests.solver.engine.builders import trip


@pytest.fixture
def plan(world):
    """No tank needs fuel, so a replan has no reason of its own to keep a stop."""
    world.read(A=20000, B=20000, C=20000)
    plan = approved(trip("A", "B", day=2))
    pin_stop(to("B", plan), "B")
    return plan


def stops(plan):
    rows = Trip.objects.listed_in(plan)
    return [(stop.station, row.route.date) for row in rows for stop in row.stops.all()]


def test_a_replan_keeps_the_stop_on_its_day_and_not_the_rest_of_its_trip(plan):
    approve_plan(later := solved())
    assert stops(later) == [("B", TUESDAY)]
    unpin_stop(to("B", later), "B")
    assert stops(later) == [("B", TUESDAY)]
    assert next_scenario().orders == next_scenario().fixed_trips == []


def test_a_proposal_without_the_stop_is_not_approved(world):
    plan, proposal = approved(trip("B", day=2)), proposed(trip("B", day=3))
    pin_stop(to("B", plan), "B")
    with pytest.raises(RefusedError, match="It lacks 4,000 L of order PIN-"):
        approve_plan(proposal)


@pytest.mark.parametrize(
    "edit",
    [
        lambda row: remove_stop(row, "B"),
        lambda row: move_stop(row, "B", NewTrip(MONDAY, "truck", 1)),
        lambda row: reassign_trip(row, NewTrip(MONDAY, "truck", 1)),
        lambda row: set_quantities(row, "B", [AskedDrop("T1", 5000)]),
    ],
)
def test_no_edit_takes_it_off_its_day(plan, edit):
    with pytest.raises(RefusedError, match="B is pinned to its day"):
        edit(to("B", plan))


def test_it_may_go_to_another_truck_that_day(plan):
    move_stop(to("B", plan), "B", NewTrip(TUESDAY, "truck", 2))
    with pytest.raises(NoChangeError, match="pinned to Tue 5 Jan already"):
        pin_stop(to("B", plan), "B")


def test_unpinning_reaches_every_open_plan(plan):
    pin_trip(to("B", plan))
    unpin_stop(to("B", proposal := proposed()), "B")
    for each in (plan, proposal):
        assert [drop.order for drop in to("B", each).numbered_drops().values()] == ["", ""]
    approve_plan(proposal)


def test_unpinning_can_be_undone(plan):
    before = next_scenario().orders
    unpin_stop(to("B", plan), "B")
    undo_edit(plan)
    assert (next_scenario().orders, Order.objects.with_progress().get().state) == (
        before,
        "planned",
    )


def test_rejecting_a_proposal_takes_back_its_pins(world):
    pin_stop(to("A", proposal := proposed(trip("A"))), "A")
    assert len(next_scenario().orders) == 1
    reject_plan(proposal)
    assert next_scenario().orders == []


def test_a_pin_is_listed_with_the_orders_only_if_no_trip_has_its_stop(admin_client, plan):
    code, station = Order.objects.get().code, Station.objects.get(code="B")
    pages = "/admin/planning/order/", f"/admin/network/station/{station.pk}/change/"
    for page in pages:
        assertNotContains(admin_client.get(page), code)
    cancel_trip(to("B", plan))
    for page in pages:
        assertContains(admin_client.get(page), code)


def test_a_pin_is_not_exported_as_an_order(plan):
    assert b"PIN-" not in export_sheet(Orders(), "csv")


def test_the_api_can_leave_pins_out(api, plan):
    lists = (api.get(f"/api/v1/orders/?is_pin={flag}").json() for flag in ("true", "false"))
    assert [len(each["results"]) for each in lists] == [1, 0]


def test_a_pin_is_not_changed_as_an_order(api, admin_client, plan):
    pin = Order.objects.get()
    url, pages = f"/api/v1/orders/{pin.code}/", "/admin/planning/order/"
    for response, status in (
        (api.patch(url, {"quantity": 7000}, format="json"), 400),
        (api.patch(url, {"cancelled": True}, format="json"), 400),
        (api.post("/api/v1/orders/", [{"code": pin.code, "note": "x"}], format="json"), 400),
        (api.post(f"{url}cancel/"), 409),
        (api.delete(url), 409),
        (admin_client.get(f"{pages}{pin.pk}/delete/"), 200),
    ):
        assertContains(response, "Unpin the stop instead.", status_code=status)
    assert "Unpin the stop" in str(faults("orders", f"code,quantity\n{pin.code},7000\n"))
    assert Order.objects.get().updated_at == pin.updated_at


def test_a_proposals_pin_is_not_cancelled_from_the_list_of_orders(admin_client, world):
    pin_stop(to("A", proposed(trip("A"))), "A")
    action = {"action": "cancel", "_selected_action": Order.objects.get().pk}
    response = admin_client.post("/admin/planning/order/", action, follow=True)
    assertContains(response, "Unpin the stop instead.")
    assert not Order.objects.get().cancelled


def test_a_pin_with_no_stop_to_unpin_can_be_cancelled(api, plan):
    cancel_trip(to("B", plan))
    url = f"/api/v1/orders/{Order.objects.get().code}/"
    response = api.patch(url, {"quantity": 7000}, format="json")
    assertContains(response, "can only be cancelled", status_code=400)
    assert api.post(f"{url}cancel/").json()["state"] == "cancelled"

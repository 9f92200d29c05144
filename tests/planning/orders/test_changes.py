"""What a change to an order does to the plan in force, to pins, and to proposals."""

from datetime import timedelta

import pytest

from network.models import Tank, VehicleType
from planning.dispatch import dispatch_trip
from planning.exceptions import RefusedError
from planning.models import Order, Plan, Trip
from planning.orders.changes import follow_changes
from planning.plans.approval import approve_plan
from planning.plans.draft import scenario_of
from planning.plans.order_checks import order_news
from planning.plans.pins import pin_trip
from planning.replan.pipeline import next_scenario
from tests.planning.orders.builders import at, deliver, fetch, loads, place, progress, serving
from tests.planning.world import TUESDAY, approved, proposed, to

pytestmark = pytest.mark.usefixtures("world")


def change(code="O1", **fields):
    Order.objects.filter(code=code).update(**fields)
    return " ".join(follow_changes([code]))


def in_force():
    return loads(trip.spec() for trip in Trip.objects.to_dispatch())


@pytest.fixture
def plan(world):
    place(), place("O2", "B")
    return approved(serving(O1=6000, O2=6000))


def test_a_cancelled_order_leaves_the_plan_in_force_without_a_shortfall(plan):
    assert "Took out a drop for order O1, which has been cancelled." in change(cancelled=True)
    assert in_force() == [{"O2": 6000}]
    edited = Plan.objects.get(pk=plan.pk)
    assert edited.total_cost < plan.total_cost
    assert not edited.document.get("unfilled_orders")
    least = {order.code: order.min_quantity for order in scenario_of(edited).orders}
    assert least == {"O1": 0, "O2": None}


def test_a_trip_with_nothing_left_is_cancelled(plan):
    change(cancelled=True)
    assert "which had nothing left to deliver" in change("O2", cancelled=True)
    assert [trip.state for trip in Trip.objects.all()] == ["cancelled"]


def test_a_pinned_trip_is_cut_to_a_lower_quantity_and_stays_pinned(plan):
    pin_trip(to("A", plan))
    change(quantity=2500)
    assert in_force() == loads(next_scenario().fixed_trips) == [{"O1": 2500, "O2": 6000}]
    assert progress() == ("planned", 2500)


def test_a_drop_that_would_be_too_small_goes_whole(world):
    VehicleType.objects.update(metered=False, min_fill=0.5)
    place(), place("O2", "B")
    approved(serving(O1=6000, O2=6000))
    change(quantity=2500)
    assert (in_force(), progress()) == ([{"O2": 6000}], ("open", 2500))


def test_an_order_that_is_moved_or_postponed_is_open_again(plan):
    assert "is now for C T1" in change(tank=Tank.objects.get(station__code="C"))
    assert "may not come before 06:00 on Tue 5 Jan" in change("O2", earliest=at("06:00", TUESDAY))
    assert (in_force(), progress(), progress("O2")) == ([], ("open", 6000), ("open", 6000))


def test_a_higher_quantity_leaves_the_plan_as_it_is(plan):
    assert change(quantity=7000) == ""
    assert (in_force(), progress()) == ([{"O1": 6000, "O2": 6000}], ("open", 7000))


def test_a_large_first_drop_cuts_the_second(world):
    place(quantity=12000)
    plan = approved(serving(O1=6000), serving(day=2, O1=6000))
    world.at("08:00")
    deliver(Trip.objects.listed_in(plan).first(), 7000)
    assert in_force() == [{"O1": 5000}]


def test_a_trip_for_a_deleted_order_cannot_be_dispatched(plan):
    Order.objects.filter(code="O1").delete()
    with pytest.raises(
        RefusedError, match="truck 1 would take 6,000 L for order O1, which was del"
    ):
        dispatch_trip(to("A", plan))


@pytest.mark.parametrize("fields", [{"cancelled": True}, {"quantity": 1000}])
def test_a_trip_on_the_road_stays_as_it_was_loaded(world, plan, fields):
    world.at("06:00")
    dispatch_trip(to("A", plan))
    assert "Order O1, on truck 1: 6,000 are on the road" in change(**fields)
    assert loads(next_scenario().fixed_trips) == [{"O1": 6000, "O2": 6000}]
    assert not approved().document.get("unfilled_orders")
    assert fetch().on_the_road == 6000


def test_a_pin_in_a_proposal_loses_a_cancelled_order(world):
    place(), place("O2", "B")
    pin_trip(to("A", proposed(serving(O1=6000, O2=6000))))
    change(cancelled=True)
    plan = approved()
    assert in_force() == [{"O2": 6000}]
    assert "O1" in plan.warnings.get(kind="trip_trimmed").message


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"cancelled": True}, "6,000 L for order O1, which has been cancelled"),
        ({"quantity": 2000}, "order O1, which needs only 2,000 more"),
        ({"quantity": 7000}, "It lacks 1,000 L of order O1, which is due by 12:00 on Mon 4 Jan"),
        ({"latest": at("06:30")}, "It comes at 07:00 on Mon 4 Jan with order O1, which is due by"),
    ],
)
def test_a_proposal_is_refused_after_its_order_has_changed(fields, reason):
    place(latest=at("12:00"))
    plan = proposed(serving(O1=6000))
    change(**fields)
    with pytest.raises(RefusedError, match=reason):
        approve_plan(plan)


def test_only_an_urgent_new_order_keeps_a_proposal_from_approval():
    plan = proposed()
    place("ANY"), place("FAR", latest=at("12:00") + timedelta(30))
    place("LATER", latest=at("12:00") + timedelta(2)), place("SOON", latest=at("12:00"))
    news = {
        item.message.split()[6].strip(".,"): item.prevents_approval for item in order_news(plan)
    }
    assert news == {"ANY": False, "LATER": False, "SOON": True}
    change("SOON", cancelled=True)
    approve_plan(plan)
    assert Plan.objects.in_force() == plan


def test_a_plan_that_reports_its_unmet_orders_can_be_approved():
    place(latest=at("06:30")), place("O2", "B", latest=at("12:00"))
    assert order_news(approved(serving(O1=6000))) == []

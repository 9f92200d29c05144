"""Dispatching, completing and cancelling."""

from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError

from network.models import Delivery, Station, VehicleType
from planning.dispatch import ReportedDrop, cancel_trip, complete_trip, dispatch_trip
from planning.exceptions import InputError, RefusedError
from planning.plans.edits import remove_stop
from tests.factories import VehicleFactory, VehicleTypeFactory
from tests.planning.world import MONDAY, TUESDAY, approved, proposed, take_out_of_service, to
from tests.solver.engine.builders import trip, trip_data

pytestmark = pytest.mark.usefixtures("world")


def deliveries():
    rows = Delivery.objects.order_by("delivered_at")
    return [(d.tank.station.code, f"{d.delivered_at:%H:%M}", d.quantity) for d in rows]


def test_dispatching_twice_keeps_the_first_time(world):
    plan, at = approved(trip("A")), world.at("06:00")
    dispatch_trip(to("A", plan))
    world.at("07:00")
    dispatch_trip(to("A", plan))
    assert to("A", plan).consignment.dispatched_at == at


def test_a_proposals_trip_cannot_be_dispatched():
    with pytest.raises(RefusedError, match="not in the plan in force"):
        dispatch_trip(to("A", proposed(trip("A"))))


def test_an_older_id_dispatches_the_same_work():
    old, new = approved(trip("A")), approved(trip("A"))
    dispatch_trip(to("A", old))
    assert to("A", new).state == "dispatched"


def test_but_not_once_it_has_been_edited():
    old, new = approved(trip("A", "B")), approved(trip("A", "B"))
    remove_stop(to("B", new), "B")
    with pytest.raises(RefusedError, match=f"It is now {to('A', new).pk}"):
        dispatch_trip(to("A", old))


def test_a_truck_that_is_out_of_service_is_not_dispatched():
    plan = approved(trip("A"))
    take_out_of_service((VehicleType.objects.get(), 1), MONDAY, MONDAY)
    with pytest.raises(RefusedError, match="truck 1 is out of service on Mon 4 Jan"):
        dispatch_trip(to("A", plan))


@pytest.mark.parametrize("change", [dispatch_trip, complete_trip])
def test_nothing_happened_in_the_future(world, change):
    with pytest.raises(InputError, match="future"):
        change(to("A", approved(trip("A"))), at=world.now + timedelta(hours=1))


@pytest.mark.parametrize(
    ("reported", "times"),
    [("08:24", ["07:00", "07:48"]), ("10:24", ["09:00", "09:48"]), ("22:00", ["07:00", "07:48"])],
)
def test_completion_records_the_plan_as_late_as_the_truck_came_back(world, reported, times):
    plan = approved(trip("A", "B"))
    world.at(reported)
    complete_trip(to("A", plan))
    assert deliveries() == [("A", times[0], 8000), ("B", times[1], 8000)]


def test_actual_quantities_take_the_place_of_the_plans(world):
    plan = approved(trip("A", "B"))
    world.at("08:24")
    complete_trip(to("A", plan), drops=[ReportedDrop(1, 7100), ReportedDrop(2, 0)])
    assert deliveries() == [("A", "07:00", 7100)]


def test_a_tanks_compartments_are_one_delivery(world):
    double = trip_data("A")
    double["stops"][0]["drops"].append({"tank": "T1", "compartment": 2, "quantity": 5000})
    plan = approved(trip(**double))
    world.at("08:00")
    complete_trip(to("A", plan))
    assert deliveries() == [("A", "07:00", 13000)]


def test_completing_twice_is_harmless(world):
    plan = approved(trip("A"))
    world.at("08:00")
    complete_trip(to("A", plan), drops=[ReportedDrop(1, 7100)])
    world.at("09:00")
    complete_trip(to("A", plan))
    assert deliveries() == [("A", "07:00", 7100)]


def test_other_figures_correct_the_delivery(world):
    plan, earlier = approved(trip("A")), world.at("06:30")
    world.at("08:00")
    complete_trip(to("A", plan))
    complete_trip(to("A", plan), drops=[ReportedDrop(1, 7500, earlier)])
    assert deliveries() == [("A", "06:30", 7500)]


@pytest.mark.parametrize(
    ("drops", "field"),
    [
        ([ReportedDrop(2, 1)], "drops[0].compartment"),
        ([ReportedDrop(1, 1), ReportedDrop(1, 2)], "drops[1].compartment"),
        ([ReportedDrop(1, 80000)], "drops[0].quantity"),
    ],
)
def test_a_bad_drop_is_named_and_nothing_is_saved(drops, field):
    plan = approved(trip("A"))
    with pytest.raises(InputError) as refused:
        complete_trip(to("A", plan), drops=drops)
    assert (refused.value.field, to("A", plan).state, deliveries()) == (field, "planned", [])


@pytest.mark.parametrize("quantity", [-1, float("nan"), float("inf"), 40001])
def test_a_quantity_out_of_range_is_refused_with_the_range(quantity):
    plan = approved(trip("A"))
    with pytest.raises(InputError, match="Must be from 0 to 40,000") as refused:
        complete_trip(to("A", plan), drops=[ReportedDrop(1, quantity)])
    assert (refused.value.field, to("A", plan).state) == ("drops[0].quantity", "planned")


def test_a_driver_completes_a_trip_by_the_id_it_was_dispatched_with(world):
    old = approved(trip("A"))
    world.at("06:00")
    dispatch_trip(to("A", old))
    new = approved()
    complete_trip(to("A", old))
    assert to("A", new).state == "completed"


def test_a_trip_that_was_driven_though_a_replan_dropped_it_can_be_completed(world):
    old, _ = approved(trip("A")), approved()
    world.at("08:00")
    complete_trip(to("A", old))
    assert deliveries() == [("A", "07:00", 8000)]


def test_the_same_round_with_other_quantities_is_not_driven_again(world):
    old, new = approved(trip("A")), approved(trip("A", quantity=7000))
    world.at("08:00")
    complete_trip(to("A", old))
    assert (to("A", new).state, deliveries()) == ("completed", [("A", "07:00", 8000)])


def test_a_trip_that_was_never_approved_cannot():
    with pytest.raises(RefusedError, match="not in the plan in force"):
        complete_trip(to("A", proposed(trip("A"))))


def test_a_deleted_station_does_not_stop_a_completion(world):
    plan = approved(trip("A", "B"))
    Station.objects.filter(code="A").delete()
    world.at("08:24")
    complete_trip(to("B", plan))
    assert deliveries() == [("B", "07:48", 8000)]


def test_a_cancelled_trip_stays_in_sight_but_leaves_the_figures():
    plan = approved(trip("A"), trip("B"))
    cancel_trip(to("A", plan))
    plan.refresh_from_db()
    assert (to("A", plan).state, to("A", plan).sequence) == ("cancelled", None)
    assert (plan.total_cost, len(plan.document["trips"]), to("B", plan).sequence) == (60, 1, 1)


@pytest.mark.parametrize(
    ("first", "then"),
    [(cancel_trip, complete_trip), (cancel_trip, dispatch_trip), (complete_trip, cancel_trip)],
)
def test_an_ended_trip_does_not_change_its_state(first, then):
    plan = approved(trip("A"))
    first(to("A", plan))
    with pytest.raises(RefusedError):
        then(to("A", plan))


@pytest.mark.parametrize(
    ("vehicle", "days", "message"),
    [
        (lambda: (VehicleType.objects.get(), 3), [MONDAY], "has only 2"),
        (lambda: (VehicleTypeFactory(unlimited=True), 1), [MONDAY], "unlimited"),
        (lambda: (VehicleFactory().vehicle_type, 1), [MONDAY], "go by their names"),
        (VehicleFactory, [TUESDAY, MONDAY], "before the first"),
    ],
)
def test_an_outage_that_makes_no_sense_is_refused(vehicle, days, message):
    with pytest.raises(ValidationError, match=message):
        take_out_of_service(vehicle(), *days)


@pytest.mark.parametrize("deed", [dispatch_trip, complete_trip])
def test_a_time_of_long_ago_is_refused(world, deed):
    with pytest.raises(InputError, match="before 1900"):
        deed(to("A", approved(trip("A"))), at=world.now.replace(year=1, month=1, day=1))

import pytest

from network.models import VehicleType
from planning.dispatch import dispatch_trip, report_stop
from planning.exceptions import InputError, RefusedError
from planning.models import Trip
from planning.plans.approval import approve_plan
from planning.plans.edits import move_stop
from planning.plans.placement import NewTrip
from planning.plans.trip_edits import reassign_trip, set_trip_time
from planning.replan.pipeline import next_scenario
from tests.planning.world import MONDAY, approved, proposed, take_out_of_service, to
from tests.solver.engine.builders import trip, vehicle_type

pytestmark = pytest.mark.usefixtures("world")

NAMED = {"count": None, "vehicles": [{"code": "Anna"}, {"code": "Betsy"}]}


def day_of(plan):
    rows = Trip.objects.listed_in(plan)
    return [(row.route.vehicle_name, row.stops.first().station, row.loading) for row in rows]


def test_a_broken_trucks_trip_is_handed_over_and_dispatched(world):
    world.load(NAMED)
    plan = approved(trip("A"), trip("B", vehicle=2))
    take_out_of_service(VehicleType.objects.get().vehicles.get(code="Anna"), MONDAY)
    handed = to("A", plan)
    edit = reassign_trip(handed, NewTrip(MONDAY, "truck", "Betsy"))
    assert str(edit) == "Gave the trip of Anna to A on Mon 4 Jan to Betsy. It loads at D at 07:12."
    assert day_of(plan) == [("Betsy", "B", "06:00"), ("Betsy", "A", "07:12")]
    dispatch_trip(handed)
    assert (to("A", plan), to("A", plan).state) == (handed, "dispatched")


def test_a_truck_with_no_trip_left_is_named(world):
    world.load(NAMED | {"max_trips": 1})
    plan = approved(trip("A"), trip("B", vehicle=2))
    with pytest.raises(RefusedError, match="Betsy makes at most 1 trip in a shift"):
        reassign_trip(to("A", plan), NewTrip(MONDAY, "truck", 2))


def test_another_type_of_truck_is_loaded_afresh(world):
    small = vehicle_type("small", compartments=[3000, 5000, 6000], min_fill=0.5)
    world.load(vehicle_types=[vehicle_type(), small])
    plan = approved(trip("A", "B"))
    edit = reassign_trip(to("A", plan), NewTrip(MONDAY, "small", 1))
    assert "Its compartments take 14,000 L instead of 16,000." in edit.description


def test_a_time_holds_in_the_plan_and_in_replans():
    plan = approved(trip("A"), trip("B"))
    set_trip_time(to("A", plan), "09:00")
    assert day_of(plan) == [("truck 1", "A", "09:00"), ("truck 1", "B", "11:00")]
    assert [each.not_before for each in next_scenario().fixed_trips] == ["09:00"]
    set_trip_time(to("A", plan), None)
    assert to("A", plan).loading == "06:00"


def test_an_earlier_time_puts_a_trip_ahead_of_another():
    plan = approved(trip("A"), trip("B"))
    set_trip_time(to("B", plan), "06:30")
    assert day_of(plan) == [("truck 1", "B", "06:30"), ("truck 1", "A", "07:42")]


def test_a_time_after_midnight_is_in_the_night_shift(world):
    world.load({"shift": None, "shifts": [["06:00", "14:00"], ["20:00", "26:00"]]})
    set_trip_time(to("A", plan := approved(trip("A"))), "00:00")
    assert (to("A", plan).route.shift, to("A", plan).loading) == (2, "24:00")


@pytest.mark.parametrize(
    ("clock", "error", "reason"),
    [
        ("04:00", InputError, "truck 1 works from 06:00 to 18:00"),
        ("17:30", RefusedError, "it returns at 18:42, after the shift ends"),
        ("07:00", RefusedError, "cannot load then. The first time after it is 08:00"),
    ],
)
def test_a_time_that_cannot_be_kept_is_refused(clock, error, reason):
    plan = approved(trip("A"), trip("B"))
    dispatch_trip(to("A", plan))
    with pytest.raises(error, match=reason):
        set_trip_time(to("B", plan), clock)


def test_a_proposal_that_lacks_the_time_is_not_approved():
    plan, proposal = approved(trip("A")), proposed(trip("A"))
    set_trip_time(to("A", plan), "09:00")
    with pytest.raises(RefusedError, match="before 09:00, its pinned time"):
        approve_plan(proposal)


def test_the_best_place_is_the_cheapest_whatever_the_plan_before_had(world):
    world.load({"compartments": [8000] * 3, "max_stops": 3})
    approved(trip("B", "C", "A"))
    plan = approved(trip("B", "C", "A"))
    assert plan.run.scenario["plan_in_force"]["change_price"] > 20
    assert move_stop(row := to("A", plan), "A", row).cost_change == -20


def test_a_trip_waits_for_a_truck_that_was_held_up_at_a_stop(world):
    plan = approved(trip("A"), trip("B", vehicle=2))
    world.at("06:00")
    dispatch_trip(to("A", plan))
    world.at("09:00")
    report_stop(to("A", plan), "A")  # two hours late, and an hour from the depot
    reassign_trip(to("B", plan), NewTrip(MONDAY, "truck", 1))
    assert to("B", plan).loading == "10:00"


def test_a_late_trips_time_is_the_one_on_its_card(admin_client, world):
    plan = approved(trip("A"), trip("B"))
    dispatch_trip(to("A", plan), at=world.at("07:30"))
    page = admin_client.get(f"/admin/planning/plan/{plan.pk}/trips/{to('B', plan).pk}/time/")
    assert page.context["form"].initial == {"loading": "09:30"}
    with pytest.raises(RefusedError, match="The first time after it is 09:30"):
        set_trip_time(to("B", plan), "08:00")
    set_trip_time(to("B", plan), "09:30")
    assert to("B", plan).loading == "09:30"

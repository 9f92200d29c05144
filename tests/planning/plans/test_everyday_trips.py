"""Live trips with a second shift, another depot, a meter and breaks."""

import pytest
from django.urls import reverse

from planning.dispatch import ReportedDrop, complete_trip, dispatch_trip
from planning.exceptions import InputError
from planning.plans.edits import move_stop
from planning.plans.pins import pin_trip
from planning.plans.placement import NewTrip
from planning.replan.pipeline import next_scenario
from planning.scenarios.loader import load_scenario
from tests.planning.world import MONDAY, approved, network, stock, to, warnings
from tests.solver.engine.builders import drop, stop, trip, trip_data, two_depots

TRUCK = {
    "shift": None,
    "shifts": [["04:00", "12:00"], ["12:00", "22:00"]],
    "loads_at": ["D", "E"],
    "metered": True,
    "min_fill": 0,
    "breaks": {"minutes": 45, "after_driving": 100},
}
STOPS = [stop("A", drop(3000)), stop("B", drop(4000), not_before="15:30")]
LATE = {"shift": 2, "depot": "E", "not_before": "13:00", "stops": STOPS}


@pytest.fixture
def plan(world):
    world.load(TRUCK, **two_depots())
    return approved(trip(**LATE), trip("C"))


def test_a_pin_keeps_its_shift_depot_waits_and_drops(plan):
    pin_trip(to("A", plan))
    assert next_scenario().fixed_trips == [trip(**LATE)]
    assert to("A", approved()).consignment == to("A", plan).consignment


def test_a_files_fixed_trip_keeps_them_too(world):
    load_scenario(network(TRUCK, **two_depots(), fixed_trips=[trip_data(**LATE)]), replace=True)
    assert next_scenario().fixed_trips == [trip(**LATE)]


def test_a_trip_under_way_stays_listed_from_its_own_depot(world, plan):
    world.at("13:10")
    dispatch_trip(to("A", plan))
    later = approved()
    assert (to("A", later).loading_depot, to("A", later).loading) == ("E", "13:10")
    assert "trip_counted" not in warnings(later)


def test_each_drop_of_a_metered_compartment_is_reported_by_itself(world, plan):
    world.at("18:00")
    with pytest.raises(InputError, match="Compartment 1 has 2 such drops"):
        complete_trip(to("A", plan), drops=[ReportedDrop(1, 0)])
    complete_trip(to("A", plan), drops=[ReportedDrop(1, 0, station="B")])
    built = next_scenario()
    assert stock(built, "A") - stock(built, "B") == 3000


def test_the_form_has_a_field_for_each_drop(world, plan, admin_client):
    world.at("18:00")
    sent = to("A", plan)
    url = reverse("admin:planning_plan_trip_complete", args=[plan.pk, sent.pk])
    admin_client.post(url, {"compartment_1": 3000, "compartment_1_2": 3500})
    actual = sent.consignment.actual_drops.values_list("station", "quantity")
    assert list(actual) == [("A", 3000), ("B", 3500)]


def test_a_moved_stop_shares_a_metered_compartment(plan):
    move_stop(to("A", plan), "A", to("C", plan))
    move_stop(to("B", plan), "B", to("C", plan))
    drops = to("C", plan).numbered_drops().values()
    assert sorted((d.compartment, d.quantity) for d in drops) == [(1, 8000), (2, 3000), (2, 4000)]


@pytest.mark.parametrize(
    ("asked", "found"), [({"shift": 2, "depot": "E"}, (2, "E")), ({}, (1, "D"))]
)
def test_a_new_trip_takes_the_shift_and_depot_asked_for_or_else_the_best(plan, asked, found):
    move_stop(to("B", plan), "B", NewTrip(MONDAY, "truck", 2, **asked))
    assert (to("B", plan).route.shift, to("B", plan).loading_depot) == found


@pytest.mark.parametrize("asked", [{"shift": 3}, {"depot": "X"}])
def test_a_shift_or_depot_that_the_truck_lacks_is_named(plan, asked):
    with pytest.raises(InputError) as error:
        move_stop(to("B", plan), "B", NewTrip(MONDAY, "truck", 2, **asked))
    assert error.value.field == f"to_new_trip.{next(iter(asked))}"


def test_the_page_and_the_sheet_show_the_breaks(plan, admin_client):
    [pause] = to("A", plan).breaks
    assert pause["place"] is None
    page = admin_client.get(reverse("admin:planning_plan_change", args=[plan.pk])).text
    url = reverse("admin:planning_plan_trip_sheet", args=[plan.pk, to("A", plan).pk])
    assert f"Break on the road, until {pause['end']}" in page
    assert f"{pause['start']} to {pause['end']}: resting on the road" in page
    assert f"Break on the road, {pause['start']} to {pause['end']}" in admin_client.get(url).text

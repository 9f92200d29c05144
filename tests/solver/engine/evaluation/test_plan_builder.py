import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.engine import InvalidPlanError, PlanBuilder, Rule, StopTimes, TankStock
from tests.solver.engine import strategies
from tests.solver.engine.builders import (
    depot,
    only_a,
    plan,
    roads,
    scenario,
    tank,
    trip,
    trip_data,
    trucks,
)

A, B = trip("A"), trip("B")
TRAILER = trucks(compartments=[8000], trailer_compartments=[8000])
REUSED = A.model_copy(update={"stops": [*A.stops, *B.stops]})


def builder(*trips, **fields):
    return PlanBuilder(scenario(**fields), trips)


def rules(violations):
    return [(violation.rule, violation.trip) for violation in violations]


@pytest.mark.parametrize(
    ("rule", "held", "new", "fields"),
    [
        (Rule.UNKNOWN_REFERENCE, [], trip("C"), {}),
        (Rule.VEHICLE_UNAVAILABLE, [], trip("A", vehicle=2), trucks(count=1)),
        (Rule.MAX_TRIPS, [A], B, {}),
        (Rule.STARTED, [], trip("A", day=2, started="01:00"), {"days": 2}),
        (Rule.MAX_STOPS, [], trip("A", "B"), trucks(max_stops=1)),
        (Rule.COMPARTMENT_REUSED, [], REUSED, {}),
        (Rule.PAYLOAD, [], A, trucks(max_payload_kg=1000)),
        (Rule.STATION_CLOSED, [], A, only_a(closed_on=["mon"])),
        (Rule.VEHICLE_NOT_ALLOWED, [], A, only_a(vehicle_types=[])),
        (
            Rule.TRAILER_ACCESS,
            [],
            trip("A", first_compartment=2),
            TRAILER | only_a(trailer_access=False),
        ),
        (Rule.COMPARTMENT_FILL, [], trip("A", quantity=10), {}),
        (Rule.PRODUCT_NOT_LOADED, [], A, depot(products=["petrol"])),
        (Rule.MAX_VISITS, [A], trip("A", vehicle=2), {}),
        (Rule.NO_ROAD, [], A, only_a() | roads([[0, None], [1, 0]])),
        (Rule.WINDOW, [], A, only_a(window=["00:00", "00:30"])),
        (Rule.SHIFT_END, [], A, trucks(shift=["00:00", "01:30"])),
        (Rule.TANK_CAPACITY, [], A, only_a(tank(capacity=8500))),
    ],
)
def test_a_broken_rule_has_its_code_and_its_trip(rule, held, new, fields):
    built = builder(*held, **fields)
    assert rules(built.check_trip(new)) == [(rule, len(held))]
    built.add(new)
    assert {violation.rule for violation in built.violations()} == {rule}


@strategies.examples(60)
@given(st.data())
def test_a_trip_passes_the_check_exactly_if_the_plan_with_it_is_valid(data):
    network = data.draw(strategies.scenarios())
    built = PlanBuilder(network.model_copy(update={"fixed_trips": []}))
    for _ in range(6):
        new = data.draw(strategies.trips(network))
        position = data.draw(st.integers(0, len(built.trips)))
        whole = built.with_trips([*built.trips[:position], new, *built.trips[position:]])
        found = built.check_trip(new, position)
        assert {(v.rule, v.cause) for v in found} == {(v.rule, v.cause) for v in whole.violations()}
        if not found:
            assert built.time_trip(new, position) == whole.times()[position]
            built.add(new, position)
            assert built.rank() == whole.rank()


@strategies.examples(40)
@given(st.data())
def test_a_focused_builder_judges_a_change_as_the_whole_plan_does(data):
    network = data.draw(strategies.scenarios())
    before = PlanBuilder(network.model_copy(update={"fixed_trips": []}))

    def route(each):
        return each.day, each.vehicle_type, each.vehicle, each.shift or 1

    def part(whole, stations):
        routes = {route(t) for t in whole.trips if any(s.station in stations for s in t.stops)}
        others = [each for each in whole.trips if route(each) not in routes]
        own = whole.with_trips(each for each in whole.trips if route(each) in routes)
        return own.focused_on(stations, others)

    def faults(built):
        return {(each.rule, each.cause) for each in built.violations()}

    for _ in range(8):
        new = data.draw(strategies.trips(network))
        after = before.with_trips([*before.trips, new])
        stations = {s.station for t in after.trips if route(t) == route(new) for s in t.stops}
        assert faults(part(after, stations)) == faults(after)
        if not after.violations():
            change = np.subtract(part(after, stations).rank(), part(before, stations).rank())
            assert change == pytest.approx(np.subtract(after.rank(), before.rank()), abs=1e-4)
            before = after


def test_distances_are_by_the_codes_of_depots_and_stations():
    built = PlanBuilder(scenario())
    assert [built.km("D", "A"), built.km("A", "B"), built.km("B", "D")] == [50, 40, 30]


def test_a_trip_that_makes_a_later_one_late_names_that_one():
    built = builder(A, **trucks(max_trips=2, shift=["00:00", "03:00"]))
    [late] = built.check_trip(B, 0)
    assert (late.rule, late.trip) == (Rule.SHIFT_END, 1)
    assert str(late) == "it returns at 03:12, after the shift ends at 03:00"


def test_a_trip_waits_for_its_vehicle_and_for_the_given_minute():
    built = builder(A, **trucks(max_trips=2))
    assert built.time_trip(B).stops == [StopTimes(156, 156, 156)]
    assert built.time_trip(B, 0).loading == 0
    assert built.time_trip(B, not_before=300).arrival == 372
    assert rules(built.check_trip(B, not_before=1400)) == [(Rule.SHIFT_END, 1)]


def test_a_position_outside_the_list_is_refused():
    with pytest.raises(IndexError, match="position -1 is not from 0 to 1"):
        builder(A).add(B, -1)


def test_ullage_leaves_room_for_later_drops_and_counts_the_trip_s_own():
    fields = {"days": 2, **only_a(tank(demand=500))}
    assert builder(**fields).ullage(A, "A", "T1") == 11000
    assert builder(trip("A", day=2), **fields).ullage(A, "A", "T1") == 3500


def test_ullage_includes_fuel_that_would_be_sold_before_the_later_drop():
    built = builder(trip("A", day=2), days=2, **only_a(tank(demand=12000)))
    assert built.ullage(trip("A", quantity=0), "A", "T1") == 19000


def test_projected_stock_does_not_change_when_a_trip_is_added_later():
    built = builder(days=2)
    before = built.project_stock()
    built.add(A)
    assert before["A", "T1"] == TankStock([0, 0], [1000, 0], [0, 0], [5000, 6000], [5000, 6000])
    assert built.project_stock()["A", "T1"] == TankStock(
        [8000, 0], [9000, 3000], [3000, 0], [0, 3000], [0, 3000]
    )


def test_other_fixed_trips_leave_the_first_builder_as_it_was():
    built = builder(B, fixed_trips=[trip_data("A")])
    assert built.with_trips([B], fixed_trips=[]).violations() == []
    assert rules(built.violations()) == [(Rule.FIXED_TRIP, None)]


def test_the_plan_is_the_evaluator_s_and_a_better_one_ranks_lower():
    both = trip("A", "B")
    assert builder(both).to_plan("test", lower_bound=100) == plan(both, lower_bound=100)
    assert builder(both).rank() < builder(A, trip("B", vehicle=2)).rank() < builder(A).rank()


def test_a_tank_that_runs_dry_before_its_drop_is_late():
    [late] = builder(A, **only_a(tank(runs_out_at="00:30"))).late_tanks()
    assert (late.station, late.served_at) == ("A", "01:00")


def test_vehicles_are_available_by_the_day_counted_from_1():
    built = builder(days=2, **trucks(count=[2, 0]))
    assert [list(built.available_vehicles("truck", day)) for day in (1, 2)] == [[1, 2], []]


def test_an_invalid_plan_has_faults_of_two_fields_and_their_violations():
    with pytest.raises(InvalidPlanError) as raised:
        builder(A, trip("C")).to_plan("test")
    error = pickle.loads(pickle.dumps(raised.value))
    [(place, cause)] = error.faults
    assert (place, cause) == ("trips[1]", "unknown station 'C'")
    assert rules(error.violations) == [(Rule.UNKNOWN_REFERENCE, 1)]

import json
from datetime import date

import pytest

from solver.engine import InvalidPlanError, Plan
from solver.engine.documents.parsing import parse
from tests.solver.engine.builders import depot, only_a, plan, scenario, trip, trip_data, trucks

BOTH = trip("A", "B")


@pytest.mark.parametrize(
    ("bound", "status", "gap"),
    [(None, "feasible", None), (90, "feasible", 0.25), (119.99, "optimal", 0.000083)],
)
def test_the_bound_decides_the_status_and_the_gap(bound, status, gap):
    written = plan(BOTH, lower_bound=bound)
    assert (written.status, written.gap) == (status, gap)


def test_no_bound_stands_beside_a_shortfall():
    written = plan(trip("A"), lower_bound=120)
    assert (written.status, written.lower_bound) == ("shortfall", None)


def test_a_bound_a_hair_above_the_cost_is_the_cost():
    assert plan(BOTH, lower_bound=120.0001).lower_bound == 120


def test_a_bound_well_above_the_cost_is_an_error():
    with pytest.raises(InvalidPlanError, match="lower_bound"):
        plan(BOTH, lower_bound=121)


def test_a_truck_loads_drives_waits_for_the_window_unloads_and_returns():
    fields = depot(load_minutes=30) | trucks(shift=["05:00", "17:00"])
    [driven] = plan(
        trip("A"), **fields, **only_a(window=["07:00", "09:00"], service_minutes=20)
    ).trips
    [stop] = driven.stops
    assert (driven.loading, driven.departure, driven.arrival) == ("05:00", "05:30", "08:20")
    assert (stop.arrival, stop.unloading, stop.departure) == ("06:30", "07:00", "07:20")


@pytest.mark.parametrize(("start_time", "second"), [("07:00", "08:00"), ("09:00", "09:00")])
def test_a_new_trip_waits_for_the_one_under_way_and_for_the_start_time(start_time, second):
    fields = trucks(max_trips=2) | {"fixed_trips": [trip_data("A", started="06:00")]}
    written = plan(trip("A", started="06:00"), trip("B"), start_time=start_time, **fields)
    assert [driven.loading for driven in written.trips] == ["06:00", second]


def test_a_trip_carries_its_date_vehicle_distance_and_weight():
    fields = trucks(vehicles=[{"code": "V1"}, {"code": "V2"}])
    [driven] = plan(trip("A", day=2, vehicle=2), days=2, **fields).trips
    assert (driven.date, driven.vehicle_code) == (date(2027, 1, 5), "V2")
    assert (driven.km, driven.weight_kg) == (100, 6680)


def test_a_plan_survives_being_written_and_read():
    written = plan(trip("A"))
    assert parse(Plan, json.loads(json.dumps(written.to_json_data()))) == written


def test_a_missing_bound_is_written_as_null():
    assert plan(BOTH).to_json_data()["lower_bound"] is None


def test_a_plan_s_trips_can_be_fixed_as_they_are_written():
    written = plan(BOTH)
    assert scenario(fixed_trips=written.to_json_data()["trips"]).fixed_trips == written.trips

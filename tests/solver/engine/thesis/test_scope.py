import pytest

from solver.engine import UnsupportedError
from tests.solver.engine.builders import scenario, station, tank, trip_data, trucks, vehicle_type
from tests.solver.engine.thesis.builders import solve_thesis

TRUCK = "vehicle_types[0] (truck)"


@pytest.mark.parametrize(
    ("fields", "place"),
    [
        ({"vehicle_types": []}, "vehicle_types"),
        ({"vehicle_types": [vehicle_type("a"), vehicle_type("b")]}, "vehicle_types"),
        (trucks(compartments=[8000, 7000]), f"{TRUCK}.compartments"),
        (trucks(trailer_compartments=[7000]), f"{TRUCK}.trailer_compartments"),
        (trucks(min_fill=0.8), f"{TRUCK}.min_fill"),
        (trucks(max_payload_kg=13000), f"{TRUCK}.max_payload_kg"),
        (trucks(max_trips=2, cost_per_shift=10), f"{TRUCK}.max_trips"),
        (trucks(max_stops=1, count=1), f"{TRUCK}.count"),
        (trucks(vehicles=[{"code": "V", "unavailable": ["mon"]}]), f"{TRUCK}.vehicles"),
        ({"fixed_trips": [trip_data("A")]}, "fixed_trips"),
        ({"stations": [station(max_visits_per_day=2)]}, "stations[0] (A).max_visits_per_day"),
        (
            {"travel": {"locations": list("DAB"), "km": [[0, None, 1], [1, 0, 1], [1, 1, 0]]}},
            "travel.km",
        ),
    ],
)
def test_a_field_that_cannot_be_honoured_is_named(fields, place):
    with pytest.raises(UnsupportedError, match="use the auto method") as refusal:
        solve_thesis(scenario(**fields))
    assert [fault.place for fault in refusal.value.faults] == [place]


@pytest.mark.parametrize("fields", [{"max_payload_kg": 13360}, {"max_trips": 2}, {"count": 1}])
def test_a_field_that_does_not_bind_is_accepted(fields):
    assert solve_thesis(scenario(**trucks(**fields))).costs.total == 120


def test_deliveries_move_to_the_days_that_have_vehicles():
    stations = [station(tanks=[tank(stock=7000)])]
    named = [{"code": "V1", "unavailable": ["mon", "tue"]}, {"code": "V2", "unavailable": ["tue"]}]
    plan = solve_thesis(scenario(days=2, stations=stations, **trucks(vehicles=named)))
    assert [(trip.day, trip.vehicle_code) for trip in plan.trips] == [(1, "V2")]

import pytest

from solver.engine.fleet_sizing.roster import Roster
from tests.solver.engine.builders import problem, trip, trip_data, trucks, vehicle_type

NAMED = [
    {"code": "V1", "unavailable": ["wed", "2027-01-04"]},
    {"code": "V2", "unavailable": ["wed", "2027-01-04", "tue"]},
]


def roster(fixed_trips=(), **fields):
    return Roster(problem(days=3, fixed_trips=list(fixed_trips), **trucks(**fields)), 0)


@pytest.mark.parametrize(
    ("fields", "size", "counts"),
    [
        ({}, 2, [2, 2, 2]),
        ({"count": 0}, 2, [2, 2, 2]),
        ({"count": [3, 1, 0]}, 2, [2, 1, 0]),
        ({"count": [3, 1, 0]}, 4, [4, 2, 0]),
        ({"vehicles": NAMED}, 1, [0, 1, 0]),
        ({"vehicles": NAMED}, 3, [1, 2, 0]),
    ],
)
def test_a_size_gives_a_count_for_each_day(fields, size, counts):
    assert roster(**fields).scenario(size).vehicle_types[0].count == counts


def test_a_truck_in_the_workshop_makes_a_plan_need_a_larger_fleet():
    assert roster(vehicles=NAMED).size_for([trip("A", day=2)]) == 1
    assert roster(vehicles=NAMED).size_for([trip("A", day=1)]) == 3


def test_a_fixed_trip_needs_a_vehicle_but_not_its_own():
    fleet = roster([trip_data("A", vehicle=7)], count=9)
    assert fleet.smallest_size == 1
    assert fleet.scenario(1).fixed_trips == [trip("A", vehicle=1)]


def test_a_smaller_fleet_drops_its_last_routes_and_none_of_another_type():
    fleet = Roster(problem(vehicle_types=[vehicle_type(), vehicle_type("hired")]), 0)
    hired = trip("B", vehicle_type="hired", vehicle=4)
    assert fleet.fitted([trip("B", vehicle=5), hired, trip("A", vehicle=3)], 1) == [
        hired,
        trip("A"),
    ]

"""Plans that a greedy choice, or a careless sum, would miss."""

import pytest

from tests.solver.engine.builders import (
    only_a,
    roads,
    scenario,
    station,
    tank,
    trip_data,
    trucks,
    vehicle_type,
)
from tests.solver.engine.search.builders import objective, search, stations_by_day


def test_two_part_filled_compartments_carry_more_than_one_full_one():
    heavy = trucks(compartments=[4000, 3000, 5000], min_fill=0.5, max_payload_kg=5000)

    plan = search(scenario(**only_a(tank(stock=0, demand=6500)), **heavy))

    assert plan.kpis.unmet == pytest.approx(6500 - 5000 / 0.835)


def test_a_load_in_cubic_metres_stays_within_the_payload():
    plan = search(
        scenario(
            unit="m3",
            products=[{"code": "diesel", "kg_per_unit": 835}],
            **only_a(tank(capacity=20, stock=0, demand=9)),
            **trucks(compartments=[8], min_fill=0.5, max_payload_kg=5000),
        )
    )

    assert plan.trips[0].stops[0].drops[0].quantity == pytest.approx(5000 / 835, rel=1e-9)


def test_a_part_filled_compartment_holds_only_what_is_needed():
    plan = search(scenario(holding_cost=0.01, **only_a(), **trucks(min_fill=0.5)))

    assert [drop.quantity for drop in plan.trips[0].stops[0].drops] == [5000]


def test_a_one_way_ring_is_driven_though_no_station_can_be_served_alone():
    ring = roads([[0, 10, None], [None, 0, 10], [10, None, 0]])

    plan = search(scenario(**ring))

    assert stations_by_day(plan.trips) == [(1, ["A", "B"])]


def test_a_station_that_needs_nothing_is_served_if_the_only_road_leads_through_it():
    stations = [station("A"), station("B", tanks=[tank(stock=8000)])]
    ring = roads([[0, 10, 10], [None, 0, 10], [10, 10, 0]])

    plan = search(scenario(stations=stations, **ring))

    assert plan.shortfalls == []
    assert stations_by_day(plan.trips) == [(1, ["A", "B"])]


def test_stations_share_a_truck_every_day_when_a_second_one_is_dear():
    plan = search(scenario(days=3, **trucks(cost_per_shift=1000, fleet_cost_per_day=1000)))

    assert objective(plan) == (0, 0, 3 * (1000 + 1000 + 120))


def test_a_hired_truck_works_only_when_the_own_one_is_not_enough():
    fleet = [
        vehicle_type("hired", compartments=[8000], cost_per_shift=500),
        vehicle_type("own", compartments=[8000], count=[1, 2], cost_per_shift=100),
    ]

    plan = search(scenario(days=2, vehicle_types=fleet))

    assert [(trip.day, trip.vehicle_type) for trip in plan.trips] == [
        (1, "hired"),
        (1, "own"),
        (2, "own"),
        (2, "own"),
    ]


def test_a_new_trip_goes_before_a_fixed_one_to_make_a_window():
    stations = [station("A"), station("B", 30, 0, window=["00:00", "01:00"])]
    fields = {"stations": stations, **trucks(count=1, max_trips=2)}

    pinned = search(scenario(fixed_trips=[trip_data("A")], **fields))
    under_way = search(scenario(fixed_trips=[trip_data("A", started="00:00")], **fields))

    assert stations_by_day(pinned.trips) == [(1, ["B"]), (1, ["A"])]
    assert stations_by_day(under_way.trips) == [(1, ["A"])]


def test_a_vehicle_with_a_fixed_trip_or_in_the_workshop_is_not_given_another_route():
    vehicles = [{"code": "V1"}, {"code": "V2", "unavailable": ["mon"]}, {"code": "V3"}]

    plan = search(scenario(fixed_trips=[trip_data("A")], **trucks(vehicles=vehicles)))

    assert [trip.vehicle_code for trip in plan.trips] == ["V1", "V3"]


def test_a_few_litres_are_worth_the_dearest_trip():
    nearly_enough = station("far", 300, 0, tanks=[tank(stock=5995)])
    stations = [*(station(f"S{i}", 1, 0) for i in range(20)), nearly_enough]

    plan = search(scenario(stations=stations), stop_requested=lambda: True)

    assert plan.shortfalls == []


def test_an_unlimited_fleet_makes_as_many_light_trips_as_it_takes():
    busy = only_a(tank(capacity=60000, stock=0, demand=50000), max_visits_per_day=8)
    light = trucks(compartments=[30000], min_fill=0, max_payload_kg=8350)

    plan = search(scenario(**busy, **light))

    assert (len(plan.trips), plan.shortfalls) == (5, [])

from collections import Counter

import pytest

from solver.engine.thesis.instances import generate, table8


def tanks_of(scenario):
    return [tank for station in scenario.stations for tank in station.tanks]


def test_table8_ends_with_the_last_row_of_the_thesis():
    *_, station = table8().stations
    assert (station.code, station.x, station.y) == ("S10", 8, -3)
    assert [(t.demand, t.stock, t.capacity) for t in station.tanks] == [
        ([1], 5, 30),
        ([2], 6, 30),
        ([2], 6, 20),
    ]


@pytest.mark.parametrize("make", [table8, generate])
def test_a_truck_costs_200_a_day_only_with_fleet_costs(make):
    assert make().vehicle_types[0].fleet_cost_per_day == 0
    assert make(fleet_costs=True).vehicle_types[0].fleet_cost_per_day == 200


def test_a_seed_repeats_its_instance():
    assert generate(seed=3) == generate(seed=3)
    assert generate(seed=3).stations != generate(seed=4).stations


def test_figures_are_drawn_from_the_ranges_of_the_thesis():
    scenario = generate(1000, days=7)
    tanks = tanks_of(scenario)
    shares = {q: n / len(tanks) for q, n in Counter(tank.demand[0] for tank in tanks).items()}
    assert (len(tanks), scenario.days) == (3000, 7)
    assert shares == pytest.approx({1: 0.4, 2: 0.5, 3: 0.1}, abs=0.03)
    assert {tank.stock for tank in tanks} == set(range(2, 11))
    assert {tank.capacity for tank in tanks} == {20, 30}
    assert {station.x for station in scenario.stations} == set(range(-50, 51))


def test_the_demand_extension_makes_one_tank_in_a_hundred_sell_six_tons():
    tanks = tanks_of(generate(1000, demand_extension=True))
    assert sum(tank.demand == [6] for tank in tanks) == pytest.approx(30, abs=15)


def test_the_demand_extension_changes_nothing_but_demand():
    plain, extended = generate(50), generate(50, demand_extension=True)
    assert [t.stock for t in tanks_of(plain)] == [t.stock for t in tanks_of(extended)]
    assert [(s.x, s.y) for s in plain.stations] == [(s.x, s.y) for s in extended.stations]

import pytest

from solver.engine.fleet_sizing.curve import Curve
from solver.engine.fleet_sizing.roster import Roster
from tests.solver.engine.builders import problem, station, trip, trucks


def curve(stations=2, **fields):
    sites = [station(f"S{i}") for i in range(stations)]
    return Curve(Roster(problem(stations=sites, **trucks(fleet_cost_per_day=10, **fields)), 0))


def one_each(stations):
    return [trip(f"S{i}", vehicle=i + 1) for i in range(stations)]


def test_a_poor_plan_for_more_vehicles_gives_way_to_a_good_one_for_fewer():
    found = curve()
    found.add([trip("S0", "S1")], 1)
    found.add(one_each(2), 2)
    point = found.point(2)
    assert (point.vehicles_used, point.costs.routing, point.costs.fleet) == (1, 100, 20)


def test_a_size_is_listed_if_a_plan_for_a_larger_one_shows_it_to_be_the_best():
    found = curve()
    found.add([trip("S0", "S1")], 5)
    assert (found.sizes, found.best_size()) == ({1, 5}, 1)


def test_the_best_size_avoids_shortfall_whatever_it_costs():
    found = curve()
    found.add(one_each(1))
    found.add(one_each(2))
    assert found.best_size() == 2


@pytest.mark.parametrize(("count", "first"), [(None, [3, 7, 9]), (2, [2, 3, 7])])
def test_the_present_size_is_planned_first_and_then_the_middle_of_the_gap(count, first):
    found = curve(8, count=count)
    found.add(one_each(8))
    untried = found.untried()
    assert (untried[:3], sorted(untried)) == (first, [*range(8), 9])

import random
from itertools import combinations

import pytest

from solver.engine.control import Control
from solver.engine.thesis.construction import Constructor
from solver.engine.thesis.routes import Visit
from tests.solver.engine.thesis.builders import constructor, loads_of, router


def scattered(stations, seed):
    draw = random.Random(seed)
    positions = [(draw.uniform(-50, 50), draw.uniform(-50, 50)) for _ in range(stations)]
    return positions, [Visit(i, draw.choice([1, 1, 2, 3])) for i in range(stations)]


def table_2(roads, visits):
    """The thesis's pseudo code, word for word. A kilometre costs 1."""

    def utility(route):
        direct = sum(v.compartments * roads.route([v], 0).cost for v in route.visits)
        return direct - sum(v.compartments for v in route.visits) / 4 * route.cost

    groups = (group for stops in (1, 2, 3, 4) for group in combinations(visits, stops))
    table = sorted(filter(None, (roads.route(g, 0) for g in groups)), key=utility, reverse=True)
    while table:
        yield (best := table[0])
        table = [route for route in table if set(route.visits).isdisjoint(best.visits)]


@pytest.mark.parametrize("max_stops", [2, 3, 4])
@pytest.mark.parametrize("seed", range(4))
def test_routes_are_those_of_table_2(seed, max_stops):
    positions, visits = scattered(12, seed)
    roads = router(positions, max_stops=max_stops)
    assert constructor(roads).routes(visits, 0) == list(table_2(roads, visits))


def test_neighbours_share_a_route():
    roads = router([(40, 0), (-40, 0), (41, 0), (-41, 0)])
    routes = constructor(roads).routes([Visit(i, 2) for i in range(4)], 0)
    assert loads_of(routes) == [{0: 2, 2: 2}, {1: 2, 3: 2}]


@pytest.mark.parametrize("seconds", [60, 0])
def test_a_large_day_makes_each_visit_once(seconds):
    positions, visits = scattered(130, seed=0)
    routes = Constructor(router(positions), Control(seconds)).routes(visits, 0)
    assert sorted(visit for route in routes for visit in route.visits) == visits


def test_the_districts_of_a_large_day_are_compact():
    roads = router([((-1) ** i * 40, i / 10) for i in range(80)])
    routes = constructor(roads).routes([Visit(i, 2) for i in range(80)], 0)
    assert max(route.cost for route in routes) < 90

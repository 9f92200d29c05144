from solver.engine.control import Control
from solver.engine.thesis.lns import search_across_days
from tests.solver.engine.builders import tank
from tests.solver.engine.thesis.builders import fleet, loads_of, router, solution


def searched(roads, *days, available=None):
    found = solution(roads, *days)
    search_across_days(found, Control(60), router=roads, fleet=fleet(roads, available))
    return [loads_of(routes) for routes in found.routes]


def test_a_whole_visit_joins_a_route_of_a_later_day():
    roads = router([(40, 0), (41, 0)], days=2, holding_cost=0.001)
    assert searched(roads, [{0: 2}], [{1: 2}]) == [[], [{0: 2, 1: 2}]]


def test_fuel_that_is_needed_is_not_put_off():
    roads = router([(40, 0)], days=2, tanks=[tank()])
    assert searched(roads, [{0: 1}], [{0: 1}]) == [[{0: 2}], []]


def test_two_visits_that_exceed_one_vehicle_stay_apart():
    assert searched(router([(40, 0)], days=2), [{0: 3}], [{0: 2}]) == [[{0: 3}], [{0: 2}]]


def test_a_route_moves_to_an_idle_day_only_to_save_a_dummy_vehicle():
    roads = router([(40, 0), (-40, 0)], days=2, holding_cost=0.001)
    days = [], [{0: 4}, {1: 4}]
    assert searched(roads, *days) == searched(roads, *days, available=2) == list(days)
    assert searched(roads, *days, available=1) == [[{0: 4}], [{1: 4}]]

import pytest

from solver.engine.control import Control
from solver.engine.thesis import local_search
from solver.engine.thesis.local_search import (
    interchanges,
    reconnections,
    removals_and_insertions,
    search_locally,
)
from tests.solver.engine.thesis.builders import loads_of, router, solution

TWO_TOWNS = [(40, 0), (41, 0), (42, 0), (-40, 0), (-41, 0), (-42, 0)]


def neighbours(structure, a, b):
    return {("".join(one), "".join(other)) for one, other in structure(tuple(a), tuple(b))}


def searched(routes, extended):
    roads = router(TWO_TOWNS)
    found = solution(roads, routes)
    search_locally(found, Control(60), router=roads, extended=extended)
    return loads_of(found.routes[0])


def test_an_interchange_swaps_one_station_of_each_route():
    assert neighbours(interchanges, "ab", "x") == {("xb", "a"), ("ax", "b")}


def test_a_removal_gives_one_station_to_the_other_route():
    moves = {("b", "xa"), ("a", "xb"), ("", "abx")}
    assert neighbours(removals_and_insertions, "ab", "x") == moves


def test_a_reconnection_joins_heads_to_tails_or_heads_to_heads():
    assert {("ay", "xb"), ("ax", "by"), ("abxy", "")} < neighbours(reconnections, "ab", "xy")


@pytest.mark.parametrize("extended", [False, True])
def test_two_crossed_routes_are_untangled(extended):
    assert searched([{0: 2, 3: 2}, {1: 2, 4: 2}], extended) == [{0: 2, 1: 2}, {3: 2, 4: 2}]


@pytest.mark.parametrize("extended", [False, True])
def test_a_route_that_loses_its_last_station_is_gone(extended):
    assert searched([{0: 1}, {1: 1}, {2: 1}], extended) == [{0: 1, 1: 1, 2: 1}]


def test_no_move_overloads_a_vehicle():
    assert searched([{0: 3}, {1: 2}], extended=True) == [{0: 3}, {1: 2}]


@pytest.mark.parametrize(("extended", "turns"), [(False, [0, 0, 1, 2]), (True, [0, 1, 2] * 2)])
def test_after_an_improvement_lsv_starts_again_and_lse_goes_on(monkeypatch, extended, turns):
    taken = []

    def improve(self, structure):
        taken.append((interchanges, removals_and_insertions, reconnections).index(structure))
        return len(taken) == 1

    monkeypatch.setattr(local_search._DaySearch, "improve", improve)
    searched([], extended)
    assert taken == turns

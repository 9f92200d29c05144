import pytest

from solver.engine import Options, solve
from tests.solver.engine.builders import only_a, scenario, station, tank, trucks
from tests.solver.engine.search.builders import search, stations_by_day

every_method = pytest.mark.parametrize("method", ["search", "auto", "exact", "thesis"])


def solved(method, **fields):
    return solve(scenario(**fields), Options(method=method, iterations=500, threads=1))


@every_method
def test_a_closing_stock_is_brought(method):
    answer = solved(method, **only_a(tank(closing_stock=5000)))
    assert answer.kpis.delivered == 16000


@every_method
def test_a_closing_stock_out_of_reach_is_no_shortfall(method):
    answer = solved(method, **only_a(tank(closing_stock=19000)))
    assert (answer.status, answer.kpis.delivered, answer.lower_bound) == ("feasible", 16000, None)


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_the_bound_counts_the_closing_stock(method):
    answer = solved(method, **only_a(tank(stock=7000, closing_stock=5000)))
    assert (answer.status, answer.lower_bound) == ("optimal", pytest.approx(100))


def test_a_safety_stock_comes_before_any_closing_stock():
    stations = [
        station("A", tanks=[tank(stock=7000, safety_stock=1100)]),
        station("B", 30, 0, tanks=[tank(stock=7000, closing_stock=9000)]),
    ]
    answer = search(scenario(stations=stations, **trucks(count=1, max_stops=1)))
    assert stations_by_day(answer.trips) == [(1, ["A"])]

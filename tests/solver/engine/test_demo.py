from datetime import date

import pytest

from solver.engine import Options, solve
from solver.engine.demo import demo_scenario


def test_a_seed_gives_the_same_network():
    assert demo_scenario(seed=3) == demo_scenario(seed=3) != demo_scenario(seed=4)


def test_names_stay_distinct_in_a_large_network():
    stations = demo_scenario(stations=2000).stations
    assert len({station.name for station in stations}) == 2000


@pytest.mark.parametrize("day", range(4, 11))
def test_it_has_a_plan_without_shortfall_from_any_weekday(day):
    options = Options(method="search", iterations=200, threads=1)
    assert solve(demo_scenario(start_date=date(2027, 1, day)), options).shortfalls == []

from concurrent.futures import ThreadPoolExecutor

import pytest

from solver.engine import Options, solve
from solver.engine.auto.recombining import Recombiner
from solver.engine.auto.record import Record
from solver.engine.problem import Problem
from solver.engine.thesis.instances import generate
from tests.solver.engine.bounds.builders import NO_LIMIT


def first_plan(scenario):
    record = Record(Problem(scenario), NO_LIMIT)
    record.offer(solve(scenario, Options(method="search", iterations=1)).trips, "search")
    return record


@pytest.mark.parametrize("options", [{}, {"days": 12}, {"fleet_costs": True}])
def test_it_improves_a_first_plan(options):
    record = first_plan(generate(25, **options))
    before = record.cost_to_beat
    Recombiner(record, seed=0).run(NO_LIMIT, regions=3)
    assert record.cost_to_beat < before


def test_it_improves_the_rest_of_a_plan_that_has_fixed_trips():
    fixed = first_plan(generate(25)).best.trips[:5]
    record = first_plan(generate(25).model_copy(update={"fixed_trips": fixed}))
    before = record.cost_to_beat
    Recombiner(record, seed=0).run(NO_LIMIT, regions=3)
    assert record.cost_to_beat < before


def test_two_threads_improve_one_plan():
    record = first_plan(generate(60))
    before, recombiner = record.cost_to_beat, Recombiner(record, seed=0)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(recombiner.run, [NO_LIMIT] * 2, [2, 2]))
    assert record.cost_to_beat < before


def test_it_ends_by_itself_on_a_small_plan():
    record = first_plan(generate(4))
    Recombiner(record, seed=0).run(NO_LIMIT)
    assert record.best.shortfall == 0

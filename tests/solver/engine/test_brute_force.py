from solver.engine.problem import Problem
from tests.solver.engine.brute_force import best_objective
from tests.solver.engine.cases import every_case


@every_case
def test_the_brute_force_finds_each_known_optimum(case):
    assert best_objective(Problem(case.scenario)) == case.objective

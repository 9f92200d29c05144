import numpy as np

from solver.engine.evaluation.stock import project_levels
from tests.solver.engine.builders import only_a, problem, tank


def levels(delivered, **fields):
    posed = problem(days=len(delivered), holding_cost=2, **only_a(tank(**fields)))
    return project_levels(posed, np.array([delivered], float))


def test_a_delivery_lands_before_the_day_s_sales():
    found = levels([8, 0], stock=1, demand=4)
    assert (found.morning.tolist(), found.closing.tolist()) == ([[9, 5]], [[5, 1]])


def test_sales_that_a_dry_tank_misses_are_lost_and_not_owed():
    found = levels([0, 8], stock=1, demand=4)
    assert (found.unmet.tolist(), found.closing.tolist()) == ([[3, 0]], [[0, 4]])


def test_shortfall_counts_from_the_safety_stock_down_past_empty():
    assert levels([0, 0], stock=5, demand=4, safety_stock=2).shortfall.tolist() == [[1, 5]]


def test_holding_is_paid_on_the_mean_of_morning_and_evening():
    assert levels([0, 0], stock=5, demand=4).holding_cost == 2 * ((5 + 1) / 2 + (1 + 0) / 2)


def test_only_a_delivery_can_overfill_a_tank():
    assert levels([0, 1], capacity=10, stock=12, demand=1).overfilled.tolist() == [[False, True]]


def test_rounding_noise_is_no_shortfall():
    assert not levels([0, 0, 0], stock=0.3, demand=0.1).shortfall.any()

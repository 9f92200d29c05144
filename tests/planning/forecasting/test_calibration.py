from statistics import NormalDist

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planning.datatypes.outlook import ForecastPolicy
from planning.forecasting.calibration import UNCALIBRATED, Calibration, fit_safety_factors
from planning.forecasting.safety_stock import errors_to_cover
from tests.planning.forecasting.builders import at, noisy, on, outlook
from tests.solver.engine.strategies import examples


def factor(errors, level=0.99):
    return Calibration(safety_factors=fit_safety_factors(list(errors))).safety_factor(level)


def test_a_few_errors_leave_the_normal_quantile():
    assert factor([9] * 10) == UNCALIBRATED.safety_factor(0.99) == pytest.approx(2.326, abs=0.001)


@pytest.mark.parametrize("level", [0.8, 0.95, 0.99, 0.999])
def test_normal_errors_get_the_normal_quantile(level):
    errors = np.random.default_rng(0).normal(size=20000)
    assert factor(errors, level) == pytest.approx(NormalDist().inv_cdf(level), rel=0.04)


@pytest.mark.parametrize(("count", "tolerance"), [(150, 0.005), (700, 0.003), (5000, 0.002)])
def test_long_tails_are_covered_as_often_as_promised(count, tolerance):
    rng = np.random.default_rng(0)
    to_come = rng.standard_t(4, 20000)
    covered = [np.mean(to_come <= factor(rng.standard_t(4, count))) for _ in range(40)]
    assert np.mean(covered) == pytest.approx(0.99, abs=tolerance)


def test_one_mistyped_figure_does_not_set_the_margin():
    errors = np.random.default_rng(0).normal(size=700)
    assert factor([*errors, 1e6]) < 1.2 * factor(errors)


@examples(40)
@given(st.lists(st.floats(-1e9, 1e9), min_size=20, max_size=200))
def test_a_higher_service_level_never_has_a_smaller_factor(errors):
    factors = fit_safety_factors(errors)
    assert 0 <= factors[0] <= factors[-1] < np.inf
    assert factors == sorted(factors)


@pytest.mark.parametrize("correlation", [0, 0.6])
def test_correlated_errors_add_up_as_their_covariances_say(correlation):
    errors = np.array([100.0, 300, 200, 400, 50])
    lags = abs(np.arange(5)[:, None] - np.arange(5))
    covariance = np.outer(errors, errors) * correlation**lags
    spans = [slice(0, 2), slice(1, 3), slice(1, 4), slice(1, 5)]  # days 2 and 3 are closed
    expected = [(covariance[span, span].sum() + 70**2) ** 0.5 for span in spans]
    assert errors_to_cover(errors, correlation, 70, {0, 1}) == pytest.approx(expected)


def margin(sales, **fields):
    """Over that of two independent normal errors."""
    history = {on(day): sold for day, sold in enumerate(sales)}
    result = outlook(at(len(sales)), sales=history, policy=ForecastPolicy(), **fields)
    usual = sum(result.usual_demand) / 7
    plain = 2.326 * np.hypot(*result.demand[:2]) * result.demand_error / usual
    return (result.safety_stock[0] - result.demand[1]) / plain


def test_independent_errors_get_no_more_than_the_normal_margin():
    assert np.mean([margin(noisy(56, seed)) for seed in range(40)]) < 1.01


def test_a_tanks_own_correlation_widens_its_margin():
    assert np.mean([margin(noisy(56, seed, 0.6)) for seed in range(20)]) > 1.1


def test_a_new_tank_takes_the_networks_correlation_and_safety_factor():
    calibration = Calibration(correlation=0.5, safety_factors=[2 * 2.326] * 16)
    assert margin([], calibration=calibration) == pytest.approx(2 * 1.5**0.5, rel=0.001)


def test_a_brisk_day_raises_the_next_ones_by_less_and_less():
    sales = {on(day): sold for day, sold in enumerate([*noisy(55, 1, 0.5), 2500])}
    result = outlook(at(56), sales=sales, calibration=Calibration(correlation=0.5))
    lifts = np.divide(result.demand, result.usual_demand) - 1
    assert 0.25 > lifts[0] > 0.05
    assert lifts[0] > 1.4 * lifts[1] > 0


def test_after_a_fall_the_margin_allows_for_a_recovery():
    sales = {on(day): sold for day, sold in enumerate([2000] * 50 + [1400] * 4)}
    result = outlook(at(54), sales=sales, policy=ForecastPolicy())
    assert result.demand[0] == pytest.approx(1400, rel=0.05)
    assert result.demand[0] + result.safety_stock[0] > 0.9 * 4000


def test_a_few_weeks_of_normal_errors_do_not_pad_the_margin():
    rng = np.random.default_rng(0)
    assert np.mean([factor(rng.normal(size=20)) for _ in range(50)]) < 3

from dataclasses import replace
from datetime import UTC

import numpy as np
import pytest

from planning.datatypes.outlook import ForecastPolicy
from planning.forecasting.accuracy import score
from planning.forecasting.inputs import EnteredStock, TankHistory, TankParameters
from planning.forecasting.replay import ReplayedTank, replay
from tests.planning.forecasting.builders import MONDAY, at, history_of, noisy, on, outlook

TANK = TankParameters(20000, EnteredStock(MONDAY, 15000), [2000] * 7)


def selling(sales):
    return TankHistory(sales={on(day): sold for day, sold in enumerate(sales)})


def replayed(days, *histories, tank=TANK):
    tanks = [ReplayedTank(history, tank, ForecastPolicy()) for history in histories]
    return replay(tanks, on(0), on(days - 1), UTC)


@pytest.mark.parametrize("kind", [selling, lambda sales: TankHistory(*history_of(sales, 2))])
def test_no_forecast_depends_on_what_came_after_it(kind):
    sales, other = noisy(50, 0, 0.5), noisy(50, 1, 0.5)
    changed = [[*each[:40], *(2 * sold for sold in each[40:])] for each in (sales, other)]
    first, second = (replayed(50, *map(kind, pair)).days for pair in ([sales, other], changed))
    before = [[day.forecast for day in days if day.date <= on(40)] for days in (first, second)]
    assert before[0] == before[1] != []
    assert first[-1].forecast != second[-1].forecast


def test_a_replayed_forecast_is_the_one_that_a_plan_would_have_had():
    readings, deliveries = history_of(sales := noisy(25))
    result = replayed(25, TankHistory(readings, deliveries))
    day, calibration = result.days[-3], result.calibration_on[on(22)]
    known = [[row for row in rows if row[0] <= at(22)] for rows in (readings, deliveries)]
    real = outlook(at(22), *known, policy=ForecastPolicy(), calibration=calibration)
    assert (day.date, day.forecast.sales) == (on(22), pytest.approx(real.demand[0]))
    assert day.forecast.safety_stock == pytest.approx(real.safety_stock[0])
    assert day[3:] == pytest.approx((sales[22], sales[23], sales[15]))


def test_readings_in_the_morning_give_each_day_its_sales():
    readings, deliveries = history_of([2000] * 30, 4)
    days = replayed(29, TankHistory(readings[1::4], deliveries)).days
    assert [day.sold for day in days] == pytest.approx([2000] * len(days))
    assert len(days) > 10


def test_days_without_figures_or_with_entered_sales_are_not_judged():
    history = selling([2000] * 25)
    del history.sales[on(18)]
    days = replayed(25, history, tank=replace(TANK, dated_demand={on(22): 0})).days
    assert [(day.date - on(0)).days for day in days] == [14, 15, 16, 17, 19, 20, 21, 23, 24]
    assert [day.date for day in days if day.is_covered is None] == [on(17), on(21), on(24)]


def test_the_scores_count_a_days_miss_against_both_safety_stocks_that_met_it():
    scores = score(replayed(34, selling([2000] * 32 + [4000, 2000])).days)
    assert (scores["days"], scores["covered"]) == (20, pytest.approx(17 / 19, abs=1e-4))
    assert (scores["naive_error"], scores["naive_bias"]) == pytest.approx((1 / 21, -1 / 21), 0.01)
    assert scores["error"] == pytest.approx(1 / 21, rel=0.05)
    assert scores["bias"] == pytest.approx(-1 / 21, rel=0.05)


@pytest.mark.parametrize("sales", [[0] * 40, [0] * 30 + [900] * 10, [1e9, 0] * 20])
def test_odd_sales_give_finite_figures(sales):
    days, calibration, _ = replayed(40, selling(sales), tank=replace(TANK, demand=[0] * 7))
    assert np.isfinite([*calibration.safety_factors, *(day.forecast[2] for day in days)]).all()
    assert score(days)["days"] == 26


@pytest.mark.slow
@pytest.mark.parametrize(("correlation", "freedom"), [(0, None), (0.5, None), (0.5, 4)])
def test_the_safety_stock_keeps_its_service_level(correlation, freedom):
    histories = (selling(noisy(200, seed, correlation, freedom)) for seed in range(20))
    days, calibration, _ = replayed(200, *histories)
    assert 0.985 <= score(days)["covered"] <= 0.995
    assert calibration.correlation == pytest.approx(correlation, abs=0.1)

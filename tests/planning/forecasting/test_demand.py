import random

import numpy as np
import pytest

from planning.forecasting.demand import Samples, learn_demand, planners_demand
from tests.planning.forecasting.builders import after, at, history_of, on, outlook

WEEK = [2100, 2000, 2000, 2100, 2600, 2000, 1200]


def mean_demand(result):
    return sum(result.usual_demand) / 7


def learnt_from(*sold, ran_dry=False):
    """From whole days of equal weight. The planner's 2,000, give or take 400, counts as three."""
    ones = np.ones(len(sold))
    days, never = np.arange(len(sold)), 0 * ones
    samples = Samples(
        np.eye(7)[days], np.array(sold), ones, ones == ran_dry, ones, never, never, days
    )
    return learn_demand(samples, planners_demand([2000] * 7))


def test_the_planners_figure_serves_until_there_is_history():
    result = outlook(at(2), demand=WEEK)
    assert (result.demand, result.days_of_history) == (WEEK[2:] + WEEK[:2], 0)


def test_history_takes_over_from_the_planner_by_degrees():
    one, three, many = (mean_demand(after([2400] * days)) for days in (1, 3, 28))
    assert 2000 < one < three < 2300 < many == pytest.approx(2400, rel=0.01)


@pytest.mark.parametrize("figure", [0, 200, 9000])
def test_a_week_of_history_overrules_a_figure_that_is_far_off(figure):
    assert mean_demand(after([2000] * 7, demand=[figure] * 7)) == pytest.approx(2000, rel=0.05)


def test_the_weekday_pattern_is_learnt():
    assert after(WEEK * 4).usual_demand == pytest.approx(WEEK, rel=0.02)


def test_the_pattern_is_learnt_from_readings_at_any_hour():
    readings, deliveries = history_of(WEEK * 6, 4)
    assert outlook(at(42), readings[1::4], deliveries).usual_demand == pytest.approx(WEEK, rel=0.03)


def test_gaps_do_no_harm():
    readings, deliveries = history_of(WEEK * 8)
    kept = random.Random(0).sample(readings, 35)
    assert outlook(at(56), kept, deliveries).usual_demand == pytest.approx(WEEK, rel=0.05)


@pytest.mark.parametrize("outlier", [0, 9000])
@pytest.mark.parametrize("day", [10, 26])
def test_an_outlier_does_little_harm(day, outlier):
    sales = WEEK * 4
    sales[day] = outlier
    assert after(sales).usual_demand == pytest.approx(WEEK, rel=0.04)


@pytest.mark.parametrize(("new", "days"), [(3500, 3), (1000, 4)])
def test_a_lasting_change_is_followed_within_days(new, days):
    assert mean_demand(after([2000] * 40 + [new] * days)) == pytest.approx(new, rel=0.03)


def test_a_few_days_of_closure_are_not_a_lasting_change():
    assert mean_demand(after([2000] * 40 + [0] * 3 + [2000])) == pytest.approx(2000, rel=0.05)


def test_dry_days_do_not_lower_the_forecast():
    levels = [5000, 3000, 1000, 0, 0, 0, 0] * 4
    readings = [(at(day), level) for day, level in enumerate(levels)]
    deliveries = [(at(day, 23), 5083) for day in (6, 13, 20)]
    assert mean_demand(outlook(at(27), readings, deliveries)) == pytest.approx(2000, rel=0.02)


@pytest.mark.parametrize(("sold", "level"), [(1600, 2000), (2400, 2100)])
def test_a_day_that_ran_dry_can_only_raise_the_forecast(sold, level):
    assert learnt_from(sold, ran_dry=True).week == pytest.approx([level] * 7)


def test_the_error_grows_with_the_level():
    # The level goes from 2,000 to 2,100 and 2,200, so the two days are missed by 400 and 500.
    past_error, past_level = ((4 * 400**2 + 500**2) / 5) ** 0.5, (4 * 2100 + 2200) / 5
    assert learnt_from(2400, 2600).error == pytest.approx(past_error * 2200 / past_level)


def test_sales_reported_for_today_are_not_taken_for_the_whole_day():
    assert outlook(at(0, 12), sales={on(0): 99}).demand[0] == 1000


def test_a_tank_that_sells_now_and_then_is_not_taken_to_sell_nothing():
    draw = random.Random(1)
    sales = {on(day): 900 * (draw.random() < 1 / 3) for day in range(56)}
    assert 150 < mean_demand(outlook(at(56), sales=sales, demand=[300] * 7)) < 450


def test_daily_sales_count_instead_of_the_readings():
    sales = {on(day): 1700 for day in range(28)}
    assert mean_demand(after([2000] * 28, sales=sales)) == pytest.approx(1700, rel=0.01)


def test_daily_sales_carry_a_level_forward_with_no_error():
    result = outlook(at(2), sales={on(0): 500, on(1): 700, on(2): 99})
    assert (result.level, result.level_error) == (13800, 0)


def test_events_multiply_and_a_dated_exception_holds_against_them():
    events = [(on(1), on(3), 50), (on(2), on(2), -50)]
    result = outlook(at(0), events=events, dated_demand={on(3): 123})
    assert result.demand[:5] == [2000, 3000, 1500, 123, 2000]


@pytest.mark.parametrize(
    "reason",
    [{"events": [(on(21), on(27), 60)]}, {"dated_demand": {on(d): 10 for d in range(21, 28)}}],
)
def test_a_past_event_or_exception_does_not_linger(reason):
    assert after([2000] * 21 + [3200] * 7, **reason).demand == pytest.approx([2000] * 7)


@pytest.mark.parametrize("noise", [100, 400])
def test_the_error_is_that_of_the_sales(noise):
    draw = random.Random(0)
    sales = [draw.gauss(2000, noise) for _ in range(56)]
    assert after(sales).demand_error == pytest.approx(noise, rel=0.3)


def test_the_hours_of_trade_are_learnt_from_frequent_readings():
    sold_by = {0: 0, 6: 0, 12: 1000, 18: 2000}
    readings = [
        (at(d, h), 19000 - 2000 * d - sold) for d in range(9) for h, sold in sold_by.items()
    ]
    result = outlook(at(9, 6), readings)
    assert (result.level, result.demand[0]) == pytest.approx((1000, 2000), abs=120)
    assert at(9, 11) < result.runs_out_at < at(9, 13)
    lower = [(when, level - 500) for when, level in readings]
    assert at(9, 8) < outlook(at(9, 6), lower).runs_out_at < at(9, 10)

"""A checkpoint with new readings, beside a forecast from the whole history."""

from datetime import timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planning.datatypes.outlook import ForecastPolicy, GaugeStatus
from planning.forecasting.inputs import EnteredStock, TankHistory, TankParameters
from planning.forecasting.new_readings import add_readings
from planning.forecasting.tank_forecast import forecast_tank, learn_tank
from planning.forecasting.time_axis import Curve, from_even, to_even
from tests.planning.forecasting.builders import MONDAY, at, history_of, noisy

TANK = TankParameters(capacity=20000, stock=EnteredStock(MONDAY, 15000), demand=[2000] * 7)
POLICY, HOUR = ForecastPolicy(), timedelta(hours=1)


def both(readings, deliveries, new, now, learnt_at=None):
    """The update and its outlook, and the outlook from the whole history."""
    history, learnt_at = TankHistory(readings, deliveries), learnt_at or readings[-1][0]
    checkpoint = learn_tank(history, TANK, POLICY, learnt_at, 7)
    update = (
        add_readings(checkpoint, new, TANK.capacity, now) if checkpoint.serves(now, 7) else None
    )
    whole = forecast_tank(TankHistory([*readings, *new], deliveries), TANK, POLICY, now, 7)
    return update, update and update.checkpoint.outlook(TANK, POLICY, now, 7), whole


@settings(derandomize=True, max_examples=100, deadline=None)
@given(
    seed=st.integers(0, 99),
    hours_before_midnight=st.integers(0, 23),
    jumps=st.lists(st.sampled_from([0, 0, 0, -40, -2600, 2600, -30000, 30000]), max_size=4),
    already_learnt=st.integers(0, 2),
    minutes_later=st.integers(0, 100),
)
def test_it_agrees_with_the_whole_history_or_asks_for_that(
    seed, hours_before_midnight, jumps, already_learnt, minutes_later
):
    readings, deliveries = history_of(noisy(20, seed), 24)
    readings = readings[: len(readings) - hours_before_midnight]
    last_at, level = readings[-1]
    deliveries = [each for each in deliveries if each[0] < last_at]
    new = [(last_at + n * HOUR, level - 83 * n + jump) for n, jump in enumerate(jumps, 1)]
    now = last_at + HOUR * (len(new) + minutes_later / 60)
    readings, new = readings + new[:already_learnt], new[already_learnt:]
    update, carried, whole = both(readings, deliveries, new, now)
    if update is None:
        assert {2600, -2600} & set(jumps)
        return
    assert (carried.gauge, carried.known_at) == (whole.gauge, whole.known_at)
    assert carried.level == pytest.approx(whole.level, abs=60)
    assert carried.level_error == pytest.approx(whole.level_error, abs=40)
    assert [when for when, _ in carried.arrivals] == [when for when, _ in whole.arrivals]
    if not update.is_doubtful:
        assert carried.flagged == whole.flagged
        assert carried.demand == pytest.approx(whole.demand, abs=whole.demand_error)


@pytest.fixture(scope="module")
def steady():
    readings, deliveries = history_of([2000] * 13, 24)
    return readings, deliveries, readings[-1][1]


def test_time_alone_gives_the_same_outlook_on_the_next_day(steady):
    readings, deliveries, _ = steady
    update, carried, whole = both(readings[:-1], deliveries, [], at(13, 1))
    assert not update.is_doubtful
    for name in ("level", "level_error", "demand", "hourly_sales"):
        assert getattr(carried, name) == pytest.approx(getattr(whole, name))
    assert carried.safety_stock == pytest.approx(whole.safety_stock, rel=0.01)
    assert (carried.runs_out_at, carried.deliver_by) == (whole.runs_out_at, whole.deliver_by)


@pytest.mark.parametrize(("change", "is_doubtful"), [(-80, False), (900, True), (-900, True)])
def test_a_reading_that_sales_do_not_explain_is_believed_but_doubtful(steady, change, is_doubtful):
    readings, deliveries, level = steady
    update, carried, _ = both(readings, deliveries, [(at(13, 1), level + change)], at(13, 1))
    assert (carried.level, update.is_doubtful) == (level + change, is_doubtful)


def test_a_second_reading_confirms_a_fall_whether_or_not_the_first_was_seen(steady):
    readings, deliveries, level = steady
    falls = [(at(13, 1), level - 4000), (at(13, 2), level - 4080)]
    for seen in (0, 1):
        _, carried, whole = both([*readings, *falls[:seen]], deliveries, falls[seen:], at(13, 2))
        assert carried.level == whole.level == level - 4080


def test_a_reading_from_the_future_is_flagged_and_the_one_before_it_used(steady):
    readings, deliveries, level = steady
    new = [(at(13, 1), level - 90), (at(14), 5)]
    _, carried, whole = both(readings, deliveries, new, at(13, 1))
    assert (carried.level, carried.flagged) == (level - 90, whole.flagged)
    assert carried.gauge is whole.gauge is GaugeStatus.IMPOSSIBLE


@pytest.mark.parametrize(("change", "gauge"), [(0, GaugeStatus.STUCK), (-4100, GaugeStatus.OK)])
def test_a_stuck_gauge_stays_so_until_it_moves(steady, change, gauge):
    readings, deliveries, level = steady
    stuck = [(at(13, hour), level) for hour in range(1, 49)]
    _, carried, whole = both(
        [*readings, *stuck], deliveries, [(at(15, 1), level + change)], at(15, 1)
    )
    assert carried.gauge is whole.gauge is gauge
    assert carried.level == pytest.approx(whole.level)


def test_a_gauge_turns_stale_as_time_passes(steady):
    _, carried, _ = both(*steady[:2], [], at(14, 13), learnt_at=at(14, 11))
    assert carried.gauge is GaugeStatus.STALE


def test_it_takes_the_history_for_a_first_reading_or_one_that_may_show_a_delivery(steady):
    readings, deliveries, level = steady
    new = [(at(13, 2), level + 5000)]
    assert both([], [], new, at(13, 2), learnt_at=at(13, 1))[0] is None
    unloaded = [*deliveries, (at(13, 1), 5000)]
    assert both(readings, unloaded, new, at(13, 2), learnt_at=at(13, 1))[0] is None


def test_it_takes_the_history_for_a_rise_that_may_be_an_earlier_delivery(steady):
    readings, deliveries, level = steady
    unloaded = [*deliveries, (at(12, 20), 6000)]
    assert both(readings, unloaded, [(at(13, 1), level + 5900)], at(13, 1))[0] is None


@pytest.mark.parametrize(
    ("fields", "counts_at"),
    [
        ({"readings": [(at(0, 2), 100)]}, at(0, 1, 45)),
        ({"deliveries": [(at(0, 5), 100)]}, at(0, 2)),
        ({"dated_deliveries": [(at(1).date(), 100)]}, at(1)),
        ({"sales": {at(0).date(): 100}}, at(1)),
    ],
)
def test_a_checkpoint_ends_when_a_row_from_the_future_begins_to_count(fields, counts_at):
    checkpoint = learn_tank(TankHistory(**fields), TANK, POLICY, at(0, 1), 7)
    assert checkpoint.serves(counts_at - HOUR / 60, 7)
    assert not checkpoint.serves(counts_at + HOUR / 60, 7)


@settings(derandomize=True)
@given(st.lists(st.floats(0.01, 9), min_size=24, max_size=24), st.floats(0, 5))
def test_one_position_is_converted_as_many_are(weights, position):
    profile = np.cumsum([0, *weights]) / sum(weights)
    even = to_even(position, profile.tolist())
    assert even == pytest.approx(Curve(np.ones(6), profile).to_even(position))
    assert from_even(even, profile.tolist()) == pytest.approx(position, abs=1e-6)

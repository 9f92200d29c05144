import random

import pytest

from planning.datatypes.outlook import GaugeStatus, ReadingFlag
from planning.forecasting.inputs import EnteredStock
from tests.planning.forecasting.builders import after, at, flags, history_of, on, outlook

READINGS, DELIVERIES = history_of([2000] * 20)  # it ends on 11,000


def then(now, *readings, deliveries=(), **figures):
    return outlook(now, [*READINGS, *readings], [*DELIVERIES, *deliveries], **figures)


def flat(level, *days):
    return [(at(day), level) for day in days]


@pytest.mark.parametrize(
    ("reading", "flag"),
    [
        ((at(21), -1), ReadingFlag.NEGATIVE),
        ((at(21), 24000), ReadingFlag.TOO_HIGH),
        ((at(21), 1e308), ReadingFlag.TOO_HIGH),
        ((at(21, 2), 5000), ReadingFlag.FUTURE),
        ((at(99999), 5000), ReadingFlag.FUTURE),
    ],
)
def test_an_impossible_reading_is_flagged_and_not_believed(reading, flag):
    result = then(at(21), reading)
    assert (flags(result), result.gauge) == ({reading[0]: flag}, GaugeStatus.IMPOSSIBLE)
    assert result.level == pytest.approx(9000)


def test_a_level_a_little_above_the_safe_fill_is_possible():
    assert then(at(21), (at(21), 20500)).level == 20500


def test_a_clock_may_be_a_few_minutes_ahead():
    assert then(at(21), (at(21, 0, 5), 8500)).level == 8500


@pytest.mark.parametrize("spike", [[0], [19000], [0, 0], [18000, 16000]])
def test_a_spike_is_flagged_once_the_level_is_back(spike):
    end = 21 + len(spike)
    wrong = [(at(21 + i), level) for i, level in enumerate(spike)]
    result = then(at(end), *wrong, (at(end), 9000 - 2000 * len(spike)))
    assert flags(result) == {time: ReadingFlag.SPIKE for time, _ in wrong}
    assert (result.gauge, result.usual_demand) == (GaugeStatus.OK, pytest.approx([2000] * 7))


@pytest.mark.parametrize("level", [1500, 19000])
def test_a_daily_reading_that_jumps_is_believed_but_pointed_out(level):
    result = then(at(21), (at(21), level))
    assert (result.level, result.gauge) == (level, GaugeStatus.UNCONFIRMED)


class TestAnHourlyGaugeThatFalls:
    readings, deliveries = history_of([2000] * 20, 24)
    readings = [*readings, (at(20, 1), 3000)]

    def test_it_waits_for_the_next_reading(self):
        result = outlook(at(20, 1, 30), self.readings, self.deliveries)
        assert (result.level, flags(result)) == (
            pytest.approx(10875),
            {at(20, 1): ReadingFlag.SPIKE},
        )

    def test_it_is_believed_when_that_agrees(self):
        result = outlook(at(20, 2), [*self.readings, (at(20, 2), 2900)], self.deliveries)
        assert (result.level, result.flagged) == (2900, [])

    def test_it_is_believed_when_none_comes(self):
        assert outlook(at(20, 4), self.readings, self.deliveries).level == pytest.approx(
            2750, abs=10
        )


def test_a_stale_level_is_carried_forward_and_grows_less_sure():
    fresh, stale = then(at(21)), then(at(22))
    assert (fresh.gauge, stale.gauge, stale.level) == (
        GaugeStatus.OK,
        GaugeStatus.STALE,
        pytest.approx(7000),
    )
    assert stale.level_error > fresh.level_error > 0


def test_a_stuck_gauge_is_flagged_and_the_level_goes_on_falling():
    result = then(at(23), *flat(11000, 21, 22, 23))
    assert (result.gauge, result.level) == (GaugeStatus.STUCK, pytest.approx(5000))
    assert flags(result) == dict.fromkeys([at(21), at(22), at(23)], ReadingFlag.STUCK)


def test_weeks_of_a_stuck_gauge_do_not_lower_the_forecast():
    result = then(at(41), *flat(11000, *range(21, 41)), (at(41), 9000))
    assert (result.gauge, result.usual_demand) == (GaugeStatus.OK, pytest.approx([2000] * 7))


def test_a_gauge_that_catches_up_was_stuck():
    assert flags(then(at(22), (at(21), 11000), (at(22), 7000))) == {at(21): ReadingFlag.STUCK}


def test_a_level_that_goes_on_from_where_it_stood_was_not():
    assert then(at(22), (at(21), 11000), (at(22), 9000)).flagged == []


@pytest.mark.parametrize("heel", [0, 700])
def test_a_dry_tank_is_not_stuck(heel):
    result = then(at(30), *flat(heel, *range(26, 31)))
    assert (result.gauge, result.level) == (GaugeStatus.OK, heel)


def test_a_dry_tank_that_shows_no_delivery_is_stuck():
    result = then(at(28), *flat(0, 26, 27, 28), deliveries=[(at(27, 12), 9000)])
    assert (result.gauge, result.level) == (GaugeStatus.STUCK, pytest.approx(8000))


@pytest.mark.parametrize(
    "reason",
    [
        {"sales": {on(20): 0, on(21): 0}},
        {"dated_demand": {on(20): 0, on(21): 0}},
        {"events": [(on(20), on(21), -100)]},
    ],
)
def test_a_tank_that_is_known_to_sell_nothing_is_not_stuck(reason):
    result = then(at(22), *flat(11000, 21, 22), **reason)
    assert (result.gauge, result.level) == (GaugeStatus.OK, 11000)


def test_a_tank_that_never_sells_on_sundays_is_not_stuck():
    result = after(([2000] * 6 + [0]) * 3)
    assert (result.gauge, result.flagged, result.usual_demand[6]) == (GaugeStatus.OK, [], 0)


def test_a_quiet_night_is_not_a_stuck_gauge():
    night = [(at(20, hour), 11000) for hour in range(1, 10)]
    assert then(at(20, 9), *night).gauge == GaugeStatus.OK


def test_a_dipstick_is_believed_between_the_readings_of_a_stuck_gauge():
    result = then(at(23), *flat(11000, 21, 22, 23), (at(22, 12), 5500))
    assert (result.gauge, result.level) == (GaugeStatus.STUCK, pytest.approx(4500))


def test_an_entered_stock_corrects_a_stuck_gauge():
    result = then(at(23), *flat(11000, 21, 22, 23), stock=EnteredStock(at(22), 4000, True))
    assert (result.gauge, result.level) == (GaugeStatus.STUCK, pytest.approx(2000))


@pytest.mark.parametrize("stock", [EnteredStock(at(19), 1, True), EnteredStock(at(21), 1)])
def test_readings_overrule_an_older_correction_and_a_first_figure(stock):
    assert then(at(21), stock=stock).level == pytest.approx(9000)


def test_a_week_without_sales_that_ends_with_no_jump_was_a_closure():
    result = then(at(28), *flat(11000, *range(21, 28)), (at(28), 9000))
    assert (result.flagged, result.usual_demand) == ([], pytest.approx([2000] * 7))


@pytest.mark.parametrize("level", [1000, 19000])
def test_a_week_that_ends_with_a_jump_was_a_stuck_gauge(level):
    assert len(then(at(28), *flat(11000, *range(21, 28)), (at(28), level)).flagged) == 7


def test_a_tank_whose_last_reported_sales_were_nothing_is_not_stuck():
    sales = {on(day): 2000 * (day < 20) for day in range(23)}
    result = then(at(27), *flat(11000, *range(21, 28)), sales=sales)
    assert (result.gauge, result.level) == (GaugeStatus.OK, 11000)


def test_a_station_that_closes_for_a_holiday_is_not_stuck():
    sales = [2000] * 81 + [0]  # Good Friday
    assert after(sales).gauge == GaugeStatus.STUCK
    assert after(sales, holiday_region="GB").gauge == GaugeStatus.OK


class TestASlowGrade:
    def unsold_for(self, days):
        return after([300] * 14 + [0] * days, demand=[300] * 7)

    def test_it_may_go_unsold_for_a_week(self):
        result = self.unsold_for(7)
        assert (result.gauge, result.flagged, result.level) == (GaugeStatus.OK, [], 10800)

    def test_its_gauge_is_doubted_before_it_could_hide_an_empty_tank(self):
        assert self.unsold_for(17).demand[0] == pytest.approx(300)
        result = self.unsold_for(19)
        assert (result.gauge, result.level) == (GaugeStatus.STUCK, pytest.approx(5100))

    @pytest.mark.parametrize("seed", range(5))
    def test_sales_now_and_then_are_all_counted(self, seed):
        draw = random.Random(seed)
        sales = [1200 * (draw.random() < 1 / 4) for _ in range(49)] + [0] * 7
        result = after(sales, demand=[300] * 7)
        assert result.flagged == []
        assert result.days_of_history == 56


@pytest.mark.parametrize("wobble", [60, 150, 300])
def test_a_gauges_wobbles_are_no_deliveries_and_do_not_raise_the_demand(wobble):
    draw, (readings, deliveries) = random.Random(0), history_of([2000] * 20, 48)
    wobbling = [(time, level + draw.gauss(0, wobble)) for time, level in readings]
    result = outlook(at(20), wobbling)
    assert [size for _, size in result.arrivals] == pytest.approx([12000] * len(deliveries), 0.1)
    assert sum(result.usual_demand) / 7 == pytest.approx(2000, rel=0.05)
    assert result.level_error == pytest.approx(wobble, rel=0.3)


def test_an_unloading_that_is_read_as_it_goes_on_is_one_delivery():
    levels = [11000, 11500, 14000, 13900, 17500, 19000, 19000]
    filling = [(at(20, 1, 10 * step), level) for step, level in enumerate(levels)]
    [(time, size)] = [
        arrival for arrival in then(at(20, 2), *filling).arrivals if arrival[0] > at(20)
    ]
    assert (time, size) == (at(20, 1, 50), pytest.approx(8000, rel=0.02))

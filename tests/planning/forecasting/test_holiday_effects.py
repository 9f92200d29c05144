from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

import pytest

from core.public_holidays import countries, holidays_in, region_fault
from planning.datatypes.outlook import ForecastPolicy
from planning.forecasting.calibration import Calibration
from planning.forecasting.holiday_effects import HolidayPool, SpecialDay, effect_of, special_days
from planning.forecasting.inputs import EnteredStock, TankHistory, TankParameters
from planning.forecasting.replay import ReplayedTank, replay
from tests.planning.forecasting.builders import after, at, on, outlook

GOOD_FRIDAY, EASTER_MONDAY = 81, 84  # of 2027, in days from the builders' Monday
CHRISTMAS = SpecialDay("Christmas Day", is_holiday=True)
LEARNT = Calibration(holiday_effects={"": {"Good Friday": 0.5, "Day before Good Friday": 1.2}})


def test_a_region_has_its_countrys_holidays_and_its_own():
    assert holidays_in("GB", 2027).keys() < holidays_in("gb-eng", 2027).keys()
    assert on(EASTER_MONDAY) in holidays_in("GB-ENG", 2027).keys() - holidays_in("GB-SCT", 2027)
    assert holidays_in("GB-GONE", 2027) == holidays_in("GB", 2027)
    assert holidays_in("", 2027) == {}


def test_sundays_are_no_holidays_in_sweden():
    assert 10 < len(holidays_in("SE", 2027)) < 20


def test_names_do_not_follow_the_locale(monkeypatch):
    monkeypatch.setenv("LANGUAGE", "de")
    assert holidays_in("DE", 2031)[date(2031, 12, 25)] == "Christmas Day"


def test_a_region_that_is_not_known_is_explained():
    assert countries()["GB"] == "United Kingdom"
    assert region_fault("de-by") is None
    assert "two-letter code" in region_fault("UK")
    assert "ENG, NIR, SCT, WLS" in region_fault("GB-LON")


def test_the_days_around_a_holiday_are_named_after_it():
    names = special_days("GB", date(2025, 12, 22), date(2025, 12, 31))
    assert {day.day: special.name for day, special in names.items()} == {
        23: "Two days before Christmas Day",
        24: "Day before Christmas Day",
        25: "Christmas Day",
        26: "Boxing Day",
        27: "Day after Boxing Day",
        28: "Two days after Boxing Day",
        30: "Two days before New Year's Day",
        31: "Day before New Year's Day",
    }


def test_holidays_are_kept_out_of_the_level():
    sales = [2000] * GOOD_FRIDAY + [300, 1700, 1700, 300]
    assert after(sales).usual_demand[1] < 1800
    assert after(sales, holiday_region="GB-ENG").usual_demand[1] == pytest.approx(2000, rel=0.03)


def test_a_learnt_effect_applies_only_where_it_is_a_holiday():
    def week(**fields):
        return outlook(at(GOOD_FRIDAY - 1), calibration=LEARNT, **fields).demand[:3]

    assert week(holiday_region="GB") == [2400, 1000, 2000]
    assert week(holiday_region="FR") == week() == [2000] * 3
    event = [(on(GOOD_FRIDAY), on(GOOD_FRIDAY), -20)]
    assert week(holiday_region="GB", events=event) == [2400, 1600, 2000]
    assert week(holiday_region="GB", dated_demand={on(GOOD_FRIDAY): 7}) == [2400, 7, 2000]


def test_a_holidays_sales_are_less_sure():
    sales, fields = [2000] * (GOOD_FRIDAY - 1), {"policy": ForecastPolicy()}
    usual, holiday = (after(sales, holiday_region=r, **fields).safety_stock[0] for r in ("", "GB"))
    assert holiday > usual + 200


def effects(*ratios):
    pool = HolidayPool()
    for product, ratio in ratios:
        pool.add(CHRISTMAS, date(2026, 12, 25), product, ratio, 0.3)
    return pool.effects()


def test_the_more_tanks_show_an_effect_the_more_it_is_believed():
    one, many = (effect_of(effects(*[("a", 0.4)] * n), "a", CHRISTMAS) for n in (1, 50))
    assert 1 > one > 0.55 > many == pytest.approx(0.4, abs=0.02)


def test_each_product_has_its_own_effect_and_a_new_one_that_of_all():
    learnt = effects(*[("diesel", 0.2), ("petrol", 0.8)] * 50)
    found = [effect_of(learnt, product, CHRISTMAS) for product in ("diesel", "petrol", "gas")]
    assert found == pytest.approx([0.2, 0.8, 0.5], abs=0.05)


def test_a_holiday_is_forecast_from_last_years_at_another_tank():
    def tank(year):
        days = [date(year, 11, 20) + timedelta(day) for day in range(40)]
        sales = {day: 600 if (day.month, day.day) == (12, 25) else 2000 for day in days}
        entered = TankParameters(20000, EnteredStock(datetime.now(UTC), 0), [2000] * 7)
        parameters = replace(entered, holiday_region="FR")
        return ReplayedTank(TankHistory(sales=sales), parameters, ForecastPolicy())

    days, *_ = replay([tank(2025), tank(2026)], date(2025, 11, 20), date(2026, 12, 29), UTC)
    first, second = (day.forecast.sales for day in days if day.holiday)
    assert (first, second) == pytest.approx((2000, 600), rel=0.1)

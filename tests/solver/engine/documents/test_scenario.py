import json
from datetime import date

import pytest
from hypothesis import given

from solver.engine import read_scenario
from tests.solver.engine.builders import only_a, refusal, scenario, tank, trucks
from tests.solver.engine.strategies import examples, scenarios

A = "stations[0] (A)"
TANK = f"{A}.tanks[0] (T1)"
TRUCK = "vehicle_types[0] (truck)"


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"days": None}, "days: is required"),
        ({"day": 1}, "day: is not a known field"),
        ({"day": None}, "day: is not a known field"),
        ({"days": 0}, "days: must be greater than or equal to 1 (found 0)"),
        ({"days": 93}, "days: must be less than or equal to 92 (found 93)"),
        ({"days": 1.5}, "days: must be a whole number (found 1.5)"),
        ({"days": True}, "days: must be a whole number (found True)"),
        ({"format": "fuelirp.plan/1"}, "format: must be 'fuelirp.scenario/1'"),
        ({"unit": "litres"}, "unit: must be 't', 'L', 'm3' or 'gal' (found 'litres')"),
        ({"name": "a\nb"}, "name: must not contain control characters"),
        ({"start_date": "04/01/2027"}, 'start_date: must be a date such as "2027-01-06"'),
        ({"start_date": "9500-01-01"}, "start_date: must lie in the years 1900 to 8999"),
        ({"start_date": "2027-02-30"}, "start_date: day "),
        ({"start_time": "48:01"}, 'start_time: must be a time from "00:00" to "48:00"'),
        ({"depots": []}, "depots: list should have at least 1 item"),
        ({"stations": ["A"]}, "stations[0]: must be an object (found 'A')"),
        (only_a(tank(capacity=None)), f"{TANK}.capacity: is required"),
        (only_a(tank(size=1)), f"{TANK}.size: is not a known field"),
        (only_a(tank(capacity=0)), f"{TANK}.capacity: must be greater than 0"),
        (only_a(tank(stock="5")), f"{TANK}.stock: must be a number (found '5')"),
        (only_a(tank(stock=float("nan"))), f"{TANK}.stock: must be a finite number"),
        (only_a(tank(stock=float("inf"))), f"{TANK}.stock: must be a finite number"),
        (only_a(tank(stock=1e300)), f"{TANK}.stock: must be less than or equal to"),
        (only_a(tank(demand=-1)), f"{TANK}.demand: must be greater than or equal to 0"),
        (only_a(tank(demand=[1, -1])), f"{TANK}.demand[1]: must be greater than or equal to 0"),
        (only_a(tank(demand=[])), f"{TANK}.demand: list should have at least 1 item"),
        (only_a(code=7), "stations[0].code: must be text in quotes (found 7)"),
        (only_a(code="A "), "stations[0] (A ).code: must not start or end with a space"),
        (only_a(y=None), f"{A}: a position is x and y, or lat and lon; found x"),
        (only_a(x=None, y=None, lat=91, lon=0), f"{A}.lat: must be less than or equal to 90"),
        (only_a(closed_on=["sunday"]), f'{A}.closed_on[0]: must be a weekday ("mon" to "sun")'),
        (only_a(window="06:00"), f"{A}.window: must be a pair"),
        (only_a(window=["06:00", "6pm"]), f"{A}.window[1]: must be a time"),
        (trucks(min_fill=80), f"{TRUCK}.min_fill: must be less than or equal to 1"),
        (trucks(speed_kmh=1e-320), f"{TRUCK}.speed_kmh: must be greater than or equal to 0.001"),
        (trucks(count=1, vehicles=[]), f"{TRUCK}: give count or vehicles, not both"),
    ],
)
def test_a_bad_field_is_refused_with_its_place_and_cause(fields, message):
    assert refusal(**fields).startswith(message)


def test_a_shift_that_ends_before_it_starts_is_refused_with_a_hint():
    assert '["22:00", "30:00"]' in refusal(**trucks(shift=["22:00", "06:00"]))


def test_a_null_field_counts_as_left_out():
    assert scenario(**trucks(min_fill=None, shift=None), travel=None) == scenario()


def test_a_whole_number_may_have_a_decimal_point():
    assert scenario(days=3.0).days == 3


def test_dates_and_times_are_read_into_one_form():
    read = scenario(start_time="6:05")
    assert (read.start_date, read.start_time) == (date(2027, 1, 4), "06:05")


@examples(25)
@given(scenarios())
def test_a_scenario_survives_being_written_and_read(written):
    assert read_scenario(json.dumps(written.to_json_data())) == written

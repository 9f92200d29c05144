import pytest

from planning.replan.violations import describe_violation
from solver.engine import PlanBuilder
from tests.solver.engine.builders import depot, scenario, station, tank, trip, trucks

NAMED = {"count": None, "vehicles": [{"code": "Betsy", "unavailable": ["tue"]}]}
SMALL = [tank(capacity=10000, stock=3000, ullage_margin=500)]


@pytest.mark.parametrize(
    ("trips", "fields", "clause"),
    [
        ([trip("A"), trip("B")], trucks(**NAMED), "Betsy makes at most 1 trip in a shift"),
        ([trip("A", "B")], trucks(**NAMED, max_stops=1), "Betsy makes at most 1 stop on a trip"),
        ([trip("A", day=2)], trucks(**NAMED) | {"days": 2}, "Betsy is not available on Tue 5 Jan"),
        ([trip("A", "A")], {}, "A takes no further visit that day"),
        ([trip("A")], {"stations": [station(vehicle_types=[])]}, "truck 1 may not call at A"),
        (
            [trip("A")],
            {"stations": [station(tanks=SMALL)]},
            "tank T1 of A would get 1,500 L more than it has room for on Mon 4 Jan",
        ),
        (
            [trip("A")],
            {"stations": [station(closed_on=["mon"])], "time_model": "continuous"},
            "A is closed on Mon 4 Jan",
        ),
        (
            [trip("A")],
            depot(supply=[{"product": "diesel", "daily_limit": 0}]),
            "D loads 8,000 of diesel on Mon 4 Jan; its limit that day is 0",
        ),
        (
            [trip("A", not_before="11:30")],
            {"stations": [station(window=["06:00", "12:00"])], "time_model": "continuous"},
            "it reaches A at 12:30, too late for that day",
        ),
    ],
)
def test_a_violation_names_trucks_and_dates_and_no_field(trips, fields, clause):
    builder = PlanBuilder(scenario(**fields), trips)
    assert clause in [describe_violation(builder, each) for each in builder.violations()]

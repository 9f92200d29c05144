"""One small case for each rule of the model, with its optimum and the reason for it.

A is 50 km from the depot D and B is 30; they are 40 apart. A kilometre costs 1, and unless a case
says otherwise each tank runs dry on day 1 without one compartment of 8,000 L.
"""

from typing import NamedTuple

import pytest

from solver.engine import Scenario
from tests.solver.engine.builders import scenario, station, tank, trip_data, vehicle_type


class Case(NamedTuple):
    name: str
    scenario: Scenario
    unmet: float
    shortfall: float
    cost: float

    @property
    def objective(self):
        return pytest.approx((self.unmet, self.shortfall, self.cost), abs=1e-3)


def _case(name, cost, unmet=0, shortfall=0, **fields):
    return Case(name, scenario(name=name, **fields), unmet, shortfall, cost)


def _a(*tanks, **fields):
    return station("A", tanks=list(tanks) or [tank()], **fields)


def _b(*tanks, **fields):
    return station("B", 30, 0, tanks=list(tanks) or [tank()], **fields)


def _one_load(code="truck", **fields):
    return vehicle_type(code, compartments=[8000], **fields)


def _depot(code="D", x=0, y=0, **fields):
    return {"code": code, "x": x, "y": y, **fields}


CASES = [
    # The 4,000 L compartment must go to A's first tank, the only one with room for it.
    _case(
        "uneven-compartments",
        cost=120,
        vehicle_types=[vehicle_type(compartments=[3000, 4000, 3000])],
        stations=[
            _a(
                tank(capacity=4700, stock=500, demand=4000),
                tank("T2", product="petrol", capacity=3700, stock=500, demand=3000),
            ),
            _b(tank(product="petrol", capacity=3600, stock=500, demand=2500)),
        ],
    ),
    # 20,000 L would weigh 16,700 kg; the 17,000 L that are needed weigh 14,195.
    _case(
        "payload",
        cost=120,
        vehicle_types=[vehicle_type(compartments=[10000] * 2, min_fill=0.5, max_payload_kg=15000)],
        stations=[_a(tank(demand=9500)), _b(tank(demand=9500))],
    ),
    # A needs 29,000 L, and a truck brings 20,000.
    _case(
        "two-visits",
        cost=200,
        vehicle_types=[vehicle_type(compartments=[10000] * 2)],
        stations=[_a(tank(capacity=45000, demand=30000), max_visits_per_day=2)],
    ),
    # A shared trip would need the trailer, which cannot enter A.
    _case(
        "no-trailer",
        cost=160,
        vehicle_types=[_one_load(trailer_compartments=[8000])],
        stations=[_a(trailer_access=False), _b()],
    ),
    # E is 10 km from A, but has no diesel for it.
    _case(
        "two-depots",
        cost=160,
        depots=[_depot(products=["diesel"]), _depot("E", 30, 30, products=["petrol"])],
        vehicle_types=[vehicle_type(), vehicle_type("truck-e", depot="E")],
        stations=[_a(), _b(tank(product="petrol"))],
    ),
    # Tuesday's fuel comes on Monday, and 18,000 litre-days are held.
    _case(
        "closed-day",
        cost=118,
        days=2,
        holding_cost=0.001,
        vehicle_types=[_one_load()],
        stations=[_a(tank(stock=4000, demand=3000), closed_on=["tue"])],
    ),
    # The only truck must start with A, whose window ends at 08:00.
    _case(
        "reload",
        cost=160,
        depots=[_depot(load_minutes=30)],
        vehicle_types=[_one_load(count=1, max_trips=2, shift=["06:00", "12:00"])],
        stations=[_a(window=["06:00", "08:00"], service_minutes=30), _b(service_minutes=30)],
    ),
    # The only load saves 6,000 L of sales at A, or 2,000 at B.
    _case(
        "too-few-trucks",
        cost=100,
        unmet=2000,
        shortfall=2000,
        vehicle_types=[_one_load(count=1)],
        stations=[_a(tank(demand=7000)), _b(tank(demand=3000))],
    ),
    # A is 6,000 L short and B only 5,000, but B would lose sales.
    _case(
        "dry-tank-first",
        cost=60,
        shortfall=6000,
        vehicle_types=[_one_load(count=1)],
        stations=[
            _a(tank(stock=9000, demand=5000, safety_stock=10000)),
            _b(tank(stock=0, demand=3000, safety_stock=2000)),
        ],
    ),
    # From E, B takes 48 minutes there and back, and that shift has 30 left.
    _case(
        "midday-replan",
        cost=60,
        start_time="14:00",
        depots=[_depot(), _depot("E", 30, 20)],
        vehicle_types=[
            _one_load(vehicles=[{"code": "t1", "unavailable": ["2027-01-04"]}, {"code": "t2"}]),
            _one_load("truck-e", depot="E", shift=["06:00", "14:30"]),
        ],
        stations=[_b()],
    ),
    # 8,000 L never fit A's tank, which must not keep B from its fuel.
    _case(
        "tank-too-small",
        cost=60,
        unmet=2000,
        shortfall=2000,
        vehicle_types=[_one_load()],
        stations=[_a(tank(capacity=6000, demand=3000)), _b()],
    ),
    # B cannot join the trip that is fixed for A.
    _case("fixed-trip", cost=160, fixed_trips=[trip_data("A")]),
    # D, B, A, D is 35 + 45 + 60, and the other way round has no road.
    _case(
        "one-way-roads",
        cost=140,
        travel={"locations": ["D", "A", "B"], "km": [[0, 50, 35], [60, 0, None], [30, 45, 0]]},
    ),
    # No trip: 22,500 litre-days are all the cost.
    _case(
        "nothing-needed",
        cost=22.5,
        days=3,
        holding_cost=0.001,
        vehicle_types=[_one_load()],
        stations=[_a(tank(stock=9000, demand=1000))],
    ),
]

every_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)

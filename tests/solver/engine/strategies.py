"""Hypothesis strategies for valid scenarios, and for trips that may break any rule."""

import math
import os
from typing import NamedTuple

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from solver.engine import DocumentError, parse_scenario
from solver.engine.documents.trip import Trip
from tests.solver.engine.builders import scenario_data

PRODUCTS = ["diesel", "petrol"]
DAY_NAMES = st.lists(st.sampled_from(["mon", "tue", "wed", "2027-01-05"]), min_size=1, max_size=2)
WINDOWS = [["06:00", "19:00"], ["05:00", "07:30"], ["10:00", "12:00"], ["23:00", "27:00"]]
SHIFTS = [["05:00", "17:00"], ["06:00", "10:00"], ["22:00", "30:00"]]


def examples(count):
    """Settings for a repeatable property test: `@examples(50)`.

    `make test-slow` sets ALL_EXAMPLES and tries so many. Otherwise a fifth are tried.
    """
    return settings(
        max_examples=count if os.environ.get("ALL_EXAMPLES") else math.ceil(count / 5),
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


class Size(NamedTuple):
    """The most of each. `tank_days` limits tanks times days, and `compartments` all types'."""

    tanks: int
    days: int
    tank_days: int
    vehicle_types: int
    compartments: int
    trips: int
    min_fills: tuple[float, ...]


def scenarios():
    """Every rule of the model, mixed."""
    return _scenarios(Size(12, 8, 60, 3, 12, 3, (0.8, 0.5, 0)), uniform=False)


def tiny_scenarios():
    """Every rule of the model, small enough for brute force."""
    return _scenarios(Size(3, 3, 6, 2, 4, 2, (0.8, 0.5)), uniform=False)


def uniform_scenarios(*, tiny=True):
    """One depot and an unlimited fleet with equal, full compartments. Any costs and roads."""
    size = Size(4, 3, 9, 1, 4, 1, ()) if tiny else Size(14, 6, 60, 1, 6, 1, ())
    return _scenarios(size, uniform=True)


@st.composite
def trips(draw, scenario):
    """A trip with known codes. Many keep the rules, and each rule is broken by some."""
    kind = draw(st.sampled_from(scenario.vehicle_types))
    numbers = draw(st.permutations(range(1, len(kind.sizes) + 1)))
    stops = []
    for number in numbers[: draw(st.integers(1, len(numbers)))]:
        if not stops or draw(st.booleans()):
            station = draw(st.sampled_from(scenario.stations))
            stops.append({"station": station.code, "drops": []})
        fill = draw(st.sampled_from([1, 1, 1, 1, kind.min_fill, kind.min_fill, 0.9]))
        drop = {"compartment": number, "quantity": kind.sizes[number - 1] * fill}
        stops[-1]["drops"].append({"tank": draw(st.sampled_from(station.tanks)).code, **drop})
    day, vehicle = draw(st.integers(1, scenario.days)), draw(st.integers(1, 2))
    trip = {"day": day, "vehicle_type": kind.code, "vehicle": vehicle, "stops": stops}
    return Trip.model_validate(trip)


def _thousands(least, most):
    return st.integers(least, most).map(lambda thousands: thousands * 1000)


def _per_day(figures):
    return figures | st.lists(figures, min_size=2, max_size=4)


def _some(codes):
    return st.lists(st.sampled_from(codes), min_size=1, unique=True)


def _sometimes(draw, **fields):
    """About a quarter of the fields, so that rules meet without forbidding everything."""
    return {
        name: draw(values if isinstance(values, st.SearchStrategy) else st.sampled_from(values))
        for name, values in fields.items()
        if draw(st.sampled_from([False, False, False, True]))
    }


@st.composite
def _scenarios(draw, size, uniform):
    tanks = draw(st.sampled_from(range(size.tanks, 0, -1)))
    days = draw(st.sampled_from(range(min(size.days, size.tank_days // tanks), 0, -1)))
    kinds = [f"type{i}" for i in range(draw(st.integers(1, size.vehicle_types)))]
    depots = [{"code": "D"}] if uniform else _depots(draw, most=len(kinds))
    # Plans without shortfall must be common too: only they have a lower bound.
    stations = _stations(draw, tanks, roomy=draw(st.sampled_from([True, uniform, False])))
    vehicle_types = [_vehicle_type(draw, code, depots, size, len(kinds), uniform) for code in kinds]
    data = scenario_data(
        days=days,
        holding_cost=draw(st.sampled_from([0.001, 0, 0.01])),
        depots=depots,
        stations=stations,
        vehicle_types=vehicle_types,
        travel=_travel(draw, depots + stations),
    )
    if uniform:
        return parse_scenario(data)
    for station in stations:
        station |= _station_rules(draw, kinds)
    return _with_fixed_trips(draw, data | _sometimes(draw, start_time=["07:00", "14:30"]))


def _depots(draw, most):
    return [
        {"code": f"D{i}", **_sometimes(draw, products=_some(PRODUCTS), load_minutes=[30, 90])}
        for i in range(draw(st.integers(1, most)))
    ]


def _stations(draw, tanks, roomy):
    stations = []
    for _ in range(tanks):
        if not stations or draw(st.sampled_from([True, True, False])):
            stations.append({"code": f"S{len(stations)}", "tanks": []})
        stations[-1]["tanks"].append(_tank(draw, f"T{len(stations[-1]['tanks'])}", roomy))
    return stations


def _tank(draw, code, roomy):
    capacity = draw(st.sampled_from([15000, 20000] if roomy else [14000, 20000, 9000, 5000]))
    demand = st.sampled_from([3000, 2000, 1000] if roomy else [3000, 2000, 4500, 7000, 0])
    return {
        "code": code,
        "product": draw(st.sampled_from(PRODUCTS)),
        "capacity": capacity,
        "stock": draw(st.sampled_from([3000, 0, 1500, 5000, 8000, capacity, capacity + 2000])),
        "demand": draw(_per_day(demand)),
        **_sometimes(draw, safety_stock=_per_day(_thousands(0, 4))),
    }


def _station_rules(draw, kinds):
    return _sometimes(
        draw,
        window=WINDOWS,
        closed_on=DAY_NAMES,
        service_minutes=[20, 60],
        vehicle_types=st.one_of(_some(kinds), _some(kinds), st.just([])),
        trailer_access=[False],
        max_visits_per_day=[2],
    )


def _vehicle_type(draw, code, depots, size, kinds, uniform):
    count = draw(st.sampled_from(range(min(6, size.compartments // kinds), 0, -1)))
    sizes = [draw(_thousands(4, 8))] * count
    if not uniform:
        sizes[1:] = draw(st.lists(_thousands(3, 8), min_size=count - 1, max_size=count - 1))
    on_truck = draw(st.sampled_from(range(count, 0, -1)))
    kind = {
        "code": code,
        "depot": draw(st.sampled_from(depots))["code"],
        "compartments": sizes[:on_truck],
        "trailer_compartments": sizes[on_truck:],
        "cost_per_km": draw(st.sampled_from([1, 1.6, 2])),
        "fleet_cost_per_day": draw(st.sampled_from([0, 0, 20, 200])),
        **_sometimes(draw, trailer_cost_per_km=[0.25, 1], cost_per_shift=[30, 300], max_stops=[2]),
    }
    return kind if uniform else kind | _vehicle_rules(draw, size)


def _vehicle_rules(draw, size):
    rules = _sometimes(
        draw, max_payload_kg=[5000, 8000, 12000], max_stops=[1], shift=SHIFTS, speed_kmh=[25, 70]
    )
    rules["min_fill"] = draw(st.sampled_from([1, 1, *size.min_fills]))
    rules["max_trips"] = draw(st.integers(1, size.trips))
    fleet = draw(st.sampled_from(["unlimited", "count", "vehicles"]))
    if fleet == "count":
        rules["count"] = draw(_per_day(st.sampled_from([1, 2, 1, 0])))
    elif fleet == "vehicles":
        rules["vehicles"] = [
            {"code": f"V{i}", **_sometimes(draw, unavailable=DAY_NAMES)}
            for i in range(draw(st.integers(1, 2)))
        ]
    return rules


def _travel(draw, places):
    """Give the places positions, or else return matrices that obey no triangle inequality."""
    style = draw(st.sampled_from(["plane", "km", "km and minutes", "globe"]))
    if style in ("plane", "globe"):
        for place in places:
            x, y = draw(st.integers(-50, 50)), draw(st.integers(-50, 50))
            place |= {"x": x, "y": y} if style == "plane" else {"lat": 44 + y / 100, "lon": x / 100}
        return _sometimes(draw, detour_factor=[1.35])
    codes = draw(st.permutations([place["code"] for place in places]))
    legs = st.sampled_from([40, 5, 10, 20, 30, 55, 90, 150, None])
    size = len(codes)

    def matrix():
        return [[0 if i == j else draw(legs) for j in range(size)] for i in range(size)]

    return {"locations": codes, "km": matrix(), "minutes": None if style == "km" else matrix()}


def _with_fixed_trips(draw, data):
    """Fix those of a few random trips that keep the rules."""
    scenario = parse_scenario(data)
    for _ in range(draw(st.sampled_from([0, 0, 2, 4]))):
        trip = draw(trips(scenario)).to_json_data()
        if trip["day"] == 1 and draw(st.booleans()):
            trip["started"] = draw(st.sampled_from(["06:00", "00:00"]))
        fixed = [*(trip.to_json_data() for trip in scenario.fixed_trips), trip]
        try:
            scenario = parse_scenario(data | {"fixed_trips": fixed})
        except DocumentError:
            continue
    return scenario

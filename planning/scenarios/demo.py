"""The demo: the engine's demo network with the everyday rules added, run as a live network."""

import random
from datetime import date, datetime, timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone

from access.changelog import unlogged
from network.choices import DriverRules, LimitKind
from network.models import DemoTank, Network, Station, SupplyLimit, Tank, VehicleType
from planning.clock import to_datetime
from planning.models import DemandEvent, Order
from planning.scenarios.demo_history import continue_history, invent_history
from planning.scenarios.loader import load_scenario
from solver.engine import Scenario, demo_scenario, parse_scenario

_Data = dict[str, Any]

_EVENT = "Music festival"
_PRICES = {"diesel": 1.142, "petrol": 1.098, "premium": 1.171, "kerosene": 0.684}
_EAST_DISCOUNT = 0.003
_ALLOCATION_DAYS = 90
_FARMS = ("Brook", "Glebe", "Hill Top", "Manor", "Mill", "Oak")
_ORDER_NOTE = "Placed by the demo"
_DAYS_BETWEEN_ORDERS = 7
_UNLOADING_MINUTES = 15  # of a stop in the engine's demo, which has no unloading rate


@transaction.atomic
def load_demo(now: datetime) -> None:
    """Load the demo into an empty database. At any hour, it has a plan without shortfall."""
    now = timezone.localtime(now).replace(second=0, microsecond=0)
    load_scenario(_everyday_demo(now.date()))
    with unlogged():
        _enter_what_a_scenario_lacks(now.date())
        invent_history(now)
        _add_event(now.date())
        _renew_orders(now)


def advance_demo() -> None:
    """Bring the demo up to the present. It does nothing in any other network."""
    if not DemoTank.objects.exists():
        return
    now = timezone.localtime()
    with unlogged():
        continue_history(now)
        _renew_orders(now)
        past = DemandEvent.objects.filter(name=_EVENT, last_day__lt=now.date())
        if past.exists():
            past.update(**_next_weekend(now.date()))


def _everyday_demo(today: date) -> Scenario:
    data = demo_scenario(start_date=today).to_json_data()
    data["products"].append(
        {"code": "kerosene", "kg_per_unit": 0.8, "not_with": ["petrol", "premium"]}
    )
    _add_supply(data)
    _add_fleet_rules(data)
    _add_station_rules(data["stations"])
    data["stations"] += _farms(data["depots"][-1])
    return parse_scenario(data)


def _add_supply(data: _Data) -> None:
    west, east = data["depots"]
    west |= {"window": ["04:00", "21:00"]}
    west["supply"] = [{"product": code, "price": price} for code, price in _PRICES.items()]
    east |= {"window": ["05:00", "18:00"], "closed_on": ["sun"]}
    east["supply"] = [
        {"product": code, "price": round(_PRICES[code] - _EAST_DISCOUNT, 4)}
        for code in east["products"]
    ]
    east["supply"][1]["daily_limit"] = 90_000
    position = {"lat": round(west["lat"] + 0.11, 5), "lon": round(west["lon"] + 0.14, 5)}
    data["depots"].append({"code": "yard", "name": "North yard", **position, "products": []})


def _add_fleet_rules(data: _Data) -> None:
    for vehicle_type in data["vehicle_types"]:
        vehicle_type["unload_per_minute"] = 900
    semi = data["vehicle_types"][0]
    del semi["shift"]
    semi |= {"shifts": [["04:00", "13:00"], ["13:00", "22:00"]], "loads_at": ["west", "east"]}
    wagon = {
        "code": "wagon",
        "depot": "yard",
        "loads_at": ["west"],
        "vehicles": [{"code": "WAGON-01", "unavailable": ["sun"]}],
        "compartments": [5000, 4000, 3000],
        "compartment_products": [["diesel"], ["diesel", "kerosene"], ["kerosene"]],
        "metered": True,
        "unload_per_minute": 400,
        "max_trips": 2,
        "shift": ["07:00", "17:00"],
        "speed_kmh": 45,
        "cost_per_km": 0.8,
        "cost_per_shift": 170,
    }
    data["vehicle_types"].append(wagon)


def _add_station_rules(stations: list[_Data]) -> None:
    for station in stations:
        station["service_minutes"] -= _UNLOADING_MINUTES
        station["min_drop"] = 2000
    by_sales = sorted(stations, key=lambda station: -sum(station["tanks"][0]["demand"]))
    for station in by_sales[:3]:  # one brand's busy sites
        station |= {"priority": 2, "max_visits_per_day": 2, "depots": ["west"]}


def _farms(yard: _Data) -> list[_Data]:
    rng = random.Random(0)
    return [
        {
            "code": f"F{number:02}",
            "name": f"{name} Farm",
            "lat": round(yard["lat"] + rng.uniform(-0.1, 0.1), 5),
            "lon": round(yard["lon"] + rng.uniform(-0.16, 0.16), 5),
            "window": ["08:00", "17:00"],
            "service_minutes": 10,
            "vehicle_types": ["wagon"],
            "tanks": [
                {"code": "T1", "product": ("diesel", "kerosene")[number % 2], "call_in": True}
            ],
        }
        for number, name in enumerate(_FARMS, 1)
    ]


def _enter_what_a_scenario_lacks(today: date) -> None:
    Network.objects.update(start_date=None, quantity_step=None)
    Network.objects.filter(currency="").update(currency="€")
    VehicleType.objects.update(driver_rules=DriverRules.EU)
    Station.objects.filter(window_start="07:00").update(windows_by_day={"sat": ["07:00", "13:00"]})
    petrol = SupplyLimit.objects.get()
    SupplyLimit.objects.create(
        depot=petrol.depot,
        product=petrol.depot.products.get(code="diesel"),
        kind=LimitKind.ALLOCATION,
        first_day=today,
        last_day=today + timedelta(_ALLOCATION_DAYS - 1),
        quantity=_ALLOCATION_DAYS * 100_000,
    )


@transaction.atomic
def _renew_orders(now: datetime) -> None:
    """Give each farm an order a week, and put off those that nobody has dispatched in time."""
    own, today = Order.objects.filter(note=_ORDER_NOTE), now.date()
    waiting = own.outstanding().filter(tank__in=DemoTank.objects.values("tank"))
    late = [
        o.pk for o in waiting if o.latest and o.latest < now + timedelta(1) and not o.on_the_road
    ]
    own.filter(pk__in=late).update(latest=to_datetime(today + timedelta(4), "17:00"))
    recent = own.filter(created_at__gt=now - timedelta(_DAYS_BETWEEN_ORDERS))
    served = {order.tank_id for order in (*waiting, *recent)}
    farms = DemoTank.objects.filter(tank__in=Tank.objects.in_use().filter(call_in=True))
    for farm in farms.exclude(tank__in=served).select_related("tank__station"):
        rng = random.Random(f"{farm.tank} {today}")
        Order.objects.create(
            tank=farm.tank,
            quantity=rng.randrange(900, 2600, 100),
            latest=to_datetime(today + timedelta(rng.randint(3, 5)), "17:00"),
            note=_ORDER_NOTE,
        )


def _add_event(today: date) -> None:
    event = DemandEvent.objects.create(
        name=_EVENT, **_next_weekend(today), percent=40, at_all_stations=False
    )
    town = Station.objects.earliest("pk").name.split()[0]
    nearby = Station.objects.filter(name__startswith=f"{town} ")
    event.stations.set(station for station in nearby if not station.closed_on)


def _next_weekend(today: date) -> dict[str, date]:
    """Return the days of the first weekend that is at least two days away."""
    saturday = today + timedelta(2 + (3 - today.weekday()) % 7)
    return {"first_day": saturday, "last_day": saturday + timedelta(1)}

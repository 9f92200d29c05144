"""Build the search's tables from a problem."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from solver.engine.arrays import Flags, Floats, Ints
from solver.engine.documents.fields import DAY_MINUTES, LAST_MINUTE, to_minutes
from solver.engine.evaluation.changes import planned_trips
from solver.engine.problem import Problem, day_of
from solver.engine.search.build_vehicles import build_fleets, build_may_hold, build_vehicles
from solver.engine.search.calendars import build_calendars, number_distinct
from solver.engine.search.parameters import Neighbourhood, Parameters
from solver.engine.search.problem_data import (
    MAX_PER_DAY,
    Access,
    Arrival,
    Depot,
    Opening,
    PlannedStop,
    PlannedTrip,
    ProblemData,
    Station,
    Tank,
    TankDay,
)
from solver.engine.search.records import (
    NONE,
    Table,
    columns,
    first_indices,
    table_of,
    table_of_rows,
)
from solver.engine.search.scales import Scales, measure_scales

_NO_ROAD_MINUTES = 1e5


class _Receiver(NamedTuple):
    """What the search calls a tank: a managed tank, or an order for some tank."""

    station: int
    tank: int
    order: int


def build_data(problem: Problem, parameters: Parameters) -> ProblemData | None:
    """The tables, or None if there is nothing to deliver, or no truck or day to do it."""
    receivers = _receivers(problem)
    if not receivers or not problem.vehicle_types or problem.first_day >= problem.days:
        return None
    km, durations = _roads(problem)
    types = [i for i, shifts in enumerate(problem.shifts_of) for _ in shifts]
    vehicles, tanks = build_vehicles(problem), _tanks(problem, receivers)
    calendars, openings = build_calendars(problem)
    profiles, sales_shares = _profiles(problem)
    neighbours = _neighbours(km[: len(problem.stations), : len(problem.stations)], parameters)
    scales = measure_scales(problem, km, neighbours)
    stations = _stations(problem, receivers, tanks, calendars, profiles, scales, durations)
    supplies = problem.depot_loads[:, columns(tanks)["product"]]
    supplies &= problem.may_supply[:, [each.station for each in receivers]]
    from_homes = km[columns(vehicles)["home"], : len(stations)]
    metered = columns(vehicles)[columns(vehicles)["is_metered"]]
    until = problem.scenario.top_up_until
    planned, planned_stops = _plan_in_force(problem)
    return ProblemData(
        parameters=parameters,
        neighbourhood=_neighbourhood(problem, parameters, scales),
        days=problem.days,
        first_day=problem.first_day,
        start_time=float(problem.start_time),
        final_until=float(to_minutes(until)) if until and problem.is_continuous else -math.inf,
        quantity_step=float(problem.scenario.quantity_step),
        first_route_stop=int(columns(stations)["stops_per_day"].sum()) * problem.days,
        late_tank_minutes=1.0
        + LAST_MINUTE * len(problem.deadlines)
        + (problem.days * DAY_MINUTES + LAST_MINUTE) * len(problem.orders),
        trip_cost=scales.trip_cost,
        dearest_trip=scales.dearest_trip,
        move_cost=scales.move_cost,
        drop_size=scales.drop_size,
        is_continuous=problem.is_continuous,
        has_timed_stock=problem.is_continuous or bool(columns(stations)["has_deadline"].any()),
        has_night_shifts=problem.is_continuous
        and bool(columns(vehicles)["shift_end"].max() > DAY_MINUTES),
        has_prices=bool(problem.premium.any()),
        has_supply_limits=bool(
            np.isfinite(problem.daily_limit).any() or np.isfinite(problem.supply_limit).any()
        ),
        has_conflicts=bool(problem.incompatible_products),
        has_metered_min_fill=bool(metered["min_fill"].any()),
        has_negative_holding=bool((problem.holding_cost < 0).any()),
        lacks_roads=km is not problem.km,
        vehicles=vehicles,
        fleets=build_fleets(problem),
        sizes=_padded([sorted(each.sizes) for each in problem.vehicle_types], float)[types],
        may_hold=np.array([build_may_hold(problem, each) for each in problem.vehicle_types])[types],
        loads_at=_padded([list(map(problem.depot_row, each)) for each in problem.loads_at], int)[
            types
        ],
        depots=table_of(
            Depot,
            len(problem.depots),
            place=list(problem.depot_index.values()),
            calendar=calendars[len(problem.stations) :],
            load_minutes=[depot.load_minutes for depot in problem.depots],
        ),
        stations=stations,
        tanks=tanks,
        tank_days=_tank_days(problem, receivers, sales_shares[profiles]),
        arrivals=_arrivals(problem, receivers, stations),
        planned_trips=planned,
        planned_stops=planned_stops,
        openings=openings,
        no_opening=table_of(Opening, 1, opens=math.inf, closes=math.inf, day=NONE)[0],
        sales_shares=sales_shares,
        max_visits=np.minimum(problem.max_visits, MAX_PER_DAY),
        may_visit=np.ascontiguousarray(problem.may_visit[types].T),
        nearest_vehicles=np.ascontiguousarray(np.argsort(from_homes.T, axis=1, kind="stable")),
        access=_access(stations, supplies),
        supplies=np.ascontiguousarray(supplies),
        conflicts=_conflicts(problem),
        premiums=np.ascontiguousarray(problem.premium),
        km=np.ascontiguousarray(km),
        km_to=np.ascontiguousarray(km if np.array_equal(km, km.T) else km.T),
        durations=np.ascontiguousarray(durations),
        neighbours=neighbours,
    )


def _receivers(problem: Problem) -> list[_Receiver]:
    """By station: its managed tanks, then its orders."""
    station = problem.tank_station
    managed = [_Receiver(station[i], i, NONE) for i in np.flatnonzero(~problem.is_call_in).tolist()]
    orders = [_Receiver(station[each.tank], each.tank, i) for i, each in enumerate(problem.orders)]
    return sorted(managed + orders, key=lambda each: each.station)


def _plan_in_force(problem: Problem) -> tuple[Table[PlannedTrip], Table[PlannedStop]]:
    planned = planned_trips(problem)
    moments = [np.add(each.minutes, (each.trip.day - 1) * DAY_MINUTES) for each in planned]
    counts = np.array([len(each.trip.stops) for each in planned], int)
    stations = [stop.station for each in planned for stop in each.trip.stops]
    trips = table_of(
        PlannedTrip,
        len(planned),
        price=[each.price for each in planned],
        loads=[each[0] for each in moments],
        first_stop=first_indices(counts),
        stops=counts,
    )
    stops = table_of(
        PlannedStop,
        len(stations),
        place=[problem.station_index.get(code, NONE) for code in stations],
        unloads=[moment for each in moments for moment in each[1:]],
    )
    return trips, stops


def _roads(problem: Problem) -> tuple[Floats, Floats]:
    """A missing road becomes a long one that makes every truck late, so that sums stay finite."""
    km = problem.km
    durations = km if problem.minutes is None else problem.minutes
    is_missing = np.isinf(km)
    if not is_missing.any():
        return km, durations
    longer_than_any_detour = 2 * km[~is_missing].max(initial=0) + 1
    fastest = max(each.speed_kmh for each in problem.vehicle_types)
    return (
        np.where(is_missing, longer_than_any_detour, km),
        np.where(is_missing, _NO_ROAD_MINUTES * max(1, fastest), durations),
    )


def _conflicts(problem: Problem) -> Flags:
    count = max(problem.tank_product) + 1  # no trip carries any other
    conflicts = np.zeros((count, count), bool)
    for codes in problem.incompatible_products:
        first, second = map(problem.product_index.__getitem__, codes)
        if max(first, second) < count:
            conflicts[first, second] = conflicts[second, first] = True
    return conflicts


def _tanks(problem: Problem, receivers: Sequence[_Receiver]) -> Table[Tank]:
    rows, positions, first = [], {}, 0
    mean_demand = problem.demand[:, problem.first_day :].mean(axis=1)
    for i, (station, tank, order) in enumerate(receivers):
        first = first if receivers[first].station == station else i
        row: dict[str, float] = {
            "source": tank,
            "order": order,
            "product": problem.tank_product[tank],
        }
        row["kg_per_unit"] = problem.kg_per_unit[tank]
        if order == NONE:
            positions[tank] = i - first
            serve_by, runs_out_at = problem.deadlines.get(tank, (math.inf, math.inf))
            row |= {
                "fills": NONE,
                "capacity": problem.capacity[tank],
                "ullage_margin": problem.ullage_margin[tank],
                "stock": problem.stock[tank],
                # Never zero, since a tank's stock is divided by it.
                "mean_demand": max(mean_demand[tank], problem.capacity[tank] / 1000),
                "holding_cost": problem.holding_cost[tank],
                "earliest": -math.inf,
                "serve_by": serve_by,
                "runs_out_at": runs_out_at,
            }
        else:
            row |= dict.fromkeys(("ullage_margin", "stock", "mean_demand", "holding_cost"), 0) | {
                "fills": positions.get(tank, NONE),
                "capacity": problem.orders[order].quantity,
                "earliest": problem.orders[order].earliest,
                "serve_by": problem.orders[order].latest,
                "runs_out_at": math.inf,
            }
        rows.append(row)
    return table_of_rows(Tank, rows)


def _tank_days(problem: Problem, receivers: Sequence[_Receiver], shares: Floats) -> Table[TankDay]:
    stations, tanks, orders = np.array(receivers).T
    is_managed = (orders == NONE)[:, None]
    demand, target, safety_stock = (
        figures[tanks] * is_managed
        for figures in (problem.demand, problem.target_stock, problem.safety_stock)
    )
    needed = [0 if each.may_wait else each.min_quantity for each in problem.orders]
    for figures in (target, safety_stock):
        figures[orders != NONE, -1] = np.array(needed)[orders[orders != NONE]]
    if problem.is_continuous:
        hour = problem.start_time / 60 - 24 * problem.first_day
        left = 1 - np.array([np.interp(hour, range(25), row) for row in shares])[stations]
        demand[:, problem.first_day] /= np.where(left > 0, left, np.inf)
    return table_of(TankDay, *demand.shape, demand=demand, target=target, safety_stock=safety_stock)


def _profiles(problem: Problem) -> tuple[list[int], Floats]:
    """Each station's profile, and each profile's cumulative shares of a day's sales."""
    numbers, weights = number_distinct(tuple(s.hourly_sales or [1] * 24) for s in problem.stations)
    sums = np.array([list(accumulate(each, initial=0.0)) for each in weights])
    return numbers, sums / sums[:, -1:]


def _stations(
    problem: Problem,
    receivers: Sequence[_Receiver],
    tanks: Table[Tank],
    calendars: Sequence[int],
    profiles: Sequence[int],
    scales: Scales,
    durations: Floats,
) -> Table[Station]:
    stations, count = problem.stations, len(problem.stations)
    owners, rows = np.array(receivers)[:, 0], columns(tanks)
    is_managed = rows["order"] == NONE

    def total(values: Any) -> Floats:
        return np.asarray(np.bincount(owners, values, count))

    def largest(values: Any) -> Floats:
        found = np.full(count, -np.inf)
        np.maximum.at(found, owners, values)
        return found

    fixed = Counter(stop.station for trip in problem.scenario.fixed_trips for stop in trip.stops)
    planned = np.maximum(MAX_PER_DAY, [fixed[station.code] for station in stations])
    stops_per_day = np.minimum(problem.max_visits.max(axis=1), planned)
    arriving = [problem.tank_station[each.tank] for each in _arriving(problem)]
    arrivals = np.bincount(np.array(arriving, int), minlength=count)
    return table_of(
        Station,
        count,
        first_tank=first_indices(total(None)),
        tanks=total(None),
        first_stop=first_indices(stops_per_day * problem.days),
        stops_per_day=stops_per_day,
        first_arrival=first_indices(arrivals),
        arrivals=arrivals,
        calendar=calendars[:count],
        profile=profiles,
        service_minutes=[station.service_minutes for station in stations],
        takes_trailer=[station.trailer_access for station in stations],
        has_stock=total(is_managed) > 0,
        has_deadline=total(np.isfinite(rows["serve_by"])) > 0,
        has_one_product=largest(rows["product"]) == -largest(-rows["product"]),
        min_drop=[station.min_drop for station in stations],
        priority=problem.priority,
        kg_per_unit=np.maximum(0, largest(rows["kg_per_unit"])),
        holding_cost=total(rows["holding_cost"]) / np.maximum(1, total(is_managed)),
        depot_km=scales.depot_km,
        depot_duration=durations[:count, count:].min(axis=1),
        cost_per_unit=scales.cost_per_unit,
    )


def _arriving(problem: Problem) -> list[Any]:
    """The fuel in transit to managed tanks, by station and time."""
    managed = (each for each in problem.in_transit if not problem.is_call_in[each.tank])
    return sorted(managed, key=lambda each: (problem.tank_station[each.tank], each.at))


def _arrivals(
    problem: Problem, receivers: Sequence[_Receiver], stations: Table[Station]
) -> Table[Arrival]:
    firsts, arriving = columns(stations)["first_tank"], _arriving(problem)
    positions = {
        each.tank: i - firsts[each.station]
        for i, each in enumerate(receivers)
        if each.order == NONE
    }
    return table_of(
        Arrival,
        len(arriving),
        tank=[positions[each.tank] for each in arriving],
        day=[day_of(each.at) for each in arriving],
        moment=[each.at for each in arriving],
        quantity=[each.quantity for each in arriving],
    )


def _access(stations: Table[Station], supplies: Flags) -> Table[Access]:
    firsts, counts = columns(stations)["first_tank"], columns(stations)["tanks"]
    running = np.cumsum(np.pad(supplies, ((0, 0), (1, 0))), axis=1).T
    supplied = running[firsts + counts] - running[firsts]
    return table_of(
        Access,
        *supplied.shape,
        supplies_any_tank=supplied > 0,
        supplies_all_tanks=supplied == counts[:, None],
    )


def _neighbours(km: Floats, parameters: Parameters) -> Ints:
    count = min(parameters.neighbours, len(km))
    neighbours = np.empty((len(km), count), np.int64)
    for station, row in enumerate(neighbours):
        distances = np.minimum(km[station], km[:, station])
        nearest = np.flatnonzero(distances <= np.partition(distances, count - 1)[count - 1])
        row[:] = nearest[np.argsort(distances[nearest], kind="stable")[:count]]
    return neighbours


def _neighbourhood(problem: Problem, parameters: Parameters, scales: Scales) -> Neighbourhood:
    types = problem.vehicle_types
    if scales.has_long_trips:
        return parameters.metered
    is_full = all(each.min_fill == 1 for each in types)
    is_uniform = is_full and len({size for each in types for size in each.sizes}) == 1
    return parameters.uniform if is_uniform else parameters.uneven


def _padded(rows: list[list[Any]], kind: type) -> Any:
    width = max(map(len, rows))
    return np.array([row + [0] * (width - len(row)) for row in rows], kind)

"""The problem as tables, which compiled code reads and never changes.

Times are in minutes from the start of day 1. `build_data` fills the tables in.
"""

import math
from typing import NamedTuple

from solver.engine.arrays import Flags, Floats, Ints
from solver.engine.documents.fields import DAY_MINUTES
from solver.engine.jit import inlined
from solver.engine.search.parameters import Neighbourhood, Parameters
from solver.engine.search.records import SLACK, Table

# The most trips of a route, and visits to a station on a day, that the search plans.
MAX_PER_DAY = 48
# A drop for an order or a deadline must not be cut to nothing.
SMALLEST_DROP = 1e-3


class Vehicle:
    """A vehicle type on one of its shifts. Its compartments are in order of size."""

    vehicle_type: int
    shift: int
    home: int
    depots: int  # how many entries it has in `ProblemData.loads_at`
    compartments: int  # a mask
    on_trailer: int  # a mask
    layout: int  # the first vehicle type that has the same compartments
    volume: float
    min_fill: float
    is_metered: bool
    is_dedicated: bool  # some compartment takes only some products
    payload: float
    max_stops: int
    max_trips: int
    shift_start: float  # in minutes of the day, as is the end
    shift_end: float
    pace: float  # turns an entry of `ProblemData.durations` into minutes
    minutes_per_unit: float  # of unloading
    max_driving: float
    break_minutes: float  # infinite without breaks, as are the two limits
    driving_before_break: float
    work_before_break: float
    cost_per_km: float
    trailer_cost_per_km: float
    cost_per_shift: float


class Fleet:
    """A vehicle type, with its shifts as consecutive entries of `ProblemData.vehicles`."""

    first_vehicle: int
    shifts: int
    cost_per_vehicle: float


class Depot:
    place: int
    calendar: int
    load_minutes: float


class Station:
    first_tank: int
    tanks: int
    first_stop: int  # its stops have fixed slots in `Plan.stops`, so many for each day
    stops_per_day: int
    first_arrival: int
    arrivals: int
    calendar: int
    profile: int
    service_minutes: float
    takes_trailer: bool
    has_stock: bool  # it has a tank that is not call-in
    has_deadline: bool
    has_one_product: bool
    min_drop: float
    priority: float
    kg_per_unit: float  # of its heaviest product
    holding_cost: float  # the mean of its tanks
    depot_km: float  # from the nearest
    depot_duration: float  # to the nearest, as in `ProblemData.durations`
    cost_per_unit: float  # by the cheapest full truck that goes there and back


class Tank:
    """A managed tank, or an order.

    An order is treated as an empty tank that holds the quantity ordered, sells nothing, and must
    hold the order's minimum when the horizon ends.
    """

    source: int  # the tank's index in the problem
    order: int  # or NONE
    fills: int  # for an order, the managed tank of this station that it fills; or NONE
    product: int
    capacity: float
    ullage_margin: float
    stock: float
    kg_per_unit: float
    mean_demand: float
    holding_cost: float
    earliest: float
    serve_by: float  # for an order, its latest moment; infinite if there is none
    runs_out_at: float


class TankDay:
    demand: float  # of a whole day, also where the plan starts in the middle of it
    target: float
    safety_stock: float  # less than the target only where that is a closing stock


class Arrival:
    """Fuel in transit, which lands without a trip of the plan."""

    tank: int
    day: int
    moment: float
    quantity: float


class Opening:
    """A stretch of time in which a trip of some day may begin work at a place."""

    opens: float  # infinite in the unused entries of a calendar
    closes: float
    day: int  # to which a visit and its drops count


class Access:
    """What a depot can do for a station."""

    supplies_any_tank: bool
    supplies_all_tanks: bool


class PlannedTrip:
    """A trip of the plan in force."""

    price: float  # of leaving it out
    loads: float
    first_stop: int
    stops: int


class PlannedStop:
    place: int
    unloads: float


class ProblemData(NamedTuple):
    parameters: Parameters
    neighbourhood: Neighbourhood
    days: int
    first_day: int  # the first that has sales
    start_time: float
    final_until: float  # shifts that begin earlier will not be planned again
    quantity_step: float
    first_route_stop: int  # the slots from here on in `Plan.stops` are not the stations'
    late_tank_minutes: float  # what a tank that runs dry counts for: more than all other lateness
    # The scales of costs and quantities.
    trip_cost: float  # of a typical trip
    dearest_trip: float  # on a vehicle of its own, with its fuel held over the whole horizon
    move_cost: float  # what is at stake in a typical change; less, the denser the network is
    drop_size: float  # of a typical drop
    # Which rules are in use, so that the others cost no time.
    is_continuous: bool
    has_timed_stock: bool  # a station's score can depend on the times of its stops
    has_night_shifts: bool  # a drop can count to the day after its trip's
    has_prices: bool
    has_supply_limits: bool
    has_conflicts: bool
    has_metered_min_fill: bool
    has_negative_holding: bool
    lacks_roads: bool
    vehicles: Table[Vehicle]
    fleets: Table[Fleet]
    sizes: Floats  # by vehicle and compartment
    may_hold: Ints  # by vehicle and product: a mask of compartments
    loads_at: Ints  # by vehicle: depots
    depots: Table[Depot]
    stations: Table[Station]
    tanks: Table[Tank]
    tank_days: Table[TankDay]  # by tank and day
    arrivals: Table[Arrival]  # each station's in order of time
    planned_trips: Table[PlannedTrip]
    planned_stops: Table[PlannedStop]
    openings: Table[Opening]  # by calendar and the trip's day, then in order of time
    no_opening: Opening  # an unused entry
    sales_shares: Floats  # by profile and hour: the share of a day's sales before that hour
    max_visits: Ints  # by station and day
    may_visit: Flags  # by station and vehicle
    nearest_vehicles: Ints  # by station: all vehicles, by the distance from their homes
    access: Table[Access]  # by station and depot
    supplies: Flags  # by depot and tank
    conflicts: Flags  # by two products: they may not share a trip
    premiums: Floats  # by depot, product and day: the price above the lowest
    km: Floats  # by origin and destination
    km_to: Floats  # by destination and origin, so that both of a place's distances lie in a row
    durations: Floats
    neighbours: Ints  # by station, nearest first, itself among them


@inlined
def driving_minutes(data: ProblemData, vehicle: Vehicle, origin: int, destination: int) -> float:
    return float(data.durations[origin, destination] * vehicle.pace)


@inlined
def earliest_loading(data: ProblemData, day: int) -> float:
    """No new trip of this day loads earlier. With whole days, the start time binds only day 1."""
    return data.start_time if day == 0 or data.is_continuous else 0.0


@inlined
def sales_share(data: ProblemData, station: Station, day: int, moment: float) -> float:
    """The share of a day's sales that comes before a moment of that day."""
    hours = min(max(moment - day * DAY_MINUTES, 0.0), DAY_MINUTES) / 60
    hour = min(int(hours), 23)
    before, after = (
        data.sales_shares[station.profile, hour],
        data.sales_shares[station.profile, hour + 1],
    )
    return float(before + (hours - hour) * (after - before))


@inlined
def first_moment(data: ProblemData, station: Station, day: int, share: float) -> float:
    """The first moment by which so much of a day's sales has come. Infinite beyond the day."""
    if share <= 0:
        return -math.inf
    for hour in range(24):
        if data.sales_shares[station.profile, hour + 1] >= share:
            return _moment_in_hour(data, station, day, hour, share)
    return math.inf


@inlined
def last_moment(data: ProblemData, station: Station, day: int, share: float) -> float:
    """The last moment at which no more of a day's sales has come. Infinite beyond the day."""
    if share < 0:
        return -math.inf
    for hour in range(24 if share < 1 else 0):
        if data.sales_shares[station.profile, hour + 1] > share:
            return _moment_in_hour(data, station, day, hour, share)
    return math.inf


@inlined
def round_down(quantity: float, size: float, step: float) -> float:
    """The largest drop up to this quantity: a multiple of the step, or the whole compartment."""
    if quantity >= size:
        return size
    if step == 0:
        return quantity
    return (
        size if quantity >= size - SLACK / 10 else math.floor((quantity + SLACK / 10) / step) * step
    )


@inlined
def round_up(quantity: float, size: float, step: float) -> float:
    """The smallest drop of at least this quantity, or else the whole compartment."""
    return min(size, math.ceil((quantity - SLACK) / step) * step if step else quantity)


@inlined
def _moment_in_hour(
    data: ProblemData, station: Station, day: int, hour: int, share: float
) -> float:
    before, after = (
        data.sales_shares[station.profile, hour],
        data.sales_shares[station.profile, hour + 1],
    )
    return float(day * DAY_MINUTES + 60 * (hour + (share - before) / (after - before)))

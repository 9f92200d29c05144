"""Scratch tables for planning one station. Its tanks count from 0 in them."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from solver.engine.arrays import Floats, Ints
from solver.engine.jit import inlined
from solver.engine.search.problem_data import Opening, ProblemData, Vehicle
from solver.engine.search.records import Table, columns, new_record, new_table, table_of
from solver.engine.search.solution import Compartment, Drop, Shape
from solver.engine.search.sparse_set import SparseSet, new_set
from solver.engine.search.vehicle_costs import Guide


class AnnealingState:
    """How readily a worse plan is accepted."""

    temperature: float
    shortfall_price: float  # infinite if no saving makes up for a shortfall
    overload_price: float  # for each unit; infinite if no compartment may be overloaded


class Style:
    """How one iteration rebuilds. It is drawn afresh each time, which varies the plans."""

    first_day: int
    last_day: int
    unmet_price: float
    shortfall_price: float
    sharing: float  # how far a new trip's cost is left to the stations that may yet join it
    shift_share: float  # how much of the price of a new shift is charged
    vehicle_share: float  # likewise for one more vehicle in the fleet
    cost_noise: float
    blink: float  # the probability of overlooking a place for a stop
    cover_days: float  # the days of sales that a compartment is chosen to cover
    priority_noise: float  # how far, from 0 to 1, tanks and compartments are chosen at random
    max_drops: int  # at one stop
    p_fills_running_trips: float  # before a station with several visits a day opens a trip
    only_depot: int  # for new trips, where the vehicle loads there; or NONE
    unloading_share: float  # of the load that a station could take, which a stop must have time for
    patience: float  # from 0 to 1: how far stops may wait for room beyond their due times
    spreads_load: bool  # a drop leaves the others their share of payload and minimum drop
    seeks_pairs: bool  # of compartments that together hold just what a tank wants
    splits_orders: bool  # a trip is offered even if it has room for only a part of an order
    underfills: bool  # a metered compartment may be begun with less than its minimum
    delivers_least: bool  # also where a negative holding cost makes more fuel cheaper
    covers_only_sales: bool  # safety stocks come after all tanks have been kept from running dry
    compares_times: bool  # offers at different times of day are all kept
    takes_surplus: bool  # room is offered that other stops would have to give up
    rests_early: bool
    keeps_break: bool  # a longer unloading must not bring a break forward
    ignores_time: bool
    opens_trips: bool
    changes_plan: bool  # stops may leave the trips of the plan in force, and join them
    asks_few: bool  # of the routes for a new trip, and of the vehicles for a new route
    offers_routes: bool  # also where other offers exist
    opens_only_routes: bool
    heeds_deadlines: bool


class Survey:
    """What is known of the station as a whole."""

    periods: int
    visits: int
    wanted: float  # the most that one stop could bring
    least_wanted: float  # less than this is not worth a stop


class Period:
    """A stretch of time with drops only at its start: a day, or the part of one between drops."""

    day: int
    start: float
    end: float
    start_share: float  # of the day's sales
    end_share: float
    ends_day: bool
    is_only_landing: bool  # no other fuel lands on its day
    due: float  # a new stop should begin by then
    # The shares of the day's sales between which the drops at its start could land.
    fits_from: float
    safe_until: float
    could_last_until: float  # if earlier drops were larger


class Visit:
    stop: int
    period: int


class TankPeriod:
    """A tank in a period, given the drops that the station already has."""

    demand: float
    target: float  # the level that it should have at the end
    safety_stock: float
    least: float  # the drops at its start, if all are cut to their minimum
    planned: float
    most: float
    first_drop: float
    has_new_drop: bool  # which must leave the ullage margin free
    served_at: float  # infinite without a drop
    price: float  # of one more unit in its drops
    ceiling: float  # the highest level after those drops that leaves room for later ones
    end_ceiling: float
    enough: float  # the lowest level after those drops that needs no new drop ever again
    end_enough: float
    level: float  # after those drops, while their quantities are chosen
    # Drawn at random.
    urgency_noise: float  # days added to those that it has left, when tanks are put in order
    cover_days: float
    size_factor: float  # the share of what it wants that a compartment should hold


class TankTotal:
    """A tank over the whole horizon."""

    delivered: float
    first_served: float
    last_served: float


class FlexibleDrop:
    """A drop whose quantity is being chosen."""

    stop: int
    number: int
    period: int
    quantity: float
    most: float
    most_overloaded: float
    size: float
    step: float
    price: float


class Offer:
    """A place for a stop, with its price and the room that the truck has there."""

    vehicle: int
    day: int  # of the route
    route: int  # NONE for a new one
    trip: int  # NONE for a new one
    after: int  # the stop that it would follow
    depot: int
    depot_opening: int
    opening: int
    free: int  # a mask of the empty compartments that it may use
    volume: float
    smallest: float  # drop
    spare_kg: float
    spare_quantity: float  # that there is time to unload
    may_overload: bool
    is_unrestricted: bool  # all of its room can go to any of the station's tanks
    km: float  # added to the trip
    minutes: float
    released: float  # orders that may not come earlier than this can be served
    earliest: float
    latest: float
    early_share: float  # the day's sales up to those two moments
    late_share: float
    overdue: float  # the minutes by which it misses the period's due time
    cost: float
    unit_cost: float  # for each unit of room that is taken
    premium: float  # the depot's, for a typical unit


class Load:
    """What is left of an offer while a stop's drops are chosen, and the drop chosen last."""

    drops: int
    free: int
    used: int
    volume: float
    spare_kg: float
    spare_quantity: float
    missing: float  # of the station's minimum drop
    share: float  # of the day's sales, when the drops land
    takes_any_drop: bool
    tank: int
    compartment: int
    least: float  # that the drop must always keep
    most: float
    cost: float


class Level:
    """The stocks that a tank can have, as its part-filled compartments hold less or more."""

    low: float
    high: float
    price: float  # of raising `low` by one unit
    is_unserved: bool


class Landing:
    """A tank at the moment of a new stop."""

    demand: float  # in the rest of the period
    ceiling: float
    enough: float
    shortfall: float  # just before the stop
    unmet: float
    taken: float  # the most that the stop brings


class Label:
    """One way to supply the station up to the end of some period."""

    cost: float  # infinite where there is no label
    owed: float  # what it must still get before the horizon ends
    last_day: int  # with a new stop
    parent: int
    offer: int
    drops: int


class Workspace(NamedTuple):
    rng: Generator
    annealing: AnnealingState
    guide: Guide
    no_guide: Guide
    style: Style
    survey: Survey
    periods: Table[Period]
    visits: Table[Visit]  # in order of time
    tank_periods: Table[TankPeriod]  # by period and tank
    tank_totals: Table[TankTotal]
    flexible_drops: Table[FlexibleDrop]
    offers: Table[Offer]  # by period, with room for one too many
    offer_counts: Ints
    draft: Offer  # the offer being priced
    slot: Opening  # the part of an opening for which offers are being made
    labels: Table[Label]  # by the periods gone by, and bucket
    label_levels: Table[Level]  # by the periods gone by, bucket and tank
    load: Load
    compartments: Table[Compartment]  # of that load
    new_drops: Table[Drop]  # likewise
    levels: Table[Level]  # by tank, with that load
    landings: Table[Landing]  # by tank
    candidates: SparseSet  # routes
    moved_stations: SparseSet  # those with a stop that has moved in time
    asked_stations: SparseSet  # for their part in a trip's room
    lost_loads: Floats  # by station: what this iteration has removed, in typical drops
    priorities: Floats  # by station: the highest is put back first


@inlined
def allows_overload(work: Workspace) -> bool:
    return work.annealing.overload_price < math.inf


@inlined
def may_overload(work: Workspace, vehicle: Vehicle) -> bool:
    return vehicle.is_metered and allows_overload(work)


def new_workspace(data: ProblemData, shape: Shape, rng: Generator) -> Workspace:
    stations, parameters = columns(data.stations), data.parameters
    tanks, visits = int(stations["tanks"].max()), int(stations["stops_per_day"].max()) * data.days
    periods = data.days + data.is_continuous * (visits + int(stations["arrivals"].max()))
    return Workspace(
        rng=rng,
        annealing=table_of(
            AnnealingState, 1, temperature=0, shortfall_price=math.inf, overload_price=math.inf
        )[0],
        guide=new_record(Guide),
        no_guide=new_record(Guide),
        style=new_record(Style),
        survey=new_record(Survey),
        periods=new_table(Period, periods),
        visits=new_table(Visit, visits),
        tank_periods=new_table(TankPeriod, periods, tanks),
        tank_totals=new_table(TankTotal, tanks),
        flexible_drops=new_table(FlexibleDrop, visits * shape.drops),
        offers=new_table(Offer, periods, parameters.max_offers + 1),
        offer_counts=np.zeros(periods, np.int64),
        draft=new_record(Offer),
        slot=new_record(Opening),
        labels=new_table(Label, periods + 1, parameters.beam_width),
        label_levels=new_table(Level, periods + 1, parameters.beam_width, tanks),
        load=new_record(Load),
        compartments=new_table(Compartment, data.sizes.shape[1]),
        new_drops=new_table(Drop, shape.drops),
        levels=new_table(Level, tanks),
        landings=new_table(Landing, tanks),
        candidates=new_set(shape.routes),
        moved_stations=new_set(len(stations)),
        asked_stations=new_set(len(stations)),
        lost_loads=np.zeros(len(stations)),
        priorities=np.zeros(len(stations)),
    )

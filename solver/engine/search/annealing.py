"""The compiled loop: change the plan a little, then keep the change or undo it."""

from enum import IntEnum

from solver.engine.arrays import Ints
from solver.engine.jit import compiled, entry_point, inlined
from solver.engine.search import sparse_set
from solver.engine.search.acceptance import (
    accepts,
    adapt_overload_price,
    add_to_score,
    find_underfilled_trip,
    is_any_overfilled,
    keep,
    keep_if_best,
    overload_change,
    stock_change,
    vehicle_change,
)
from solver.engine.search.edits import remove_visit, weigh_route
from solver.engine.search.problem_data import ProblemData
from solver.engine.search.random_draws import happens
from solver.engine.search.records import NONE
from solver.engine.search.recreate import recreate
from solver.engine.search.room_sharing import share_room
from solver.engine.search.routes import drive
from solver.engine.search.ruin import choose_ruin, release_quantities, remove_visits
from solver.engine.search.scoring import score_station, set_time_windows
from solver.engine.search.segment_moves import move_segment
from solver.engine.search.solution import Best, Plan, Score, Solution, is_overloaded, loading_of
from solver.engine.search.styles import set_plain_style, vary_style
from solver.engine.search.survey import survey_station
from solver.engine.search.trip_moves import move_trip
from solver.engine.search.undo import (
    copy_route,
    drive_changed_routes,
    register_route,
    save_station,
    undo,
    unregister_route,
)
from solver.engine.search.updates import is_on_time, update_moved_stations, update_station
from solver.engine.search.vehicle_costs import fleet_price, route_price
from solver.engine.search.workspace import Workspace, allows_overload


class Task(IntEnum):
    """What an iteration does with the stations that it is given."""

    ANNEAL = 0  # it chooses its own
    ADD_STOPS = 1
    PLAN_AFRESH = 2
    ADD_ROUTES = 3  # on trucks of their own, where no other stop can be in the way
    PLAN_TOGETHER = 4  # in one iteration, so that they can share a compartment's minimum fill
    RELOAD = 5  # choose the quantities again, also on the trips of the plan in force


@entry_point
def iterate(
    data: ProblemData, solution: Solution, best: Best, work: Workspace, task: int, stations: Ints
) -> None:
    """Make one iteration for each of the stations, or one for all."""
    if task == Task.PLAN_TOGETHER:
        _iterate_once(data, solution, best, work, task, stations)
    else:
        for i in range(len(stations)):
            _iterate_once(data, solution, best, work, task, stations[i : i + 1])


@entry_point
def adopt(data: ProblemData, solution: Solution, best: Best, work: Workspace, plan: Plan) -> None:
    """Go on from another plan, which must keep the rules, with the routes and stations owned."""
    _adopt(data, solution, best, work, plan)


@entry_point
def copy_own_routes(data: ProblemData, solution: Solution, plan: Plan) -> None:
    _copy_own_routes(data, solution, plan)


@compiled
def _iterate_once(
    data: ProblemData, solution: Solution, best: Best, work: Workspace, task: int, stations: Ints
) -> None:
    sparse_set.clear(solution.changed_routes)
    sparse_set.clear(solution.changed_stations)
    true_fleet = fleet_price(data, solution.usage, work.no_guide)
    guided_fleet = fleet_price(data, solution.usage, work.guide)
    may_overload = allows_overload(work)
    if may_overload:
        adapt_overload_price(data, solution, work)
    is_changed = _change(data, solution, work, task, stations)
    if is_changed and may_overload:
        share_room(data, solution, work)
    if is_changed and _keeps_rules(data, solution, work):
        change, overloaded_routes = stock_change(solution), 0
        guided = change.cost + vehicle_change(data, solution, work.guide, guided_fleet)
        if may_overload:
            overload, overloaded_routes = overload_change(solution)
            guided += overload * work.annealing.overload_price
        if accepts(data, work, change, guided):
            cost = change.cost + vehicle_change(data, solution, work.no_guide, true_fleet)
            solution.score.overloaded_routes += overloaded_routes
            keep(data, solution, best, change, cost)
            return
    undo(data, solution)


@inlined
def _change(
    data: ProblemData, solution: Solution, work: Workspace, task: int, stations: Ints
) -> bool:
    set_plain_style(data, work)
    if task != Task.ANNEAL:
        for station in stations:
            save_station(solution, station)
        # A station that stays short is offered every vehicle by the tasks that follow.
        has_many = len(data.vehicles) > data.parameters.all_vehicles
        work.style.asks_few = has_many and task == Task.ADD_STOPS
        work.style.opens_only_routes = task == Task.ADD_ROUTES
        work.style.underfills = task == Task.PLAN_TOGETHER
        work.style.delivers_least = data.has_negative_holding
    elif sparse_set.size(solution.own_stations) == 0:
        return False
    elif happens(work.rng, data.neighbourhood.p_trip_move):
        return move_trip(data, solution, work)
    elif happens(work.rng, data.neighbourhood.p_segment_move):
        return move_segment(data, solution, work)
    else:
        vary_style(data, work, choose_ruin(data, solution, work))
    if task != Task.ADD_STOPS and task != Task.ADD_ROUTES:
        _ruin(data, solution, work, task)
    if not recreate(data, solution, work):
        return False
    if task == Task.PLAN_TOGETHER:
        _remove_underfilled_trips(data, solution, work)
    return True


@inlined
def _ruin(data: ProblemData, solution: Solution, work: Workspace, task: int) -> None:
    for i in range(sparse_set.size(solution.changed_stations)):
        station = sparse_set.member(solution.changed_stations, i)
        if task == Task.RELOAD:
            release_quantities(data, solution, station)
        else:
            remove_visits(data, solution, work, station)
    drive_changed_routes(data, solution)


@inlined
def _remove_underfilled_trips(data: ProblemData, solution: Solution, work: Workspace) -> None:
    while find_underfilled_trip(data, solution) != NONE:
        trip = find_underfilled_trip(data, solution)
        for _ in range(solution.plan.trips[trip].stops):
            index = solution.plan.stops[loading_of(data, trip)].next
            station = solution.plan.stops[index].place
            save_station(solution, station)
            remove_visit(data, solution, index)
            update_station(data, solution, work, station)


@inlined
def _keeps_rules(data: ProblemData, solution: Solution, work: Workspace) -> bool:
    """Offers and schedules are estimates, so every change ends with this exact check."""
    return (
        is_on_time(solution)
        and (not data.has_timed_stock or update_moved_stations(data, solution, work))
        and not is_any_overfilled(solution)
        and find_underfilled_trip(data, solution) == NONE
    )


@compiled
def _adopt(data: ProblemData, solution: Solution, best: Best, work: Workspace, plan: Plan) -> None:
    routes, score = len(solution.owns_route), solution.score
    set_plain_style(data, work)
    for route in range(routes):
        unregister_route(data, solution, route)
    _clear(score)
    for route in range(routes - 1, -1, -1):  # so that the first slots are taken first
        copy_route(data, plan, solution.plan, route)
        if solution.plan.routes[route].trips:
            weigh_route(data, solution.plan, route)
            drive(data, solution.plan, route)
        register_route(data, solution, route)
        sparse_set.add(best.outdated, route)
        score.overloaded_routes += is_overloaded(solution.plan.routes[route])
        score.cost += route_price(data, solution.plan.routes[route], work.no_guide)
    score.cost += fleet_price(data, solution.usage, work.no_guide)
    sparse_set.clear(solution.own_stations)
    sparse_set.clear(solution.changed_stations)
    for station in range(len(data.stations)):
        _clear(solution.station_scores[station])
        save_station(solution, station)
        survey_station(data, solution, work, station)
        score_station(data, solution, work, station)
        if data.has_timed_stock:
            set_time_windows(data, solution, work, station, False)
        if solution.owns_station[station] and data.stations[station].tanks:
            sparse_set.add(solution.own_stations, station)
    drive_changed_routes(data, solution)
    total = stock_change(solution)
    add_to_score(score, total, total.cost)
    keep_if_best(data, solution, best)


@compiled
def _copy_own_routes(data: ProblemData, solution: Solution, plan: Plan) -> None:
    for route in range(len(solution.owns_route)):
        if solution.owns_route[route]:
            copy_route(data, solution.plan, plan, route)


@inlined
def _clear(score: Score) -> None:
    score.unmet = score.lateness = score.shortfall = score.deficit = 0.0
    score.cost = score.unweighted_shortfall = 0.0
    score.overloaded_routes = 0

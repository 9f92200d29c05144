"""Choose a few stations that bear on each other, and take out their stops of some days."""

from solver.engine.jit import compiled, inlined
from solver.engine.search import sparse_set
from solver.engine.search.edits import release_drops, remove_visit
from solver.engine.search.problem_data import ProblemData
from solver.engine.search.random_draws import below, happens, pick
from solver.engine.search.records import NONE
from solver.engine.search.solution import (
    Solution,
    Stop,
    is_as_planned,
    is_immovable,
    is_visit,
    is_well_served,
    loading_of,
    start_of,
    visit_at,
)
from solver.engine.search.undo import save_station
from solver.engine.search.workspace import Workspace


@compiled
def choose_ruin(data: ProblemData, solution: Solution, work: Workspace) -> bool:
    """Choose the stations and the days, and return whether one of the stations is short or late."""
    rng, parameters = work.rng, data.parameters
    seed = _choose_seed(data, solution, work)
    day = _choose_days(data, solution, work, seed)
    save_station(solution, seed)
    count = 1 if happens(rng, parameters.p_one_station) else 2
    while happens(rng, data.neighbourhood.p_one_more_station):
        count += 1
    if happens(rng, parameters.p_distant_neighbours):
        seed = pick(rng, solution.own_stations)
    _add_neighbours(data, solution, work, seed, day, count)
    for i in range(sparse_set.size(solution.changed_stations)):
        if not is_well_served(
            solution.station_scores[sparse_set.member(solution.changed_stations, i)]
        ):
            return True
    return False


@compiled
def remove_visits(data: ProblemData, solution: Solution, work: Workspace, station: int) -> None:
    """Take out a station's stops of the style's days, and note how much they brought."""
    plan, load = solution.plan, 0.0
    for day in range(work.style.first_day, work.style.last_day + 1):
        for number in range(solution.visit_counts[station, day] - 1, -1, -1):
            index = visit_at(data, plan, station, day, number)
            stop = plan.stops[index]
            if is_immovable(solution, stop) or _is_spared(data, solution, work, stop):
                continue
            is_metered = data.vehicles[plan.routes[stop.route].vehicle].is_metered
            for i in range(stop.drops):
                load += 4 * plan.drops[index, i].quantity / data.drop_size if is_metered else 1.0
            remove_visit(data, solution, index)
            work.style.offers_routes |= plan.routes[stop.route].trips == 0
    work.lost_loads[station] = load


@compiled
def release_quantities(data: ProblemData, solution: Solution, station: int) -> None:
    """Let all of a station's stops of the plan in force get other quantities."""
    for day in range(data.days):
        for number in range(solution.visit_counts[station, day]):
            stop = solution.plan.stops[visit_at(data, solution.plan, station, day, number)]
            if stop.has_planned_drops:
                release_drops(data, solution, stop)


@inlined
def _is_spared(data: ProblemData, solution: Solution, work: Workspace, stop: Stop) -> bool:
    """Whether a visit of the plan in force stays. It may yet get other quantities."""
    if not is_as_planned(solution.plan, stop):
        return False
    if not work.style.changes_plan or happens(work.rng, data.parameters.p_spares_planned_stop):
        return True
    if happens(work.rng, data.parameters.p_changes_only_quantities):
        release_drops(data, solution, stop)
        return True
    return False


@inlined
def _choose_seed(data: ProblemData, solution: Solution, work: Workspace) -> int:
    seed = pick(work.rng, solution.own_stations)
    if not is_well_served(solution.score) and happens(work.rng, data.parameters.p_short_seed):
        for _ in range(data.parameters.short_seed_tries):
            if is_well_served(solution.station_scores[seed]):
                seed = pick(work.rng, solution.own_stations)
    return seed


@inlined
def _choose_days(data: ProblemData, solution: Solution, work: Workspace, seed: int) -> int:
    """Set a window around one of the seed's visits, and return that visit's day."""
    rng, parameters = work.rng, data.parameters
    day = below(rng, data.days)
    if solution.station_scores[seed].deficit == 0:
        for _ in range(data.days):
            if solution.visit_counts[seed, day] == 0:
                day = below(rng, data.days)
    length = parameters.long_window_days
    if happens(rng, data.neighbourhood.p_short_window):
        length = 1 + int(parameters.short_window_days * rng.random() ** 1.3)
    length = min(length, data.days)
    first = min(max(0, day - below(rng, length)), data.days - length)
    work.style.first_day, work.style.last_day = first, first + length - 1
    return day


@inlined
def _add_neighbours(
    data: ProblemData, solution: Solution, work: Workspace, centre: int, day: int, count: int
) -> None:
    """Going outwards, and skipping some: stations compete for room as well as for roads."""
    rng, reach, chosen = work.rng, data.neighbourhood, solution.changed_stations
    takes_strings = happens(rng, reach.p_string)
    takes_route = happens(rng, reach.p_whole_route)
    skipping = 1 - reach.min_density ** rng.random()
    neighbours = data.neighbours[centre]
    for i in range(2 * len(neighbours)):
        station = neighbours[i % len(neighbours)]
        if station != centre and (happens(rng, skipping) or sparse_set.contains(chosen, station)):
            continue
        if not _matters(data, solution, work, station):
            continue
        if takes_strings or takes_route:
            _add_string(data, solution, work, station, day, takes_route)
            takes_strings, takes_route = (
                takes_strings and happens(rng, reach.p_one_more_string),
                False,
            )
        if sparse_set.size(chosen) < count:
            save_station(solution, station)
        if sparse_set.size(chosen) >= count:
            return


@inlined
def _matters(data: ProblemData, solution: Solution, work: Workspace, station: int) -> bool:
    if not solution.owns_station[station]:
        return False
    for day in range(work.style.first_day, work.style.last_day + 1):
        if solution.visit_counts[station, day]:
            return True
    # Any station might take what a compartment lacks of its minimum.
    return data.has_metered_min_fill or not is_well_served(solution.station_scores[station])


@inlined
def _add_string(
    data: ProblemData,
    solution: Solution,
    work: Workspace,
    station: int,
    near_day: int,
    whole_route: bool,
) -> None:
    """Add a run of stops round this station's, on a day or the next on which it has one."""
    plan, first = solution.plan, work.style.first_day
    days = work.style.last_day - first + 1
    for later in range(days):
        day = first + (near_day - first + later) % days
        visits = solution.visit_counts[station, day]
        if visits == 0:
            continue
        index = visit_at(data, plan, station, day, below(work.rng, visits))
        stop, longest = plan.stops[index], data.neighbourhood.max_string
        length = plan.trips[stop.trip].stops
        if whole_route:
            index, length = start_of(data, plan, stop.route), len(plan.stops)
        elif 2 * length <= longest:
            index = plan.stops[loading_of(data, stop.trip)].next
        else:
            length = 1 + below(work.rng, min(length, longest))
            for _ in range(below(work.rng, length)):
                index = (
                    plan.stops[index].previous
                    if is_visit(data, plan.stops[index].previous)
                    else index
                )
        while length and index != NONE and (whole_route or is_visit(data, index)):
            if is_visit(data, index) and solution.owns_station[plan.stops[index].place]:
                save_station(solution, plan.stops[index].place)
            index, length = plan.stops[index].next, length - 1
        return

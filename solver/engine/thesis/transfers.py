"""The transfer heuristic of §3.2 and Figure 1: single compartments move to earlier days."""

from solver.engine.control import Control
from solver.engine.thesis.construction import Constructor
from solver.engine.thesis.eligibility import rank_transfers
from solver.engine.thesis.fleet import Fleet
from solver.engine.thesis.inventory import Schedule, compartments_on, moved
from solver.engine.thesis.routes import Route, Visit
from solver.engine.thesis.solution import Solution


def transfer_deliveries(
    solution: Solution, control: Control, *, constructor: Constructor, fleet: Fleet, eligible: int
) -> None:
    """For each delta and day, try the E most eligible transfers, again while one pays."""
    days = len(solution.routes)
    for delta in range(1, days):
        for day in range(delta, days):
            earlier, improved = day - delta, True
            while improved:
                loads = dict(solution.visits(day)), dict(solution.visits(earlier))
                improved = False
                for station in rank_transfers(constructor.router, *loads, earlier)[:eligible]:
                    if control.should_stop():
                        return
                    improved |= _try_transfer(solution, constructor, fleet, station, day, earlier)


def _try_transfer(
    solution: Solution, constructor: Constructor, fleet: Fleet, station: int, day: int, earlier: int
) -> bool:
    schedule = _with_one_compartment_moved(solution, station, day, earlier)
    if schedule is None:
        return False

    def rebuilt(t: int) -> list[Route]:
        visits = [visit for visit in solution.visits(t) if visit.station != station]
        if compartments := compartments_on(schedule, t):
            visits.append(Visit(station, compartments))
        return constructor.routes(visits, t)

    routes = {t: rebuilt(t) for t in (day, earlier)}
    return solution.change_if_cheaper(station, schedule, routes, fleet)


def _with_one_compartment_moved(
    solution: Solution, station: int, day: int, earlier: int
) -> Schedule | None:
    """It is the first tank's that has room: the routes and the holding cost are alike for all."""
    old = solution.schedules[station]
    for tank, deliveries in enumerate(old):
        if deliveries[day]:
            new = moved(old, (other == tank for other in range(len(old))), day, earlier)
            if solution.inventory.added_cost(station, old, new) is not None:
                return new
    return None

"""Turn evaluated trips into a plan document."""

from solver.engine.control import UNLIMITED, Control
from solver.engine.documents.fields import to_clock
from solver.engine.documents.plan import LateOrder, Plan, Statistics, Status, TripChanges
from solver.engine.documents.trip import Pause, Trip
from solver.engine.documents.unchecked import unchecked, updated
from solver.engine.errors import Fault, InvalidPlanError
from solver.engine.evaluation.causes import explain
from solver.engine.evaluation.changes import Fate
from solver.engine.evaluation.evaluator import Evaluation
from solver.engine.evaluation.kpis import measure_kpis
from solver.engine.evaluation.routes import Drive, Interval
from solver.engine.evaluation.rules import tows_trailer, weight_kg
from solver.engine.memory import without_collection
from solver.engine.problem import TOLERANCE, Problem

# A plan this close to its lower bound counts as optimal.
OPTIMALITY_GAP = 1e-4


def is_proven(total: float, lower_bound: float | None) -> bool:
    """Whether the lower bound proves a plan of this cost optimal."""
    return lower_bound is not None and lower_bound >= total - OPTIMALITY_GAP * abs(total)


@without_collection()
def write_plan(
    problem: Problem,
    evaluation: Evaluation,
    method: str,
    lower_bound: float | None = None,
    statistics: Statistics | None = None,
    changes: TripChanges | None = None,
    control: Control = UNLIMITED,
) -> Plan:
    """Build the plan document. The lower bound is left out if anything is short."""
    shortfalls, unfilled_orders = explain(evaluation, control)
    total = evaluation.costs.total
    bound = None
    if lower_bound is not None and not (evaluation.deficit or shortfalls or unfilled_orders):
        bound = _checked_bound(lower_bound, total)
    status: Status = "optimal" if is_proven(total, bound) else "feasible"
    figures = zip(evaluation.trips, evaluation.drives, evaluation.routing_costs, strict=True)
    return Plan(
        format="fuelirp.plan/1",
        scenario=problem.scenario.name,
        unit=problem.scenario.unit,
        start_date=problem.scenario.start_date,
        method=method,
        status="shortfall" if shortfalls or unfilled_orders else status,
        costs=evaluation.costs,
        lower_bound=bound,
        gap=None if bound is None else round((total - bound) / max(abs(total), TOLERANCE), 6),
        trips=[_describe(problem, trip, driven, cost) for trip, driven, cost in figures],
        shortfalls=shortfalls,
        late_tanks=evaluation.lateness.dry_tanks if problem.deadlines else None,
        unfilled_orders=unfilled_orders if problem.orders else None,
        late_orders=_late_orders(problem, evaluation) if problem.orders else None,
        changes=changes or count_changes(evaluation),
        kpis=measure_kpis(evaluation),
        statistics=statistics,
    )


def count_changes(evaluation: Evaluation) -> TripChanges | None:
    """How a plan differs from the plan in force. None if the scenario has none."""
    if evaluation.problem.scenario.plan_in_force is None:
        return None
    changed = sum(each.fate is not Fate.KEPT for each in evaluation.matches)
    return TripChanges(
        planned=len(evaluation.matches), changed=changed, price=evaluation.change_price
    )


def _checked_bound(bound: float, total: float) -> float:
    # An LP solver's tolerances can put a tight bound slightly above the optimum, but no further.
    if bound > total + 1e-5 * abs(total) + 1e-4:
        raise InvalidPlanError([Fault("lower_bound", f"{bound} exceeds the plan's cost, {total}")])
    return min(max(0.0, round(float(bound), 6)), total)


def _describe(problem: Problem, trip: Trip, driven: Drive, cost: float) -> Trip:
    named = problem.vehicle_type_of(trip).vehicles
    stops = [
        updated(
            stop,
            arrival=to_clock(times.arrival),
            unloading=to_clock(times.unloading),
            departure=to_clock(times.departure),
        )
        for stop, times in zip(trip.stops, driven.stops, strict=True)
    ]
    return updated(
        trip,
        stops=stops,
        shift=trip.shift or 1,
        depot=problem.places[driven.path[0]].code if problem.has_added_fields else None,
        leaves_home=None if driven.leaves_home is None else to_clock(driven.leaves_home),
        breaks=_pauses(problem, driven.breaks) if driven.breaks else None,
        waits=_pauses(problem, driven.waits) if driven.waits else None,
        date=problem.dates[trip.day - 1],
        vehicle_code=named[trip.vehicle - 1].code if named else None,
        loading=to_clock(driven.loading),
        departure=to_clock(driven.departure),
        arrival=to_clock(driven.arrival),
        km=round(driven.km, 3),
        weight_kg=round(weight_kg(problem, trip), 1),
        tows_trailer=tows_trailer(problem, trip),
        routing_cost=round(cost, 4),
    )


def _pauses(problem: Problem, intervals: list[Interval]) -> list[Pause] | None:
    """The intervals that last long enough to show on a clock."""
    pauses = []
    for begins, ends, place in intervals:
        if (start := to_clock(begins)) != (end := to_clock(ends)):
            code = None if place is None else problem.places[place].code
            pauses.append(unchecked(Pause, start=start, end=end, place=code))
    return pauses or None


def _late_orders(problem: Problem, evaluation: Evaluation) -> list[LateOrder]:
    return [
        LateOrder(order=problem.scenario.orders[order].code, minutes=round(minutes, 6))
        for order, minutes in evaluation.fulfilment.minutes_late.items()
    ]

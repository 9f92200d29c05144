"""Write evaluated trips up as a plan."""

from solver.engine.documents.fields import to_clock
from solver.engine.documents.plan import Plan, Statistics, Status
from solver.engine.documents.trip import Trip
from solver.engine.errors import Fault, InvalidPlanError
from solver.engine.evaluation.driving import Drive
from solver.engine.evaluation.evaluate import Evaluation
from solver.engine.evaluation.kpis import measure
from solver.engine.evaluation.loading import tows_trailer, weight_kg
from solver.engine.evaluation.reasons import explain_shortfalls
from solver.engine.problem import TOLERANCE, Problem

# A plan this close to its lower bound counts as optimal.
OPTIMALITY_GAP = 1e-4


def is_proven(total: float, lower_bound: float | None) -> bool:
    return lower_bound is not None and lower_bound >= total * (1 - OPTIMALITY_GAP)


def write_plan(
    problem: Problem,
    evaluation: Evaluation,
    method: str,
    lower_bound: float | None = None,
    statistics: Statistics | None = None,
) -> Plan:
    shortfalls = explain_shortfalls(problem, evaluation)
    total = evaluation.costs.total
    bound = None
    if lower_bound is not None and not evaluation.deficit:
        bound = _checked_bound(lower_bound, total)
    status: Status = "optimal" if is_proven(total, bound) else "feasible"
    figures = zip(evaluation.trips, evaluation.drives, evaluation.routing_costs, strict=True)
    return Plan(
        format="fuelirp.plan/1",
        scenario=problem.scenario.name,
        unit=problem.scenario.unit,
        start_date=problem.scenario.start_date,
        method=method,
        status="shortfall" if shortfalls else status,
        costs=evaluation.costs,
        lower_bound=bound,
        gap=None if bound is None else round((total - bound) / max(total, TOLERANCE), 6),
        trips=[_describe(problem, trip, driven, cost) for trip, driven, cost in figures],
        shortfalls=shortfalls,
        late_tanks=evaluation.lateness.dry_tanks if problem.deadlines else None,
        kpis=measure(problem, evaluation),
        statistics=statistics,
    )


def _checked_bound(bound: float, total: float) -> float:
    # An LP solver's tolerances can put a tight bound a hair above the optimum, but no further.
    if bound > total * (1 + 1e-5) + 1e-4:
        raise InvalidPlanError([Fault("lower_bound", f"{bound} exceeds the plan's cost, {total}")])
    return min(max(0.0, round(float(bound), 6)), total)


def _describe(problem: Problem, trip: Trip, driven: Drive, cost: float) -> Trip:
    named = problem.vehicle_types[problem.kind_index[trip.vehicle_type]].vehicles
    stops = [
        stop.model_copy(update={name: to_clock(time) for name, time in call._asdict().items()})
        for stop, call in zip(trip.stops, driven.calls, strict=True)
    ]
    return trip.model_copy(
        update={
            "stops": stops,
            "date": problem.dates[trip.day - 1],
            "vehicle_code": named[trip.vehicle - 1].code if named else None,
            "loading": to_clock(driven.loading),
            "departure": to_clock(driven.departure),
            "arrival": to_clock(driven.arrival),
            "km": round(driven.km, 3),
            "weight_kg": round(weight_kg(problem, trip), 1),
            "tows_trailer": tows_trailer(problem, trip),
            "routing_cost": round(cost, 4),
        }
    )

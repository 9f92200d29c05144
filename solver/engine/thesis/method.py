"""The stages in their order (§4.3), and the iteration on the fleet size around them (§3.1.4)."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from solver.engine.control import Control
from solver.engine.documents.options import ThesisOptions
from solver.engine.documents.plan import Stage
from solver.engine.outcome import Outcome
from solver.engine.problem import Problem
from solver.engine.thesis.construction import Constructor
from solver.engine.thesis.inventory import Inventory, compartments_on
from solver.engine.thesis.lns import search_across_days
from solver.engine.thesis.local_search import search_locally
from solver.engine.thesis.relaxed_mip import least_holding_schedule
from solver.engine.thesis.routes import Router, Visit
from solver.engine.thesis.scope import TRUCK, require_enough_vehicles, require_supported
from solver.engine.thesis.solution import FleetCost, Solution
from solver.engine.thesis.transfers import transfer_deliveries

# The part of the time left that a stage may take while others wait for their turn.
_STAGE_SHARE = 0.6


class _Run(NamedTuple):
    solution: Solution
    stages: list[Stage]


def plan(problem: Problem, options: ThesisOptions, control: Control) -> Outcome:
    """Run the stages, once or for each fleet size, and return the trips."""
    require_supported(problem)
    constructor = Constructor(Router(problem, options.max_stops), control)
    original = _original(problem, constructor, control)
    improve = partial(_improve, original, constructor, options, control)
    if problem.vehicle_types[TRUCK].fleet_cost_per_day > 0:
        run = _iterate_on_fleet_size(problem, options, control, improve)
    else:
        run = improve(FleetCost(problem, None, options.dummy_vehicle_cost))
    require_enough_vehicles(problem, run.solution.routes_by_day())
    return Outcome(list(run.solution.trips()), stages=run.stages)


def _original(problem: Problem, constructor: Constructor, control: Control) -> _Run:
    """The thesis's "original" solution: routes for the deliveries of the relaxed MIP."""
    control.report("relaxed_mip")
    inventory, share = Inventory(problem), control.within(control.remaining * _STAGE_SHARE)
    schedules = [
        least_holding_schedule(inventory, station, max_compartments, share)
        for station, max_compartments in enumerate(constructor.router.max_compartments)
    ]
    routes = []
    for day in range(problem.days):
        visits = (Visit(i, compartments_on(schedule, day)) for i, schedule in enumerate(schedules))
        routes.append(constructor.routes((visit for visit in visits if visit.compartments), day))
    solution = Solution(inventory, schedules, routes)
    return _Run(solution, [_stage("relaxed_mip", solution, control)])


def _improve(
    original: _Run,
    constructor: Constructor,
    options: ThesisOptions,
    control: Control,
    fleet: FleetCost,
) -> _Run:
    """Run the stages that the options ask for."""
    router = constructor.router
    steps: dict[str, Callable[[Solution, Control], None]] = {}
    if options.transfers:
        steps["transfers"] = partial(
            transfer_deliveries, constructor=constructor, fleet=fleet, eligible=options.eligible
        )
    if options.local_search != "none":
        extended = options.local_search == "lse"
        steps[options.local_search] = partial(search_locally, router=router, extended=extended)
    if options.lns:
        steps["lns"] = partial(search_across_days, router=router, fleet=fleet)

    solution, stages = original.solution.copy(), list(original.stages)
    for number, (name, step) in enumerate(steps.items(), 1):
        control.report(name, cost=stages[-1].costs.total)
        share = 1 if number == len(steps) else _STAGE_SHARE
        step(solution, control.within(control.remaining * share))
        stages.append(_stage(name, solution, control))
    return _Run(solution, stages)


def _iterate_on_fleet_size(
    problem: Problem, options: ThesisOptions, control: Control, improve: Callable[[FleetCost], _Run]
) -> _Run:
    """Solve with F_a = 0, 1, ... vehicles, until no dummy is used."""
    runs: list[_Run] = []
    while True:
        fleet = FleetCost(problem, len(runs), options.dummy_vehicle_cost)
        runs.append(improve(fleet))
        if control.should_stop():
            return min(runs, key=lambda run: run.stages[-1].costs.total)
        if not fleet.dummies(runs[-1].solution.routes_by_day()):
            return runs[-1]


def _stage(name: str, solution: Solution, control: Control) -> Stage:
    return Stage(name=name, costs=solution.costs(), seconds=round(control.elapsed, 3))

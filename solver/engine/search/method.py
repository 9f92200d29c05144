"""The search from start to finish: a first plan, cycles of annealing, and last repairs."""

import math
import sys
from collections.abc import Sequence
from concurrent.futures import Executor, ThreadPoolExecutor

import numpy as np

from solver.engine.control import Control, thread_count
from solver.engine.documents.options import Options
from solver.engine.documents.trip import Trip
from solver.engine.evaluation import evaluate
from solver.engine.outcome import Outcome
from solver.engine.problem import Problem
from solver.engine.search.annealing import Task
from solver.engine.search.build_data import build_data
from solver.engine.search.convert import to_trips
from solver.engine.search.cooling import Phase, phase_at
from solver.engine.search.parallel import Chains
from solver.engine.search.parameters import PARAMETERS
from solver.engine.search.problem_data import ProblemData
from solver.engine.search.records import columns
from solver.engine.search.sizes import chains_that_fit, growing_shapes, has_spare_routes
from solver.engine.search.solution import Plan
from solver.engine.search.warm_start import reusable_trips
from solver.engine.thesis.instances import table8

_GRACE_SECONDS = 0.25
# Of its time, the search takes this much even if the first plan and the writing need it all.
_LEAST_SHARE = 0.1
_SHORT_SECONDS = 2.0  # up to this much of the limit counts, even if set-up has used it
# What is left for afterwards. Checking and writing take about so long for each trip and stop, and
# twice that with later starts. Finding these, and filling orders, takes so long for each trip.
_CLOSING_SECONDS = 5e-5
_POLISHING_SECONDS = 2e-4
_POLISHING_SECONDS_PER_DAY = 1e-5
_MOST_POLISHING_SHARE = 0.15
# With an iteration limit, the plan must not depend on the machine's number of cores.
_REPEATABLE_THREADS = 2


def run(problem: Problem, options: Options, control: Control, start: Sequence[Trip]) -> Outcome:
    """Search for the best plan, from what still fits of the trips in `start`."""
    if (data := build_data(problem, PARAMETERS)) is None:
        only_plan = evaluate(problem, problem.scenario.fixed_trips)
        control.report("search", cost=only_plan.costs.total, shortfall=only_plan.shortfall)
        return Outcome(only_plan.trips, iterations=0)
    found, steadiest, iterations = _search(problem, data, options, control, start)
    trips = to_trips(problem, data, found)  # by now all other tables have been freed
    if steadiest is None and len(data.planned_trips):
        steadiest = trips
    return Outcome(trips, iterations=iterations, steadiest=steadiest)


def compile_search() -> None:
    """Compile the search, or load it from the cache."""
    run(Problem(table8()), Options(iterations=1), Control(math.inf), ())


def _search(
    problem: Problem, data: ProblemData, options: Options, control: Control, start: Sequence[Trip]
) -> tuple[Plan, list[Trip] | None, int]:
    """The best plan, the steadiest if that may be another, and the number of iterations."""
    least = max(control.remaining, min(control.time_limit, _SHORT_SECONDS)) * _LEAST_SHARE
    kept = reusable_trips(problem, start)
    chains, first_seconds = _first_plan(problem, data, kept, options, control)
    _report(chains, control)
    is_timed, parameters = options.iterations is None, data.parameters
    if is_timed:
        control = control.within(control.remaining - _closing_seconds(problem, chains, control))
    is_warm = len(kept) > len(problem.scenario.fixed_trips)
    first, steadiest = parameters.warm_start_from if is_warm else 0.0, None
    if is_timed and control.remaining < max(first_seconds, least):
        # Sharing the plan out among the chains would take most of the time.
        chain = chains.leader
        chain.enter(Phase(firmness=parameters.firmness))
        chain.anneal(control.for_at_least(least), sys.maxsize)
    else:
        with ThreadPoolExecutor(len(chains.members)) as pool:
            if len(data.planned_trips):
                share = parameters.firm_share
                limit = options.iterations and math.ceil(options.iterations * share)
                firm = control if limit else control.within(control.remaining * share)
                _anneal(data, chains, pool, firm, limit, first, is_firm=True)
                steadiest = to_trips(problem, data, chains.leader.best.plan)
            _anneal(data, chains, pool, control, options.iterations, first, is_firm=False)
    if any(chains.best[:-1]):
        _supply_short_stations(data, chains, control, is_last=True)
    _report(chains, control)
    return chains.leader.best.plan, steadiest, chains.iterations


def _first_plan(
    problem: Problem, data: ProblemData, kept: Sequence[Trip], options: Options, control: Control
) -> tuple[Chains, float]:
    """Chains of which one has a first plan, and the seconds that this plan took."""
    is_counted = options.iterations is not None and options.threads is None
    wanted = _REPEATABLE_THREADS if is_counted else thread_count(options)
    for shape in growing_shapes(problem, data, kept):
        chains = None  # the smaller tables are freed first
        threads = chains_that_fit(problem, data, shape, wanted)
        chains, began = Chains(problem, data, shape, kept, threads, options.seed), control.elapsed
        _supply_short_stations(data, chains, control, is_last=False)
        if has_spare_routes(chains.leader.best.plan):
            break
    assert chains is not None
    return chains, control.elapsed - began


def _closing_seconds(problem: Problem, chains: Chains, control: Control) -> float:
    """About how long it takes to check, finish and write a plan like the present one."""
    trips = int(columns(chains.leader.best.plan.routes)["trips"].sum())
    stops = int(chains.leader.solution.visit_counts.sum())
    seconds = _CLOSING_SECONDS * (trips + stops)
    if not problem.has_added_fields:
        return seconds
    polishing = trips * (_POLISHING_SECONDS + _POLISHING_SECONDS_PER_DAY * problem.days)
    return 2 * seconds + min(polishing, control.remaining * _MOST_POLISHING_SHARE)


def _supply_short_stations(
    data: ProblemData, chains: Chains, control: Control, *, is_last: bool
) -> None:
    """Give each what any truck can still bring, the farthest first.

    The last call does so once in every way, even after a stop.
    """
    grace = Control(_GRACE_SECONDS)
    farthest_first = np.argsort(-columns(data.stations)["depot_km"], kind="stable")
    chain = chains.lead_from_best()
    chain.enter(Phase())
    tasks = [Task.PLAN_TOGETHER] if data.has_metered_min_fill else []
    tasks += [Task.ADD_STOPS, Task.PLAN_AFRESH, Task.ADD_ROUTES]
    tasks += [Task.RELOAD] if len(data.planned_trips) else []
    scores = columns(chain.solution.station_scores)
    worst: tuple[float, ...] = (math.inf,)
    is_over = False
    while chains.best[:-1] < worst and not is_over:
        worst = chains.best[:-1]
        for task in tasks:
            is_short = (scores["deficit"] > 0) | (scores["lateness"] > 0)
            chain.supply(task, farthest_first[is_short[farthest_first]])
            is_over = control.should_stop() and grace.should_stop()
            if is_over and not is_last:
                return


def _anneal(
    data: ProblemData,
    chains: Chains,
    pool: Executor,
    control: Control,
    limit: int | None,
    first: float,
    *,
    is_firm: bool,
) -> None:
    """One cycle takes all the time, unless the problem is small enough to be solved many times."""
    parameters, stations = data.parameters, len(data.stations)
    thorough = max(parameters.min_cycle_iterations, 200 * (stations * data.days) ** 2)
    usual = max(parameters.min_cycle_iterations, data.neighbourhood.cycle_iterations * stations**2)
    length, fruitless = int(min(thorough, usual)), 0
    while fruitless < parameters.fruitless_cycles * thorough and not control.should_stop():
        if limit is not None:
            length = min(length, math.ceil((limit - chains.iterations) / len(chains.members)))
            if length <= 0:
                return
        before, began = chains.best, control.elapsed
        _cycle(data, chains, pool, control, length, first, is_firm=is_firm, is_timed=limit is None)
        fruitless = 0 if chains.best < before else fruitless + length
        # A cycle that has less time than the last would not match it, so it refines the best plan.
        is_last = limit is None and control.remaining < control.elapsed - began
        first = parameters.warm_start_from if is_last else 0.0


def _cycle(
    data: ProblemData,
    chains: Chains,
    pool: Executor,
    control: Control,
    length: int,
    first: float,
    *,
    is_firm: bool,
    is_timed: bool,
) -> None:
    """Cool down once, in `length` iterations of each chain or, if timed, in the time left."""
    parameters, tank_days = data.parameters, len(data.tanks) * data.days
    shortest = parameters.min_step_seconds + parameters.step_seconds_per_tank_day * tank_days
    most = control.remaining / shortest if is_timed else math.inf
    steps = max(1, int(min(parameters.max_steps, length / parameters.min_step_iterations, most)))
    chains.return_to_best()
    began, done, speed = control.elapsed, chains.iterations, parameters.iterations_per_second
    seconds = control.remaining if is_timed else math.inf
    for step in range(steps):
        if step and is_timed:
            speed = (chains.iterations - done) / len(chains.members) / (control.elapsed - began)
        iterations = min(length, seconds * speed) * (len(chains.members) if chains.divides else 1)
        progress = first + (1 - first) * (step + 1) / steps
        phase = phase_at(
            data, progress, iterations, is_short=chains.best.deficit > 0, is_firm=is_firm
        )
        phase = phase._replace(allows_overload=chains.may_overload)
        share = control.within(control.remaining / (steps - step)) if is_timed else control
        chains.step(pool, phase, share, (length + step) // steps)
        _report(chains, control)
        if control.should_stop():
            break
    chains.join()


def _report(chains: Chains, control: Control) -> None:
    score, routes = chains.leader.best.score, columns(chains.leader.best.plan.routes)
    cost = score.cost + (routes["credit"] - routes["idle_price"])[routes["trips"] > 0].sum()
    shortfall = round(float(score.unweighted_shortfall), 5)
    control.report("search", cost=round(float(cost), 5), shortfall=shortfall)

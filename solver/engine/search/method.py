"""The search from start to finish: a first plan, cycles of annealing, and the last touches."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from solver.engine.control import Control, Outcome, thread_count
from solver.engine.documents.options import Options
from solver.engine.documents.trip import Trip
from solver.engine.problem import Problem
from solver.engine.search.annealing import Climate
from solver.engine.search.chain import Chain, rank
from solver.engine.search.cooling import climate_at
from solver.engine.search.facts import gather_facts
from solver.engine.search.records import columns
from solver.engine.search.state import shape_of
from solver.engine.search.transcribing import Sketch, sketches, to_tables, to_trips
from solver.engine.search.warm_start import salvage
from solver.engine.thesis.instances import table8

_STEPS = 100
_FRUITLESS_CYCLES = 8
_GREEDY = Climate(temperature=0.0, guidance=0.0, shortfall_price=math.inf)


def run(
    problem: Problem,
    options: Options,
    control: Control,
    start: Sequence[Trip],
    on_sample: Callable[[list[Sketch]], None] | None = None,
) -> Outcome:
    if not problem.tanks or not problem.vehicle_types:
        return Outcome(problem.scenario.fixed_trips, iterations=0)
    facts = gather_facts(problem)
    kept = salvage(problem, start)
    shape = shape_of(problem, facts, len(kept))
    threads = options.threads or (2 if options.iterations else thread_count(options))
    chains = [
        Chain(problem, facts, shape, dice)
        for dice in np.random.default_rng(options.seed).spawn(threads)
    ]
    first = chains[0]
    first.adopt(to_tables(problem, shape, kept))
    order = np.argsort(-columns(facts.sites)["depot_km"], kind="stable")
    first.replan(order, _GREEDY, Control(math.inf))
    length = max(2000, 200 * (len(problem.stations) * problem.days) ** 2)
    fruitless = 0
    with ThreadPoolExecutor(threads) as pool:
        while fruitless < _FRUITLESS_CYCLES and not control.should_stop():
            leader = min(chains, key=lambda chain: rank(chain.best.score))
            before = rank(leader.best.score)
            if options.iterations:
                length = min(
                    length, (options.iterations - sum(c.iterations for c in chains)) // threads
                )
                if length <= 0:
                    break
            for chain in chains:
                chain.adopt(leader.best.plan)
            steps = max(1, min(_STEPS, length // 200))
            for step in range(steps):
                best = min(rank(chain.best.score) for chain in chains)
                control.report("search", cost=best[2], shortfall=best[1])
                climate = climate_at(facts, (step + 0.5) / steps, is_short=best[1] > 0)
                part = (
                    control
                    if options.iterations
                    else control.within(control.remaining / (steps - step))
                )
                list(
                    pool.map(lambda chain: chain.anneal(climate, part, -(-length // steps)), chains)
                )
                if on_sample:
                    for chain in chains:
                        on_sample(sketches(chain.state.plan))
                if control.should_stop():
                    break
            after = min(rank(chain.best.score) for chain in chains)
            fruitless = 0 if after < (*before[:2], before[2] - 1e-5) else fruitless + 1
    leader = min(chains, key=lambda chain: rank(chain.best.score))
    return Outcome(
        to_trips(problem, leader.best.plan), iterations=sum(c.iterations for c in chains)
    )


def compile_search() -> None:
    """Compile the search, or load it from the cache."""
    run(Problem(table8()), Options(iterations=2), Control(math.inf), ())

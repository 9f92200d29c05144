"""Time and memory at the limits of a scenario's size, beside those at a tenth of the size.

Run `python -m benchmarks.limits --help`.
"""

import argparse
import resource
import time
from collections.abc import Callable
from typing import NamedTuple, get_args

from benchmarks.measuring import in_own_process, peak_memory
from benchmarks.table import Column, Table
from solver.engine import (
    MAX_DAYS,
    MAX_STATIONS,
    EngineError,
    Method,
    Options,
    Scenario,
    compile_methods,
    demo_scenario,
    solve,
)
from solver.engine.generators.everyday import everyday_scenario
from solver.engine.thesis.instances import generate


class Case(NamedTuple):
    counts: str
    size: int
    make: Callable[[int], Scenario]


def _with_idle_depots(count: int) -> Scenario:
    scenario = demo_scenario(seed=1)
    first, added = scenario.depots[0], count - len(scenario.depots)
    idle = [first.model_copy(update={"code": f"idle-{number}"}) for number in range(added)]
    return scenario.model_copy(update={"depots": [*scenario.depots, *idle]})


CASES = {
    "demo": Case("stations", MAX_STATIONS, lambda n: demo_scenario(n, 1, days=MAX_DAYS)),
    "thesis": Case("stations", MAX_STATIONS, lambda n: generate(n, 1, days=MAX_DAYS)),
    "everyday": Case("stations", MAX_STATIONS, lambda n: everyday_scenario(n, 1, days=MAX_DAYS)),
    "days": Case("days", MAX_DAYS, lambda days: demo_scenario(1000, 1, days=days)),
    "depots": Case("depots", 20_000, _with_idle_depots),
}

_COLUMNS = (
    Column("Case", 8),
    Column("Size", 14),
    Column("Seconds", 0, ".1f"),
    Column("CPU seconds", 0, ".1f"),
    Column("Peak MB", 0, ",.0f"),
    Column("Trips", 7, ",d"),
    Column("Iterations", 0, ",d"),
    Column("Result", 9),
)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.limits", description=__doc__)
    add = parser.add_argument
    add("--cases", nargs="+", choices=list(CASES), default=list(CASES))
    add("--shares", nargs="+", type=float, default=[0.1, 1], help="of each size; default: 0.1 1")
    add("--method", choices=get_args(Method), default="auto")
    add("--time-limit", type=float, default=3, help="in seconds; default: 3")
    add("--gigabytes", type=float, default=6, help="the cap on addresses; default: 6")
    flags = parser.parse_args(arguments)
    options = Options(method=flags.method, time_limit=flags.time_limit, threads=2)
    in_own_process(compile_methods)
    table = Table(_COLUMNS)
    table.print_head()
    for name in flags.cases:
        for share in flags.shares:
            size = max(1, round(CASES[name].size * share))
            figures = in_own_process(_measure, name, size, options, flags.gigabytes)
            table.print_row([name, f"{size:,} {CASES[name].counts}", *figures])


def _measure(name: str, size: int, options: Options, gigabytes: float) -> list[str | float | None]:
    """The time runs from the scenario to the checked plan, with the machine code loaded."""
    cap = int(gigabytes * 1e9)
    resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    compile_methods()
    scenario = CASES[name].make(size)
    started, used = time.perf_counter(), time.process_time()
    result: list[str | float | None]
    try:
        plan = solve(scenario, options)
        iterations = plan.statistics.iterations if plan.statistics else None
        result = [len(plan.trips), iterations, plan.status]
    except EngineError as error:
        result = [None, None, f"refused: {error.faults[0]}"]
    return [time.perf_counter() - started, time.process_time() - used, peak_memory(), *result]


if __name__ == "__main__":
    main()

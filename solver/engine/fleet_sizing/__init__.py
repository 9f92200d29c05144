"""How many vehicles of a type to own: plan the network with fleets of several sizes."""

from collections.abc import Callable, Sequence

from solver.engine.control import Control, Progress
from solver.engine.documents.fleet_sizing import FleetSizing
from solver.engine.documents.options import Options
from solver.engine.documents.scenario import Scenario
from solver.engine.documents.trip import Trip
from solver.engine.errors import DocumentError, Fault, UnsupportedError
from solver.engine.fleet_sizing.curve import Curve
from solver.engine.fleet_sizing.roster import Roster
from solver.engine.problem import Problem
from solver.engine.reading import accept
from solver.engine.solving import solve

# More would leave each too little time to tell it from its neighbour.
_MOST_SIZES_PLANNED = 16
# The part of the time left for each of the two plans from which all others start.
_FIRST_PLANS_SHARE = 0.2
_SHORTEST_TIME_LIMIT = 0.01


def size_fleet(
    scenario: Scenario,
    options: Options | None = None,
    *,
    vehicle_type: str | None = None,
    on_progress: Callable[[Progress], None] = lambda progress: None,
    stop_requested: Callable[[], bool] = lambda: False,
) -> FleetSizing:
    """The cost and the shortfall at each size of one vehicle type's fleet, and the best size.

    `vehicle_type` can be left out if the scenario has only one. The time limit is for all sizes
    together. Once `stop_requested` returns true, the sizes planned so far are returned.

    Raises `DocumentError` for an unknown vehicle type, and otherwise what `solve` raises.
    """
    options = options or Options()
    if options.method == "thesis":
        cause = "the thesis method cannot plan with too few vehicles; use the auto method"
        raise UnsupportedError([Fault("method", cause)])
    control = Control(options.time_limit, on_progress, stop_requested)
    problem = accept(scenario)
    roster = Roster(problem, _kind_of(problem, vehicle_type))
    curve = _trace(roster, options, control)
    return FleetSizing(
        format="fuelirp.fleet-sizing/1",
        scenario=scenario.name,
        unit=scenario.unit,
        start_date=scenario.start_date,
        days=scenario.days,
        method=options.method,
        vehicle_type=roster.vehicle_type.code,
        fleet_cost_per_day=roster.vehicle_type.fleet_cost_per_day,
        current_size=roster.current_size,
        best_size=curve.best_size(),
        sizes=[curve.point(size) for size in sorted(curve.sizes)],
        seconds=round(control.elapsed, 3),
    )


def _kind_of(problem: Problem, code: str | None) -> int:
    known = problem.kind_index
    if code is None and len(known) == 1:
        return 0
    if code in known:
        return known[code]
    cause = "is required" if code is None else f"unknown vehicle type {code!r}"
    listed = ", ".join(known) or "no vehicle type"
    raise DocumentError([Fault("vehicle_type", f"{cause}; the scenario has {listed}")])


def _trace(roster: Roster, options: Options, control: Control) -> Curve:
    curve = Curve(roster)

    def plan(stage: str, scenario: Scenario, share: float, start: Sequence[Trip]) -> list[Trip]:
        if curve.sizes:
            best = curve.point(curve.best_size())
            control.report(stage, cost=best.costs.total, shortfall=best.shortfall)
        else:
            control.report(stage)
        seconds = max(_SHORTEST_TIME_LIMIT, control.remaining * share)
        limited = options.model_copy(update={"time_limit": seconds})
        return solve(scenario, limited, start=start, stop_requested=control.stop_requested).trips

    # Paying for each vehicle used, the solver picks a size itself: a first guess at the best.
    price = roster.vehicle_type.fleet_cost_per_day
    paid = roster.scenario(roster.ample_size, fleet_cost_per_day=price)
    trips = plan("any fleet", paid, _FIRST_PLANS_SHARE, ())
    curve.add(trips)
    # With free vehicles it shows the size beyond which more only stand idle.
    if price and not control.should_stop():
        free = roster.scenario(roster.ample_size)
        curve.add(plan("any fleet", free, _FIRST_PLANS_SHARE, trips))

    for runs_left in range(_MOST_SIZES_PLANNED, 0, -1):
        untried = curve.untried()
        if not untried or control.should_stop():
            break
        size, share = untried[0], 1 / min(runs_left, len(untried))
        trips = plan(f"fleet of {size}", roster.scenario(size), share, curve.start_for(size))
        curve.add(trips, size)

    if not control.stop_requested():
        # From here to the present size, a vehicle only adds its price, which takes no planning.
        first = curve.first_idle_size
        idle = range(first, max(first, roster.current_size or 0) + 1)
        curve.sizes.update(idle[:_MOST_SIZES_PLANNED], idle[-1:])
    return curve

"""Simulate both policies day by day, each with its own tanks and the same sales."""

from collections.abc import Callable, Sequence
from datetime import timedelta
from functools import partial

from core.arrays import Floats
from planning.datatypes.horizon import live_horizon
from planning.datatypes.steadiness import CHANGE_PERCENT
from planning.datatypes.trips import CommittedTrip, shifts_of
from planning.replan.scenario import NetworkState, network_state
from planning.studies.backtest.orders import OrderBook
from planning.studies.backtest.policies import Planner, Solver, reorder_trips
from planning.studies.backtest.results import Accounts, Backtest, Result
from planning.studies.backtest.scenario import WEEK, as_network, from_day
from planning.studies.backtest.tanks import SimulatedTanks, TankRecords
from planning.studies.backtest.trucks import SimulatedTrucks
from planning.studies.backtest.world import Disturbances, draw_demand, gauge_errors, trip_delays
from solver.engine import MAX_TIME_LIMIT, Options, Scenario, Trip, solve

# For a night without a time limit: a few seconds, and the same plans on any machine.
ITERATIONS = 100_000
# The reorder-point policy routes some stations on one day, where the planner has all for a week.
_ONE_DAY_EFFORT = 0.25

# A plan's trips, from the network at midnight and the dispatched trips.
_Policy = Callable[[NetworkState, Sequence[CommittedTrip]], list[Trip]]


def simulate(
    scenario: Scenario,
    days: int,
    noise: float,
    seed: int,
    *,
    disturbances: Disturbances | None = None,
    change_percent: float = CHANGE_PERCENT,
    time_limit: float | None = None,
    iterations: int = ITERATIONS,
    on_day_played: Callable[[int], None] = lambda day: None,
) -> Backtest:
    """Run the backtest. A night's search takes `time_limit` seconds if given, else `iterations`."""
    network, world = as_network(scenario), disturbances or Disturbances()

    def solver(effort: float) -> Solver:
        options = Options(
            method="search",
            seed=seed,
            time_limit=time_limit * effort if time_limit else MAX_TIME_LIMIT,
            iterations=None if time_limit else max(1, int(iterations * effort)),
            threads=None if time_limit else 1,
        )
        return lambda night, start: solve(night, options, start=start)

    nightly = Planner(solver(1), change_percent)
    policies: list[_Policy] = [nightly, partial(reorder_trips, solver(_ONE_DAY_EFFORT))]
    simulations = [_Simulation(network, policy, world, seed) for policy in policies]
    for day, demand in enumerate(draw_demand(network, days, noise, seed, world.persistence)):
        for simulation in simulations:
            simulation.run_day(day, demand)
        on_day_played(day + 1)
    planner, baseline = (simulation.result(days) for simulation in simulations)
    saving = None
    if planner.cost_per_1000 is not None and baseline.cost_per_1000:
        saving = round(1 - planner.cost_per_1000 / baseline.cost_per_1000, 4)
    return Backtest(
        scenario=scenario.name,
        unit=scenario.unit,
        days=days,
        noise=noise,
        seed=seed,
        planner=planner,
        reorder_point=baseline,
        saving=saving,
        disturbances=world,
        change_percent=change_percent,
        sheets=nightly.sheets,
        sheets_changed=nightly.sheets_changed,
    )


class _Simulation:
    """One policy, with its tanks, trucks, orders, records and accounts."""

    def __init__(self, network: Scenario, policy: _Policy, world: Disturbances, seed: int) -> None:
        self._network, self._policy = network, policy
        self._tanks, self._records = SimulatedTanks(network), TankRecords(network)
        self._trucks = SimulatedTrucks(network, trip_delays(world, seed))
        self._gauge_errors = gauge_errors(network, world, seed)
        self._orders, self._accounts = OrderBook(network), Accounts(network)

    def run_day(self, day: int, demand: Floats) -> None:
        """Read the gauges at midnight, plan, and simulate the day."""
        trips = self._trucks.dispatch(self._policy(*self._live_state(day)), day)
        outcome = self._tanks.run_day(self._trucks.drops_on(day), demand)
        self._records.record_deliveries(self._records.start + timedelta(day), outcome.drops)
        self._orders.record(day, outcome.drops)
        self._accounts.book(trips, outcome)

    def result(self, days: int) -> Result:
        return self._accounts.result(self._trucks.lifted, self._orders.count_late(days))

    def _live_state(self, day: int) -> tuple[NetworkState, list[CommittedTrip]]:
        network, now = self._network, self._records.start + timedelta(day)
        shifts = [shift for each in network.vehicle_types for shift in shifts_of(each) if day]
        last_day = now.date() + timedelta(WEEK - 1)
        first_day, start_time, days = live_horizon(now.date(), now, last_day, shifts)
        in_hand = self._trucks.work_in_hand(day, first_day)
        orders = self._orders.open_orders(day + WEEK, in_hand)
        moved = from_day(network, (first_day - network.start_date).days, days, self._trucks.lifted)
        scenario = moved.model_copy(update={"start_time": start_time, "orders": orders})
        outlooks = self._records.read_gauges(self._tanks.levels + next(self._gauge_errors), now)
        return network_state(scenario, outlooks, now), in_hand

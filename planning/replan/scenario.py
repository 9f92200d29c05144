"""Compose the scenario of a replan from plain values. The backtest does so too."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from planning.datatypes.steadiness import Steadiness
from planning.datatypes.trips import CommittedTrip, OutagePeriod, TripSheet
from planning.replan.margins import add_margins
from planning.replan.outlooks import Outlooks, align_outlooks, apply_outlooks
from planning.replan.steadiness import in_scenario, with_plan_in_force
from planning.replan.trip_fitting import FittedTrips, StationDay, fit_committed_trips
from planning.replan.whole_days import WHOLE_DAY_METHODS, with_thesis_fields
from solver.engine import Method, Scenario, Trip


@dataclass(frozen=True)
class NetworkState:
    scenario: Scenario  # with the outlooks applied, and no fixed trips
    now: datetime | None  # None for a network that is planned as entered, where no time passes
    outlooks: Outlooks  # aligned to the scenario


class ComposedScenario(NamedTuple):
    scenario: Scenario
    fitted: FittedTrips  # what became of the committed trips
    start: list[Trip]  # the trips that the search starts from


def network_state(network: Scenario, outlooks: Outlooks, now: datetime) -> NetworkState:
    """A live network with its outlooks of `now`, which is in the operator's time zone."""
    aligned = align_outlooks(network, outlooks, now)
    return NetworkState(apply_outlooks(network, aligned), now, aligned)


def compose_scenario(
    state: NetworkState,
    committed: Sequence[CommittedTrip],
    planned: Sequence[TripSheet],
    *,
    steadiness: Steadiness | None = None,
    outages: Sequence[OutagePeriod] = (),
    removed: Collection[StationDay] = (),
    method: Method = "auto",
    next_plan_in: timedelta = timedelta(days=1),
) -> ComposedScenario:
    """What a replan solves. `planned` has the trips of the plan in force that it may change."""
    # 1. Make the committed trips fixed trips, and apply the outages and the removed stops.
    is_live = state.now is not None
    fitted = fit_committed_trips(state.scenario, committed, outages, removed, is_live=is_live)
    scenario = fitted.scenario

    # 2. In a live network, add margins for forecast errors.
    if state.now:
        scenario = add_margins(
            scenario, state.outlooks, state.now, method=method, next_plan_in=next_plan_in
        )

    # 3. Leave out the fields that these steps added, for a method that does not know them.
    if method in WHOLE_DAY_METHODS:
        scenario = with_thesis_fields(scenario, state.scenario)

    # 4. Hand over the rest of the plan in force. In a live network, changing it has a price.
    start = list(in_scenario(scenario, planned))
    if steadiness and is_live and method not in WHOLE_DAY_METHODS:
        scenario = with_plan_in_force(scenario, start, steadiness, state.scenario)
    return ComposedScenario(scenario, fitted, start)

"""The ways in which an iteration may rebuild, and how they are drawn."""

import math

from solver.engine.jit import compiled, inlined
from solver.engine.search.problem_data import ProblemData
from solver.engine.search.random_draws import below, between, happens
from solver.engine.search.records import NONE
from solver.engine.search.workspace import Workspace, allows_overload


@inlined
def set_plain_style(data: ProblemData, work: Workspace) -> None:
    """For the first plan and the last repairs: the whole horizon, and nothing left to chance."""
    style, parameters = work.style, data.parameters
    style.first_day, style.last_day = 0, data.days - 1
    style.shortfall_price = parameters.shortfall_price * data.dearest_trip / data.drop_size
    style.unmet_price = parameters.unmet_factor * style.shortfall_price
    style.sharing, style.cover_days = parameters.plain_sharing, parameters.cover_days
    style.shift_share, style.vehicle_share = 1.0, 1 / data.days
    style.cost_noise = style.blink = style.priority_noise = style.p_fills_running_trips = 0.0
    style.unloading_share = style.patience = 0.0
    style.max_drops, style.only_depot = len(work.new_drops), NONE
    style.seeks_pairs = style.spreads_load = style.underfills = style.rests_early = False
    style.ignores_time = style.opens_only_routes = style.keeps_break = style.takes_surplus = False
    style.delivers_least = style.covers_only_sales = style.asks_few = style.changes_plan = False
    style.heeds_deadlines = style.splits_orders = style.offers_routes = True
    style.compares_times = data.is_continuous


@compiled
def vary_style(data: ProblemData, work: Workspace, is_short: bool) -> None:
    style, rng, parameters = work.style, work.rng, data.parameters
    style.sharing = max(0.0, between(rng, parameters.min_sharing, data.neighbourhood.max_sharing))
    style.shift_share = rng.random() if happens(rng, parameters.p_shift_discount) else 1.0
    style.vehicle_share = rng.random() if happens(rng, parameters.p_vehicle_discount) else 1.0
    style.cost_noise = between(rng, 0.0, parameters.max_cost_noise)
    style.blink, style.p_fills_running_trips = parameters.p_blink, parameters.p_fills_running_trips
    style.cover_days = between(rng, 0.0, 2 * parameters.cover_days)
    style.seeks_pairs = happens(rng, parameters.p_seeks_pairs)
    style.spreads_load = happens(rng, parameters.p_spreads_load)
    style.splits_orders, style.asks_few = is_short, not is_short
    style.offers_routes = is_short or happens(rng, parameters.p_offers_routes)
    style.compares_times = data.is_continuous and happens(rng, parameters.p_compares_times)
    style.underfills = data.has_metered_min_fill and happens(rng, parameters.p_underfills)
    style.delivers_least = data.has_negative_holding and happens(rng, parameters.p_least_first)
    if data.has_negative_holding and allows_overload(work):
        style.takes_surplus = happens(rng, parameters.p_takes_surplus)
    if len(data.planned_trips) and (is_short or not work.guide.firmness):
        style.changes_plan = happens(rng, parameters.p_changes_plan)
    if len(data.depots) > 1 and happens(rng, parameters.p_one_depot):
        style.only_depot = below(rng, len(data.depots))
    if happens(rng, parameters.p_allows_unloading):
        style.unloading_share = rng.random()
    # Random loads seldom pay, but they put every plan within reach, which small problems have
    # time for.
    small = 1 / (1 + len(data.stations) * data.days)
    if happens(
        rng, parameters.p_random_loads_if_short if is_short else parameters.p_random_loads + small
    ):
        _loosen(data, work)
    # Where roads are missing, a trip may be possible only with all of its stops.
    style.ignores_time = (data.lacks_roads or (is_short and data.has_timed_stock)) and happens(
        rng, parameters.p_ignores_time
    )
    style.covers_only_sales = is_short and happens(rng, parameters.p_sales_first)
    # Of rivals for an early stop, one must sometimes give way.
    style.heeds_deadlines = not data.has_timed_stock or happens(rng, parameters.p_heeds_deadlines)
    # Where trucks are scarce, a station must sometimes leave one to a station in greater need.
    if is_short and happens(rng, parameters.p_cheap_shortfall):
        style.shortfall_price = 10 ** between(rng, -1.5, 1.0) * data.trip_cost / data.drop_size
        style.unmet_price = style.shortfall_price * 10 ** between(rng, 0.0, 3.0)


@inlined
def _loosen(data: ProblemData, work: Workspace) -> None:
    style, rng = work.style, work.rng
    style.priority_noise, style.blink = rng.random(), between(rng, 0.0, data.parameters.max_blink)
    style.max_drops = min(style.max_drops, 1 + below(rng, 2 * style.max_drops))
    style.patience = max(0.0, min(1.0, between(rng, -1.0, 1.5)))
    style.splits_orders, style.keeps_break = True, happens(rng, 0.5)
    style.rests_early = data.vehicles[
        below(rng, len(data.vehicles))
    ].break_minutes < math.inf and happens(rng, 0.5)

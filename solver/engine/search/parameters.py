"""The search's tuning constants, as one record. A `p_` is the probability of what it names."""

import math
from typing import NamedTuple


class Neighbourhood(NamedTuple):
    """How much an iteration changes, and how hot the annealing is. It depends on the fleet."""

    p_one_more_station: float = 0.5
    p_string: float = 0.2  # of taking a run of consecutive stops, and not single stations
    p_one_more_string: float = 0.5
    max_string: int = 48
    p_whole_route: float = 0.005
    min_density: float = 0.08  # the least share of neighbours that is not skipped
    p_short_window: float = 0.93
    p_largest_first: float = 0.6
    p_farthest_first: float = 0.6
    max_sharing: float = 0.8
    p_trip_move: float = 0.2
    p_segment_move: float = 0.0
    # In the cost of a typical move.
    first_temperature: float = 0.22
    last_temperature: float = 0.014
    # A cycle has at most so many iterations for each pair of stations.
    cycle_iterations: float = math.inf


class Parameters(NamedTuple):
    # Uneven compartments seldom fit together again, so two or three stations gain the most for
    # their time. Equal ones always fit, and what is left to gain is in the routing of whole trips.
    uneven: Neighbourhood = Neighbourhood(p_whole_route=0.02)
    uniform: Neighbourhood = Neighbourhood(
        p_one_more_station=0.75,
        p_string=0.5,
        p_one_more_string=0.85,
        min_density=0.3,
        first_temperature=0.17,
    )
    # Long trips settle early on their days and districts, so several short cycles beat a long one.
    metered: Neighbourhood = Neighbourhood(
        p_one_more_station=0.83,
        p_string=0.55,
        p_one_more_string=0.95,
        max_string=10,
        p_whole_route=0.015,
        min_density=0.25,
        p_short_window=0.5,
        p_largest_first=0.15,
        p_farthest_first=0.4,
        max_sharing=1.0,
        p_trip_move=0.1,
        p_segment_move=0.7,
        first_temperature=0.25,
        last_temperature=0.015,
        cycle_iterations=180.0,
    )

    # Ruin.
    neighbours: int = 40
    short_window_days: int = 4
    long_window_days: int = 8
    p_one_station: float = 0.1
    p_short_seed: float = 0.3  # of starting from a station that is short or late
    short_seed_tries: int = 8
    p_distant_neighbours: float = 0.03  # trucks may be wanted from anywhere

    # Offers. Of more routes with room than `all_routes`, only the likely ones are asked, so that
    # an iteration's work does not grow with the network.
    all_routes: int = 24
    route_neighbours: int = 12
    random_routes: int = 3
    routes_for_trips: int = 6  # of these, the first that are asked for a new trip as well
    vehicles_for_routes: int = 8  # the nearest that are asked for a new route
    all_vehicles: int = 64  # up to so many types and shifts are all asked for the first plan
    max_offers: int = 6
    same_time_minutes: float = 60.0  # offers this close together count as equally timed

    # Schedule.
    beam_width: int = 12
    # In the dearest trips for a compartment's worth: so much that no saving outweighs a shortfall.
    shortfall_price: float = 1e4
    unmet_factor: float = 1e3
    min_shortfall: float = 1e-3  # in compartments, added so that a tiny one is worth a trip
    closing_weight: float = 0.05  # of what a closing stock lacks, beside a shortfall
    late_minutes_per_trip: float = 30.0
    cover_days: float = 14.0
    plain_sharing: float = 0.95  # a station that pays only for its own room is served just in time

    # Styles.
    min_sharing: float = -0.15  # a draw below 0 counts as 0
    p_shift_discount: float = 0.05
    p_vehicle_discount: float = 0.3
    max_cost_noise: float = 0.15
    p_blink: float = 0.02
    max_blink: float = 0.4
    p_fills_running_trips: float = 0.5
    p_seeks_pairs: float = 0.7
    p_spreads_load: float = 0.3
    p_random_loads: float = 0.02
    p_random_loads_if_short: float = 0.3
    p_ignores_time: float = 0.05
    p_heeds_deadlines: float = 0.8
    p_cheap_shortfall: float = 0.3
    p_sales_first: float = 0.2
    p_offers_routes: float = 0.15
    p_one_depot: float = 0.2
    p_compares_times: float = 0.3
    p_allows_unloading: float = 0.3
    p_underfills: float = 0.5
    p_least_first: float = 0.4
    p_takes_surplus: float = 0.5

    # Overload. Its price adapts, so that a share of the plans on the way keep the rules.
    share_not_overloaded: float = 0.15
    overload_price_step: float = 0.002
    overload_drops: int = 3  # the larger and larger quantities that are tried at a stop
    relief_tries: int = 4  # stations that are asked, at random, to take less from a trip

    # Segment moves.
    segment_neighbours: int = 12
    segment_allowance: float = 2.0  # in temperatures: a move that adds more is not tried

    # Trip moves.
    p_other_day: float = 0.5
    p_exchange: float = 0.3
    p_new_route: float = 0.1
    p_other_depot: float = 0.25
    route_tries: int = 4

    # The plan in force. A first cycle changes it only to serve tanks and orders better, and a
    # second wherever that gains more than its price.
    firm_share: float = 0.35  # of the time or the iterations, for the first cycle
    firmness: float = 1000.0  # see `Guide`
    p_changes_plan: float = 0.5
    p_spares_planned_stop: float = 0.25
    p_changes_only_quantities: float = 0.25

    # How often the stations whose stops have moved in time are worked out again.
    retiming_rounds: int = 6

    # Cooling. With fewer iterations for each station than `ample_iterations`, a cycle starts
    # cooler: it could not repair what a higher temperature breaks.
    ample_iterations: int = 3000
    quench_from: float = 0.9  # or a large plan would keep many small flaws at once
    chains_apart_until: float = 0.7  # given ample time, chains find routes of their own first
    warm_start_from: float = 0.4  # an earlier plan is refined: its first cycle begins this late
    # A shift's fixed cost is first charged in proportion to its use, then concavely, so that
    # nearly empty shifts are dropped. The true costs decide at the end.
    guide_stages: tuple[float, ...] = (0.0, 0.25, 0.55, 0.75, 1.0)
    guide_weights: tuple[float, ...] = (2.5, 2.5, 3.5, 3.0, 0.0)
    guide_concavities: tuple[float, ...] = (0.0, 0.4, 1.3, 1.4, 1.4)
    idle_share: float = 0.4  # of a shift's cost, for `idle_price`
    trip_concavity: float = 0.45
    max_daily_vehicle_share: float = 0.6
    # If shortfall outlasts the first part of a cycle, it gets a price for a while, so that the
    # search can pass through plans with more of it. In trips for a compartment's worth.
    priced_shortfall_from: float = 0.15
    priced_shortfall_until: float = 0.6
    first_shortfall_price: float = 1.0
    last_shortfall_price: float = 1e3
    priced_unmet_factor: float = 100.0

    # Cycles and their steps. Between steps the whole plan is copied and scored, which must stay
    # a small part of the work.
    max_steps: int = 200
    min_step_seconds: float = 0.03
    step_seconds_per_tank_day: float = 2e-6
    min_step_iterations: int = 250
    iterations_per_second: float = 10_000.0  # of one core, until it has been measured
    min_cycle_iterations: int = 2500
    fruitless_cycles: int = 8

    # Cores. A truck that reloads crosses the borders between parts, which holds a part back, so
    # dividing then pays only on a larger network.
    stations_per_part: int = 60
    stations_per_part_with_reloads: int = 125
    routes_per_part: int = 4
    steps_per_comparison: int = 4


PARAMETERS = Parameters()

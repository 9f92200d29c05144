"""Which transfers are worth trying: the three criteria of §3.2.1, and Table 1."""

from collections.abc import Mapping

import numpy as np

from solver.engine.thesis.routes import Router


def rank_transfers(
    router: Router, loads: Mapping[int, int], earlier_loads: Mapping[int, int], earlier_day: int
) -> list[int]:
    """The stations that can have a compartment moved to the earlier day, most eligible first.

    `loads` and `earlier_loads` hold K_it and K_i,t-delta for the stations served on each day.
    """
    with_room = [q for q, load in earlier_loads.items() if load < router.compartments]
    criteria = {
        i: (
            _stops_saved(load, earlier_loads.get(i, 0)),
            _isolation(router, i, list(loads), with_room),
        )
        for i, load in sorted(loads.items())
        if earlier_loads.get(i, 0) < router.most_compartments[i][earlier_day]  # V1
    }
    return sorted(criteria, key=criteria.__getitem__, reverse=True)


def _stops_saved(load: int, earlier_load: int) -> int:
    """V2: 2 if the transfer saves a stop, 1 if it leaves as many, 0 if it adds one."""
    return (load == 1) + (earlier_load > 0)


def _isolation(router: Router, station: int, same_day: list[int], earlier: list[int]) -> float:
    """V3: how much further the station is from its own day's stations than from the earlier's."""

    def km_to(others: list[int]) -> list[float]:
        row = router.problem.km[station]
        km = row[[other for other in others if other != station]]
        # With no station to drive on to, the truck would go back to the depot.
        return km[np.isfinite(km)].tolist() or [row[router.depot]]

    return max(km_to(same_day)) - min(km_to(earlier))

"""What the compiled pricing reads."""

from typing import NamedTuple

import numpy as np

from solver.engine.arrays import Floats, Ints
from solver.engine.bounds.sparse import Table
from solver.engine.jit import inlined

NO_VISIT = -1


class Network(NamedTuple):
    """What one rig meets on one day. The depot is the last row and column of each matrix."""

    km: Floats
    minutes: Floats
    opens: Floats
    closes: Floats
    service: Floats
    stations: Ints  # those that it can serve
    visit_starts: Ints  # by station
    visit_station: Ints
    visit_load: Ints
    capacity: int
    most_stops: int
    cost_per_km: float
    minutes_factor: float
    departure: float
    return_by: float


class Rows(NamedTuple):
    """In each row, a trip counts (offset + the weights of its visits) // divisor."""

    weights: Table  # by visit
    divisor: Ints
    offset: Ints


class Prices(NamedTuple):
    """What a trip pays: once, for each visit, and for each count in a charged row."""

    trip: float
    visit: Floats
    charged: Rows
    penalty: Floats


@inlined
def driving_cost(network: Network, origin: int, destination: int) -> float:
    km: float = network.km[origin, destination]
    return km if km == np.inf else km * network.cost_per_km

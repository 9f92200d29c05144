"""The price of changing the plan in force, and its defaults."""

from typing import NamedTuple

CHANGE_PERCENT = 20
FIRM_HOURS = 36


class Steadiness(NamedTuple):
    """The price of changing a trip, and for how many hours ahead it is charged in full."""

    change_price: float
    firm_hours: float = FIRM_HOURS


def change_price(percent: float, transport_cost: float, trips: int) -> float:
    """A percentage of the mean trip's cost, in a plan with this routing and fleet cost."""
    return round(percent / 100 * transport_cost / max(1, trips), 2)

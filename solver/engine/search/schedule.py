"""A station's cheapest schedule, by a beam search over the days.

A label is one way to supply the station up to a day. Each is extended by no stop, and by every
offer with one, two or more drops. Labels that still owe about the same compete for one bucket,
so the beam always spans the range from just in time to filled up.
"""

import math

from solver.engine.jit import compiled, inlined
from solver.engine.problem import TOLERANCE
from solver.engine.search.facts import Facts, Site
from solver.engine.search.loading import NO_TANK, next_drop, take, wake
from solver.engine.search.stock import safe_low
from solver.engine.search.workspace import BEAM_WIDTH, NO_OFFER, Workspace

# Any shortfall counts as this many compartments more, or a tiny one would not be worth a trip.
_LEAST_SHORTFALL = 1e-3
# What a closing stock lacks, beside a shortfall.
_CLOSING_WEIGHT = 0.05


@compiled
def find_schedule(facts: Facts, work: Workspace, station: int) -> None:
    """Fill in the labels. Nothing is owed after the last day, so its best is in bucket 0."""
    site = facts.sites[station]
    _begin(facts, work, site)
    for day in range(facts.days):
        floor, width = _prepare_buckets(facts, work, site, day)
        days_held = facts.holding_cost * (facts.days - day)
        for parent in range(BEAM_WIDTH):
            cost_so_far = work.labels[day, parent].cost
            if cost_so_far == math.inf:
                continue
            wake(work, site, day, parent)
            _compete(facts, work, site, day, parent, NO_OFFER, 0, cost_so_far, floor, width)
            for offer in range(work.offer_counts[day]):
                wake(work, site, day, parent)
                take(work, work.offers[day, offer])
                cost, drops = cost_so_far + work.hold.cost, 0
                price = work.offers[day, offer].unit_cost
                while drops < work.style.most_drops:
                    tank, compartment, least, _ = next_drop(facts, work, site, day)
                    if tank == NO_TANK:
                        break
                    drops += 1
                    cost += least * days_held + facts.sizes[work.hold.kind, compartment] * price
                    _compete(facts, work, site, day, parent, offer, drops, cost, floor, width)
        _drop_beaten_labels(work, day + 1)


@inlined
def _begin(facts: Facts, work: Workspace, site: Site) -> None:
    for bucket in range(BEAM_WIDTH):
        work.labels[0, bucket].cost = math.inf
    label = work.labels[0, 0]
    label.cost, label.owed, label.last_visit = 0.0, 0.0, 0
    for tank in range(site.tanks):
        level, outlook = work.levels[0, 0, tank], work.outlook[0, tank]
        level.low = level.high = facts.tanks[site.first_tank + tank].stock
        label.owed += _owed(facts, outlook.enough - outlook.most - level.high)


@inlined
def _prepare_buckets(facts: Facts, work: Workspace, site: Site, day: int) -> tuple[float, float]:
    """The least that a label can owe after this day, and the span of one bucket."""
    floor = top = 0.0
    for tank in range(site.tanks):
        outlook = work.outlook[day, tank]
        fullest = outlook.ceiling - facts.tank_days[site.first_tank + tank, day].demand
        floor += _owed(facts, outlook.enough_at_night - max(0.0, fullest))
    for bucket in range(BEAM_WIDTH):
        work.labels[day + 1, bucket].cost = math.inf
        if work.labels[day, bucket].cost < math.inf:
            top = max(top, work.labels[day, bucket].owed)
    return floor, max(top - floor, facts.drop_size) / (BEAM_WIDTH - 1)


@inlined
def _compete(
    facts: Facts,
    work: Workspace,
    site: Site,
    day: int,
    parent: int,
    offer: int,
    drops: int,
    cost: float,
    floor: float,
    width: float,
) -> None:
    """End the day that `work.morning` begins, and keep its label if it is its bucket's best."""
    style = work.style
    last_visit = day if drops else work.labels[day, parent].last_visit
    owed = 0.0
    for tank in range(site.tanks):
        today, level = facts.tank_days[site.first_tank + tank, day], work.morning[tank]
        night = level.high - today.demand
        # Fuel is held from its delivery to the end, less what is sold, which no plan changes.
        topped_up = safe_low(level, today) - level.low
        cost += topped_up * facts.holding_cost * (facts.days - last_visit)
        if night < today.target - TOLERANCE:
            extra = _LEAST_SHORTFALL * facts.drop_size
            closing = today.target - max(night, today.safety_stock)
            missing = max(0.0, today.safety_stock - night) + _CLOSING_WEIGHT * closing
            cost += (missing + extra) * style.shortfall_price
            cost += (extra - night) * style.unmet_price if night < -TOLERANCE else 0.0
        owed += _owed(facts, work.outlook[day, tank].enough_at_night - max(0.0, night))
    bucket = min(max(0, math.ceil((owed - floor) / width - TOLERANCE)), BEAM_WIDTH - 1)
    label = work.labels[day + 1, bucket]
    price = site.cost_per_unit + facts.holding_cost * (facts.days - day) / 2
    if cost + price * owed >= label.cost + price * label.owed:
        return
    label.cost, label.owed, label.last_visit = cost, owed, last_visit
    label.parent, label.offer, label.drops = parent, offer, drops
    for tank in range(site.tanks):
        today, level = facts.tank_days[site.first_tank + tank, day], work.morning[tank]
        work.levels[day + 1, bucket, tank].low = max(0.0, safe_low(level, today) - today.demand)
        work.levels[day + 1, bucket, tank].high = max(0.0, level.high - today.demand)


@inlined
def _owed(facts: Facts, missing: float) -> float:
    """A tank that misses anything needs a compartment, however little it is."""
    return missing + facts.drop_size / 2 if missing > TOLERANCE else 0.0


@inlined
def _drop_beaten_labels(work: Workspace, days_gone: int) -> None:
    cheapest = math.inf
    for bucket in range(BEAM_WIDTH):
        label = work.labels[days_gone, bucket]
        if label.cost >= cheapest and work.style.whim == 0:
            label.cost = math.inf
        cheapest = min(cheapest, label.cost)

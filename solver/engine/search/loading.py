"""Put a stop's load together, a compartment at a time, for the most urgent tank first."""

import math

from solver.engine.jit import inlined
from solver.engine.search import masks
from solver.engine.search.chance import between, happens
from solver.engine.search.facts import Facts, Site
from solver.engine.search.records import SLACK
from solver.engine.search.stock import receive
from solver.engine.search.workspace import Offer, Workspace

NO_TANK = -1


@inlined
def draw_preferences(facts: Facts, work: Workspace, site: Site) -> None:
    """Settle all chance beforehand, so that a chosen load can be put together again."""
    style = work.style
    for day in range(style.first_day, style.last_day + 1):
        for tank in range(site.tanks):
            outlook = work.outlook[day, tank]
            outlook.delay, outlook.appetite = 0.0, 1.0
            if style.whim and happens(work.dice, style.whim):
                outlook.delay = 10 ** between(work.dice, -1.0, 3.0)
                outlook.appetite = between(work.dice, 0.0, 2.0)
            outlook.horizon = between(work.dice, 0.0, 2 * style.foresight)


@inlined
def wake(work: Workspace, site: Site, day: int, bucket: int) -> None:
    """Begin a label's day: its stocks, with the drops that are already planned."""
    for tank in range(site.tanks):
        outlook = work.outlook[day, tank]
        work.morning[tank] = work.levels[day, bucket, tank]
        receive(work.morning[tank], outlook.least, outlook.most, outlook)


@inlined
def take(work: Workspace, offer: Offer) -> None:
    hold = work.hold
    hold.kind, hold.free, hold.spare_kg = offer.kind, offer.free, offer.spare_kg
    hold.volume, hold.cost = offer.volume, offer.cost


@inlined
def next_drop(facts: Facts, work: Workspace, site: Site, day: int) -> tuple[int, int, float, float]:
    """Add a drop to the load: its tank or NO_TANK, its compartment, and its least and most."""
    hold = work.hold
    tank = _most_urgent_tank(facts, work, site, day) if hold.free else NO_TANK
    if tank == NO_TANK:
        return NO_TANK, 0, 0.0, 0.0
    level, outlook = work.morning[tank], work.outlook[day, tank]
    kg_per_unit = facts.tanks[site.first_tank + tank].kg_per_unit
    liftable = (hold.spare_kg + SLACK / 1000) / kg_per_unit if kg_per_unit > 0 else math.inf
    compartment = _best_compartment(facts, work, site, day, tank, liftable)
    size = facts.sizes[hold.kind, compartment]
    least = size * facts.kinds[hold.kind].min_fill
    if work.style.spreads_payload:  # leave the other compartments their share of it
        liftable *= size / hold.volume
    most = max(least, min(size, liftable, min(outlook.enough, outlook.ceiling) - level.low))
    receive(level, least, most, outlook)
    hold.free &= ~(1 << compartment)
    hold.volume -= size
    hold.spare_kg -= most * kg_per_unit
    hold.cost = 0.0
    return tank, compartment, least, most


@inlined
def _most_urgent_tank(facts: Facts, work: Workspace, site: Site, day: int) -> int:
    hold = work.hold
    least = facts.sizes[hold.kind, masks.smallest(hold.free)] * facts.kinds[hold.kind].min_fill
    chosen, fewest_days = NO_TANK, math.inf
    for tank in range(site.tanks):
        index, level, outlook = site.first_tank + tank, work.morning[tank], work.outlook[day, tank]
        # A stop that shortens its trip is worth a drop that is not needed.
        is_wanted = level.high < min(outlook.enough, outlook.ceiling) - SLACK or hold.cost < 0
        if (
            is_wanted
            and level.low + least <= outlook.ceiling + SLACK
            and least * facts.tanks[index].kg_per_unit <= hold.spare_kg + SLACK
            and facts.loads_for[hold.kind, index]
        ):
            today = facts.tank_days[index, day]
            spare = level.high - today.demand - today.target
            days = spare / facts.tanks[index].mean_demand + outlook.delay
            if days < fewest_days:
                chosen, fewest_days = tank, days
    return chosen


@inlined
def _best_compartment(
    facts: Facts, work: Workspace, site: Site, day: int, tank: int, liftable: float
) -> int:
    """The smallest that lasts the tank to its horizon, or else the largest that fits."""
    hold, level, outlook = work.hold, work.morning[tank], work.outlook[day, tank]
    index, min_fill = site.first_tank + tank, facts.kinds[hold.kind].min_fill
    today = facts.tank_days[index, day]
    lasting = today.demand + today.target + outlook.horizon * facts.tanks[index].mean_demand
    wanted = (min(lasting, outlook.enough, outlook.ceiling) - level.high) * outlook.appetite
    room = min(outlook.ceiling - level.low + SLACK, liftable)
    chosen = masks.smallest(hold.free)
    left = masks.but_smallest(hold.free)
    while left and facts.sizes[hold.kind, chosen] < wanted:
        size = facts.sizes[hold.kind, masks.smallest(left)]
        if size * min_fill > room:
            break
        if size > facts.sizes[hold.kind, chosen]:
            chosen = masks.smallest(left)
        left = masks.but_smallest(left)
    if work.style.seeks_pairs and facts.sizes[hold.kind, chosen] < wanted:
        return _larger_of_best_pair(facts, hold, chosen, wanted)
    return chosen


@inlined
def _larger_of_best_pair(facts: Facts, hold: Offer, largest: int, wanted: float) -> int:
    """Of the two compartments that hold what is wanted with the least to spare, if two do."""
    chosen, least_total = largest, math.inf
    firsts = hold.free & ((2 << largest) - 1)
    while firsts:
        size = facts.sizes[hold.kind, masks.smallest(firsts)]
        seconds = firsts = masks.but_smallest(firsts)
        while seconds:
            total = size + facts.sizes[hold.kind, masks.smallest(seconds)]
            if total >= wanted:
                if total < least_total:
                    chosen, least_total = masks.smallest(seconds), total
                break
            seconds = masks.but_smallest(seconds)
    return chosen

"""Choose how much each of a surveyed station's drops holds: what is needed, at least cost."""

import math

from solver.engine.jit import compiled, inlined
from solver.engine.search.edits import set_quantity, set_surplus
from solver.engine.search.problem_data import ProblemData, Station, round_down, round_up
from solver.engine.search.records import NONE, SLACK
from solver.engine.search.routes import Driver, spare_minutes, travel
from solver.engine.search.solution import Drop, Solution, Stop, is_locked
from solver.engine.search.survey import (
    least_quantity,
    most_quantity,
    step_of,
    stocked_tank,
    unit_price,
)
from solver.engine.search.workspace import FlexibleDrop, Workspace, allows_overload, may_overload


@compiled
def choose_quantities(data: ProblemData, solution: Solution, work: Workspace, station: int) -> bool:
    """Change the drops and the survey's planned quantities, and return whether any has changed.

    Each tank's drops are cut to their minimum. Then, period by period, what the tank lacks is added
    to the cheapest drop that can bring it.
    """
    site, has_changed = data.stations[station], False
    for _ in range(2):  # a tank may need the payload that a later one gives up
        is_any_short = is_worth_repeating = False
        for tank in range(site.tanks):
            count = _list_flexible_drops(data, solution, work, site, tank)
            if count:
                is_short = _cover_needs(data, work, site, tank, count)
                is_changed = _apply(data, solution, work, site, tank, count)
                if data.has_negative_holding:
                    _note_surplus(data, solution, work, tank, count)
                is_worth_repeating |= is_changed and is_any_short
                is_any_short, has_changed = is_any_short or is_short, has_changed or is_changed
        if not is_worth_repeating:
            break
    return has_changed


@inlined
def _list_flexible_drops(
    data: ProblemData, solution: Solution, work: Workspace, site: Station, tank: int
) -> int:
    """List the tank's drops at their minimum, and return their number; or 0 if none can change."""
    plan, count, can_change = solution.plan, 0, False
    for visit in range(work.survey.visits):
        index = work.visits[visit].stop
        stop, claimed_kg = plan.stops[index], 0.0
        route = plan.routes[stop.route]
        for number in range(0 if is_locked(solution, stop) else stop.drops):
            drop, entry = plan.drops[index, number], work.flexible_drops[count]
            if stocked_tank(data, site, drop) != tank:
                continue
            entry.stop, entry.number, entry.period = index, number, work.visits[visit].period
            entry.quantity = least_quantity(data, solution, stop, drop)
            entry.size = data.sizes[route.vehicle, drop.compartment]
            entry.step = step_of(data, drop.tank)
            entry.most = _most(data, solution, work, site, stop, drop, claimed_kg, False)
            entry.most_overloaded = entry.most
            if may_overload(work, data.vehicles[route.vehicle]):
                entry.most_overloaded = _most(
                    data, solution, work, site, stop, drop, claimed_kg, True
                )
                over = plan.compartments[stop.trip, drop.compartment].quantity - entry.size
                if over > SLACK:
                    fits = round_down(drop.quantity - over, entry.size, entry.step)
                    entry.most = max(entry.quantity, fits)
            entry.price = unit_price(
                data, work, site.first_tank + tank, plan.trips[stop.trip].depot, route.day
            )
            claimed_kg += max(0.0, entry.most - drop.quantity) * data.tanks[drop.tank].kg_per_unit
            can_change |= entry.most_overloaded > entry.quantity
            count += 1
    return count if can_change else 0


@inlined
def _most(
    data: ProblemData,
    solution: Solution,
    work: Workspace,
    site: Station,
    stop: Stop,
    drop: Drop,
    claimed_kg: float,
    overloads: bool,
) -> float:
    most = most_quantity(data, solution, stop, drop, claimed_kg, overloads)
    if data.tanks[drop.tank].fills == NONE:
        return most
    ordered = (
        data.tanks[drop.tank].capacity - work.tank_totals[drop.tank - site.first_tank].delivered
    )
    return min(most, drop.quantity + max(0.0, ordered))


@inlined
def _cover_needs(data: ProblemData, work: Workspace, site: Station, tank: int, count: int) -> bool:
    """Raise the listed drops as far as the tank needs, and return whether it is still short."""
    level, listed, is_short = data.tanks[site.first_tank + tank].stock, 0, False
    for period in range(work.survey.periods):
        now = work.tank_periods[period, tank]
        now.level, first = level + now.least, listed
        while listed < count and work.flexible_drops[listed].period == period:
            listed += 1
        for entry in range(first, listed):
            if work.flexible_drops[entry].price < 0:
                _raise(work, tank, entry, period, math.inf, now.ceiling - now.level, False)
        while now.demand + now.target - now.level > SLACK:
            entry, headroom = _cheapest_with_room(data, work, tank, period, listed, False)
            overloads = entry == NONE and allows_overload(work)
            if overloads:
                entry, headroom = _cheapest_with_room(data, work, tank, period, listed, True)
            if entry == NONE:
                is_short = True
                break
            need = now.demand + now.target - now.level
            _raise(work, tank, entry, period, need, headroom, overloads)
        level = max(0.0, now.level - now.demand)
    return is_short


@inlined
def _cheapest_with_room(
    data: ProblemData, work: Workspace, tank: int, period: int, listed: int, overloads: bool
) -> tuple[int, float]:
    """The drop that can best bring more by this period, and how much more the tank can hold."""
    chosen, chosen_headroom, headroom, checked = NONE, 0.0, math.inf, period + 1
    for index in range(listed - 1, -1, -1):
        entry = work.flexible_drops[index]
        while checked > entry.period:
            checked -= 1
            earlier = work.tank_periods[checked, tank]
            headroom = min(headroom, earlier.ceiling - earlier.level)
        if headroom <= SLACK:
            break
        most = _most_within(entry, headroom, overloads)
        is_cheaper = chosen == NONE or entry.price < work.flexible_drops[chosen].price
        if most > entry.quantity + SLACK and is_cheaper:
            chosen, chosen_headroom = index, headroom
            if not (data.has_prices or data.has_negative_holding):  # the latest is the cheapest
                break
    return chosen, chosen_headroom


@inlined
def _raise(
    work: Workspace,
    tank: int,
    index: int,
    period: int,
    need: float,
    headroom: float,
    overloads: bool,
) -> None:
    entry = work.flexible_drops[index]
    quantity = most = _most_within(entry, headroom, overloads)
    if entry.quantity + need < most:
        # By at least a step, so that rounding cannot leave the drop as it was.
        quantity = round_up(entry.quantity + max(need, entry.step, 2 * SLACK), most, entry.step)
    more = max(0.0, quantity - entry.quantity)
    entry.quantity = max(entry.quantity, quantity)
    for later in range(entry.period, period + 1):
        work.tank_periods[later, tank].level += more


@inlined
def _most_within(entry: FlexibleDrop, headroom: float, overloads: bool) -> float:
    most = entry.most_overloaded if overloads else entry.most
    return min(most, round_down(entry.quantity + headroom, entry.size, entry.step))


@inlined
def _note_surplus(
    data: ProblemData, solution: Solution, work: Workspace, tank: int, count: int
) -> None:
    """Note what each drop could give up if the later ones grew, and whether it would take more."""
    needed, period = 0.0, work.survey.periods
    for i in range(count - 1, -1, -1):
        entry = work.flexible_drops[i]
        while period > entry.period:
            if period < work.survey.periods:
                needed -= work.tank_periods[period, tank].most
            period -= 1
            now = work.tank_periods[period, tank]
            needed = now.demand + max(now.target, needed)
        stop, drop = solution.plan.stops[entry.stop], solution.plan.drops[entry.stop, entry.number]
        now = work.tank_periods[period, tank]
        surplus = max(0.0, min(drop.quantity - drop.least, now.level - needed))
        is_limited = entry.price < 0 and now.level < now.ceiling - SLACK
        set_surplus(data, solution, stop, drop, surplus, is_limited)


@inlined
def _apply(
    data: ProblemData, solution: Solution, work: Workspace, site: Station, tank: int, count: int
) -> bool:
    """Write the quantities into the plan, and return whether any drop has changed.

    Drops share payload and supply, so those that shrink go first, and the rest take what is left.
    """
    has_changed = False
    for grows in (False, True):
        for i in range(count):
            entry = work.flexible_drops[i]
            stop, drop = (
                solution.plan.stops[entry.stop],
                solution.plan.drops[entry.stop, entry.number],
            )
            quantity = entry.quantity
            if abs(quantity - drop.quantity) <= SLACK / 10 or (quantity > drop.quantity) != grows:
                continue
            if grows:
                overloads = quantity > entry.most
                quantity = min(
                    quantity, _most(data, solution, work, site, stop, drop, 0.0, overloads)
                )
                quantity = min(
                    quantity, _most_beside_breaks(data, solution, work, stop, drop, entry)
                )
            has_changed = True
            _change_total(work, entry.period, tank, quantity - drop.quantity)
            order = drop.tank - site.first_tank
            if order != tank:
                _change_total(work, entry.period, order, quantity - drop.quantity)
            set_quantity(data, solution, stop, drop, quantity)
    return has_changed


@inlined
def _most_beside_breaks(
    data: ProblemData,
    solution: Solution,
    work: Workspace,
    stop: Stop,
    drop: Drop,
    entry: FlexibleDrop,
) -> float:
    """The most that there is time to unload if that makes the driver take another break."""
    route = solution.plan.routes[stop.route]
    vehicle = data.vehicles[route.vehicle]
    if vehicle.break_minutes == math.inf or vehicle.minutes_per_unit == 0:
        return math.inf
    longer = stop.begins + stop.minutes - stop.departure  # since the route was last driven
    driver = Driver(stop.departure + longer, stop.may_drive, stop.may_work - longer)
    arriving = travel(vehicle, driver, stop.driving_minutes)
    minutes = spare_minutes(data, solution.plan, route, arriving, stop.next)
    if work.style.keeps_break:
        minutes = min(minutes, driver.may_work)
    more = minutes / vehicle.minutes_per_unit
    return max(drop.quantity, round_down(drop.quantity + more, entry.size, entry.step))


@inlined
def _change_total(work: Workspace, period: int, tank: int, more: float) -> None:
    work.tank_periods[period, tank].planned += more
    work.tank_totals[tank].delivered += more

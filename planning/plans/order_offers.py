"""The cheapest ways to fit an order into the plan in force, and the edit that takes one.

The trips that pass nearest are tried first, each on its own route. The evaluator then checks and
costs the most promising with all that they affect in the plan.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime
from enum import IntEnum, auto
from typing import NamedTuple

from django.contrib.auth.models import User

from access.changelog import logging_changes
from core.formatting import format_day, format_quantity
from core.transactions import consistent_read
from network.models import Tank
from planning.clock import format_moment, to_datetime
from planning.datatypes.trips import RouteKey, route_key
from planning.exceptions import RefusedError
from planning.models import Order, Plan, PlanEdit, Trip
from planning.plans.compartments import Destination, load_of, without_drops
from planning.plans.draft import RULES_OF_FREE_TRIPS, PlanDraft
from planning.plans.edits import drafts_with_further, target_row
from planning.plans.effects import changes_between, setbacks
from planning.plans.optimistic import Pending, optimistic
from planning.plans.order_checks import is_late
from planning.plans.order_edits import with_present_terms
from planning.plans.order_targets import Targets
from planning.plans.placement import NewTrip, drafts_with_load, from_now
from planning.plans.present_network import PresentNetwork
from planning.plans.ullage import describe_cuts, make_room
from planning.plans.undo import allow_stops, pending_edit
from planning.plans.validators import require_in_service
from planning.replan.insertion import vehicle_type_of
from planning.replan.violations import describe_violation
from solver.engine import TOLERANCE, Rule, to_clock

_OFFERS = 4
# So many trips and shifts are tried if one of them takes the whole order in time, and so many if
# one takes it at all. Otherwise all are.
_TARGETS_IF_GOOD, _TARGETS_IF_ANY = 150, 600
# Of the options that look best, so many are costed in the plan, and so many tried at most.
_COSTED, _TRIED = 6, 24
_COSTED_FOR_ONE, _TRIED_FOR_ONE = 2, 8  # of one trip, or one shift


@dataclass(frozen=True)
class Offer:
    """A way to deliver an order. Its `edit` is not saved."""

    to: Trip | NewTrip
    vehicle_name: str
    unloads_at: datetime
    is_late: bool
    quantity: float
    remark: str  # what it changes in other trips
    setbacks: list[str]  # the other orders and the tanks for which it makes trucks too late
    edit: PlanEdit


class _Stage(IntEnum):
    """The checks that an option must pass, in their order."""

    COMPARTMENTS = auto()
    ADDED_LOAD = auto()
    LOAD = auto()  # of a new trip, which says more of what a truck can take
    HOURS = auto()
    NETWORK = auto()
    ROOM = auto()
    PLAN = auto()


class _Option(NamedTuple):
    """A draft in which the order's route keeps the rules."""

    estimate: tuple[float, float, float]  # minutes late, less than the whole quantity, cost
    to: Trip | NewTrip
    row: Trip
    draft: PlanDraft


@consistent_read()
def offers_for(order: Order) -> list[Offer]:
    """The best few ways, one for each trip or shift. Raises `RefusedError` if there is none."""
    return [offer for offer, _ in _Search(order).offers(None)]


@optimistic
def fit_order(
    order: Order,
    to: Trip | NewTrip | None = None,
    user: User | None = None,
    *,
    dry_run: bool = False,
) -> Pending[PlanEdit]:
    """Put what an order lacks on a trip of the plan in force, a new one, or else the best one.

    An order that is not saved yet is saved with the edit, or not at all.
    """
    search = _Search(order)
    _, option = search.offers(to)[0]
    row, draft, description = option.row, option.draft, search.describe(option)
    pending = pending_edit(search.original, draft, description, user, pin=[row], dry_run=dry_run)
    if not order.pk:
        pending = pending.after(lambda: _save_as(order, search.order.code))
    return pending.then(lambda edit: allow_stops(edit, row, [search.destination.station]))


@logging_changes()
def _save_as(order: Order, code: str) -> None:
    order.code = code
    order.save()


class _Search:
    def __init__(self, order: Order) -> None:
        if (plan := Plan.objects.select_related("run").in_force()) is None:
            raise RefusedError("No plan is in force.")
        order = (
            Order.objects.with_progress().get(pk=order.pk) if order.pk else order.with_no_progress()
        )
        self.order, self.original = order, PlanDraft.of(plan)
        self.destination = Destination(order.tank.station.code, order.tank.code, order.code)
        self._tank = self.destination._replace(order=None)
        self._require_known_tank()
        self.base, least, self.most = with_present_terms(self.original, self.order)
        self.least = max(least, 2 * TOLERANCE)
        self._refusals: dict[_Stage, list[RefusedError]] = defaultdict(list)
        self._network = PresentNetwork(self.original, whole_trips=True)
        self._route = self.base.empty
        self._visits = [
            (row, trip.day, stop)
            for row, trip in zip(self.base.rows, self.base.trips, strict=True)
            for stop in trip.stops
            if stop.station == self.destination.station
        ]
        self._route_costs: dict[RouteKey, float] = {}

    def _require_known_tank(self) -> None:
        tank, stations = self.order.tank, self.original.scenario.stations
        if not Tank.objects.in_use().filter(pk=tank.pk).exists():
            raise RefusedError(f"{tank} is out of use.")
        known = {(s.code, t.code, t.product) for s in stations for t in s.tanks}
        if (tank.station.code, tank.code, tank.product.code) not in known:
            raise RefusedError(f"The plan in force was made without {tank}. Plan again.")

    def offers(self, to: Trip | NewTrip | None) -> list[tuple[Offer, _Option]]:
        """The best way for each trip and shift, or for one alone. Raises `RefusedError` if none."""
        if to is not None:
            options = list(self._options(self.base, to, target_row(self.base, to)))
            if not (found := self._costed(options)):
                raise self._nearest_misses()[0]
            require_in_service(spec := found[0][1].draft.spec_of(found[0][1].row), spec.date)
            return found
        targets, reasons = Targets(self.base, self.order), list[str]()
        for days in targets.days():
            best = self._promising(targets, days)
            if found := self._costed([o for t in best for o in self._options(self.base, *t)]):
                return found[:_OFFERS]
            reasons = reasons or [each.reasons[0] for each in self._nearest_misses()]
        raise RefusedError("No truck of the plan in force can take it.", *reasons[:1])

    def _promising(self, targets: Targets, days: list[date]) -> list[tuple[Trip | NewTrip, Trip]]:
        """The targets with the best estimates. Each is tried on a small draft, which is quick."""
        found, good = [], 0
        for tried, (to, row) in enumerate(targets.nearest_first(days), 1):
            if estimates := [o.estimate for o in self._options(targets.routes_for(to), to, row)]:
                found.append((min(estimates), to, row))
                good += min(estimates)[:2] == (0, 0)
            if found and tried >= (_TARGETS_IF_GOOD if good else _TARGETS_IF_ANY):
                break
        found.sort(key=lambda each: each[0])
        return [(to, row) for _, to, row in found[:_TRIED]]

    def _options(self, base: PlanDraft, to: Trip | NewTrip, row: Trip) -> Iterator[_Option]:
        for draft in self._drafts(base, to, row):
            with self._noting_refusals(_Stage.ADDED_LOAD if row.pk else _Stage.LOAD):
                self._require_quantity(draft, row)
                with self._noting_refusals(_Stage.HOURS):
                    timed = from_now(draft, row)
                    route = self._route_of(timed, route_key(timed.trip_of(row)))
                    self._require_drivable(route, row)
                    with self._noting_refusals(_Stage.NETWORK):
                        self._network.require_open(route, row)
                        with self._noting_refusals(_Stage.ROOM):
                            yield _Option(self._estimate(route, row), to, row, timed)

    def _route_of(self, draft: PlanDraft, key: RouteKey) -> PlanDraft:
        return draft.only([key], [self.destination.station])

    def _drafts(self, base: PlanDraft, to: Trip | NewTrip, row: Trip) -> Iterator[PlanDraft]:
        """The order on top of the day's plan, and in the place of what its tank was to get."""
        order = {self.destination: self.most}
        day = base.plan.day_of(to.date) if isinstance(to, NewTrip) else row.route.day
        tank, visits = self._tank, [(other, stop) for other, on, stop in self._visits if on == day]
        with self._noting_refusals(_Stage.COMPARTMENTS):
            yield from drafts_with_further(base, row, to, order)
        for other, stop in visits:
            load, stops = load_of([stop]), base.trip_of(other).stops
            beside = {each: quantity for each, quantity in load.items() if each != tank}
            may_move = base.is_free(other) and not any(each.order for each in load)
            if self.destination in load or not (other == row or may_move):
                continue
            rest = round(load.get(tank, 0) - self.most, 6)
            for own in [order | {tank: rest}, order] if rest > TOLERANCE else [order]:
                with self._noting_refusals(_Stage.COMPARTMENTS):
                    if other != row:  # the whole stop comes along, so that it takes one visit
                        draft = base.with_stops(other, without_drops(stops, load))
                        yield from drafts_with_further(draft, row, to, own | beside)
                    elif tank in load:
                        yield from drafts_with_load(base, row, without_drops(stops, [tank]), own)

    @contextmanager
    def _noting_refusals(self, stage: _Stage) -> Iterator[None]:
        try:
            yield
        except RefusedError as refusal:
            self._refusals[stage].append(refusal)

    def _nearest_misses(self) -> list[RefusedError]:
        """Why the options that came furthest were refused."""
        return self._refusals[max(self._refusals)] if self._refusals else []

    def _require_quantity(self, draft: PlanDraft, row: Trip) -> None:
        if not self.least - TOLERANCE <= (q := self._quantity(draft, row)) <= self.most + TOLERANCE:
            raise RefusedError(
                f"The compartments of {draft.spec_of(row).vehicle} do not suit that quantity."
                f" The nearest is {format_quantity(q)} {draft.plan.unit}."
            )

    def _require_drivable(self, route: PlanDraft, row: Trip) -> None:
        """Check the trip as an addition to its route, which looks at no other tank."""
        trip, others = route.trip_of(row), route.without(row).trips
        if self._route.trips != others:  # as it is for a trip's next place, mostly
            self._route = route.empty.with_trips(others)
        builder = self._route
        for violation in builder.check_trip(trip, route.index_of(row)):
            if violation.rule not in RULES_OF_FREE_TRIPS:
                spec, clause = route.spec_of(row), describe_violation(builder, violation, trip)
                raise RefusedError(f"{spec.vehicle} on {format_day(spec.date)}: {clause}.")

    def _estimate(self, route: PlanDraft, row: Trip) -> tuple[float, float, float]:
        route = make_room(route, row, [self._tank], earlier_too=True)
        cost = self._cost(route) - self._cost_before(route_key(route.trip_of(row)))
        due, unloads_at = self.order.latest, self._unloads_at(route, row)
        late = (unloads_at - due).total_seconds() if due and is_late(self.order, unloads_at) else 0
        return late, round(self.most - self._quantity(route, row), 6), cost

    def _cost(self, route: PlanDraft) -> float:
        """A route's cost, without that of owning its truck, which other routes may share."""
        if route.builder.violations():
            raise route.refusal()
        types = {trip.vehicle_type for trip in route.trips}
        owning = sum(vehicle_type_of(route.scenario, code).fleet_cost_per_day for code in types)
        return route.builder.rank()[-1] - owning * route.scenario.days

    def _cost_before(self, key: RouteKey) -> float:
        if key not in self._route_costs:
            self._route_costs[key] = self._cost(self._route_of(self.base, key))
        return self._route_costs[key]

    def _quantity(self, draft: PlanDraft, row: Trip) -> float:
        before = load_of(self.base.trip_of(row).stops) if row.pk else {}
        now = load_of(draft.trip_of(row).stops)
        return round(now[self.destination] - before.get(self.destination, 0), 6)

    def _unloads_at(self, draft: PlanDraft, row: Trip) -> datetime:
        trip, times = draft.trip_of(row), draft.times_of(row)
        pairs = zip(trip.stops, times.stops, strict=True)
        minute = next(at.unloading for stop, at in pairs if self.destination in load_of([stop]))
        return to_datetime(draft.plan.date_of(trip.day), to_clock(minute))

    def _costed(self, options: list[_Option]) -> list[tuple[Offer, _Option]]:
        """The best offers first: on time, whole, without shortfall, and then cheap."""
        options.sort(key=lambda option: option.estimate)
        for _, _, row, draft in options[: _COSTED * _COSTED_FOR_ONE]:
            route = draft.only([route_key(draft.trip_of(row))])
            self._network.expect(stop.station for trip in route.trips for stop in trip.stops)
        found: dict[object, list[tuple[Offer, _Option]]] = {}
        tried: Counter[object] = Counter()
        for option in options:
            if len(found) >= _COSTED or tried.total() >= _TRIED:
                break
            if (
                tried[option.to] >= _TRIED_FOR_ONE
                or len(found.get(option.to, [])) >= _COSTED_FOR_ONE
            ):
                continue
            tried[option.to] += 1
            with self._noting_refusals(_Stage.PLAN):
                option = option._replace(draft=self._with_room(option).checked())
                self._network.require_allowed(option.draft, option.row)
                found.setdefault(option.to, []).append((self._offer(option), option))
        return sorted((min(each, key=_merit) for each in found.values()), key=_merit)

    def _with_room(self, option: _Option) -> PlanDraft:
        tank = self._tank
        draft = make_room(option.draft, option.row, [tank], earlier_too=True)
        part = draft.calling_at([tank.station])
        for violation in part.builder.violations():
            if violation.rule is Rule.MAX_VISITS and violation.station == tank.station:
                raise part.refusal()
        return draft

    def _offer(self, option: _Option) -> Offer:
        _, to, row, draft = option
        unloads_at = self._unloads_at(draft, row)
        before, after = (
            each.calling_at(draft.changed_stations).builder.to_plan("search").to_json_data()
            for each in (self.original, draft)
        )
        edit = PlanEdit(plan=draft.plan, **changes_between(before, after, self.describe(option)))
        # That the order itself is late is no setback for others.
        before["late_orders"] = [*before.get("late_orders", []), {"order": self.order.code}]
        return Offer(
            to=to,
            vehicle_name=draft.spec_of(row).vehicle,
            unloads_at=unloads_at,
            is_late=is_late(self.order, unloads_at),
            quantity=self._quantity(draft, row),
            remark=self._remark(draft, row).strip(),
            setbacks=setbacks(before, after),
            edit=edit,
        )

    def describe(self, option: _Option) -> str:
        _, _, row, draft = option
        return (
            f"Put {format_quantity(self._quantity(draft, row))} {draft.plan.unit} for order"
            f" {self.order} on the {'' if row.pk else 'new '}{draft.spec_of(row)}."
            f" It unloads at {format_moment(self._unloads_at(draft, row))}."
            f"{self._remark(draft, row)}"
        )

    def _remark(self, draft: PlanDraft, row: Trip) -> str:
        """Sentences on the planned fuel whose place the order takes, each after a space."""
        before = load_of(self.base.trip_of(row).stops).get(self._tank, 0) if row.pk else 0
        text = describe_cuts(self.original, draft, row, self.destination.station)
        if (less := before - load_of(draft.trip_of(row).stops).get(self._tank, 0)) > TOLERANCE:
            amount = f"{format_quantity(less)} {draft.plan.unit}"
            return f" It takes the place of {amount} that this trip was to bring anyway.{text}"
        return text


def _merit(found: tuple[Offer, _Option]) -> tuple[float, ...]:
    offer, _ = found
    lateness = offer.unloads_at.timestamp() if offer.is_late else 0
    harm = len(offer.setbacks), -offer.quantity, offer.edit.shortfall_change
    return lateness, *harm, offer.edit.cost_change

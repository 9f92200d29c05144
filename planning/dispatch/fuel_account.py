"""The account of one trip's fuel: what it loaded is what it delivered, returned and retained."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from functools import cached_property
from typing import Any

from planning.dispatch.deliveries import DeliveryKey, require_tank
from planning.dispatch.reported import (
    MAX_TIMES_PLANNED,
    Diversion,
    ReportedDrop,
    ReportedLoad,
    past_time,
    within,
)
from planning.exceptions import InputError
from planning.models import ActualDrop, ActualLoad, Drop, Plan, Trip
from planning.models.orders import METER_TOLERANCE
from solver.engine import TOLERANCE

_DROP_FIGURES = ("quantity", "delivered_at")
_LOAD_FIGURES = ("gross", "net", "carried_over", "returned", "retained")
_DIGITS = 6


class FuelAccount:
    """The actual drops and loads of a trip as it was driven. `save_accounts` stores them."""

    def __init__(self, trip: Trip) -> None:
        self._trip, consignment = trip, trip.consignment
        stored = list(consignment.actual_drops.all())
        self._stored_drops = {drop.pk for drop in stored}
        self.drops = [drop for drop in stored if not drop.is_diverted]
        self.diverted = [drop for drop in stored if drop.is_diverted]
        self.loads = {load.compartment: load for load in consignment.actual_loads.all()}
        self._unbalanced: set[int] = set()  # compartments
        self._stated: dict[int, tuple[str, ReportedLoad]] = {}  # with their places in the request

    def add_planned_drops(self, times: dict[str, datetime], *, are_made: bool = True) -> None:
        """Assume the drops at these stations that nobody has reported: as planned, or as 0."""
        known = {drop.key for drop in self.drops}
        self.drops += (
            ActualDrop(
                consignment_id=self._trip.consignment_id,
                compartment=compartment,
                number=number,
                station=drop.stop.station,
                tank=drop.tank,
                order=drop.order,
                planned=drop.quantity,
                quantity=drop.quantity if are_made else 0,
                is_assumed=are_made,
                delivered_at=times[drop.stop.station],
            )
            for (compartment, number), drop in self._planned.items()
            if drop.stop.station in times and (compartment, number) not in known
        )

    def add_planned_loads(self) -> None:
        for (compartment, _), drop in self._planned.items():
            empty = ActualLoad(
                consignment_id=self._trip.consignment_id,
                compartment=compartment,
                product=drop.product,
                planned=0,
                gross=0,
            )
            load = self.loads.setdefault(compartment, empty)
            load.gross = load.planned = load.planned + drop.quantity
            self._unbalanced.add(compartment)

    def report_drops(self, reports: Sequence[ReportedDrop]) -> None:
        seen = set()
        for i, report in enumerate(reports):
            row = self._drop_for(report, f"drops[{i}].compartment")
            if row.key in seen:
                raise InputError(f"drops[{i}].compartment", f"{row} is given twice.")
            seen.add(row.key)
            if report.quantity is not None:
                most = MAX_TIMES_PLANNED * row.planned
                if within(f"drops[{i}].quantity", report.quantity, most) != row.quantity:
                    self._unbalanced.add(row.compartment)
                row.quantity, row.is_assumed = report.quantity, False
            if report.delivered_at and report.delivered_at != row.delivered_at:
                row.delivered_at = past_time(f"drops[{i}].delivered_at", report.delivered_at)

    def report_diversions(self, diversions: Sequence[Diversion]) -> None:
        """Replace the diverted drops. One without a time keeps its own, or follows the others."""
        earlier = {(d.compartment, d.station, d.tank): d.delivered_at for d in self.diverted}
        last = max(drop.delivered_at for drop in self.drops)
        self._unbalanced |= {drop.compartment for drop in self.diverted}
        self.diverted = []
        for i, (compartment, station, tank, quantity, at, order) in enumerate(diversions):
            place, key = f"diversions[{i}].", (compartment, station, tank)
            load = self._load_of(compartment, f"{place}compartment")
            if key not in earlier or order:  # the tank may have been deleted since
                require_tank(place, station, tank, load.product, order)
            if not within(f"{place}quantity", quantity, MAX_TIMES_PLANNED * load.planned):
                raise InputError(f"{place}quantity", "Must be more than 0.")
            there = (drop.delivered_at for drop in self.drops if drop.station == station)
            at = past_time(f"{place}delivered_at", at or earlier.get(key) or next(there, last))
            self.diverted.append(
                ActualDrop(
                    consignment_id=self._trip.consignment_id,
                    compartment=compartment,
                    number=len(self._drops_of(compartment)) + 1,
                    station=station,
                    tank=tank,
                    order=order,
                    quantity=quantity,
                    is_diverted=True,
                    delivered_at=at,
                )
            )
            self._unbalanced.add(compartment)

    def report_loads(self, reports: Sequence[ReportedLoad]) -> None:
        for i, report in enumerate(reports):
            load = self._load_of(report.compartment, f"loads[{i}].compartment")
            if load.compartment in self._stated:
                raise InputError(f"loads[{i}].compartment", f"{load} is given twice.")
            self._stated[load.compartment] = f"loads[{i}]", report
            for name in _LOAD_FIGURES:
                if (figure := getattr(report, name)) is not None:
                    most = MAX_TIMES_PLANNED * load.planned
                    setattr(load, name, within(f"loads[{i}].{name}", figure, most))
                    self._unbalanced.add(load.compartment)
            load.is_assumed &= report.gross is None

    def balance(self) -> None:
        """Work out the figures that nobody reported. Raises `InputError` if the rest disagree."""
        for compartment in sorted(self._unbalanced & self.loads.keys()):
            self._balance(self.loads[compartment])

    def figures(self) -> dict[str, Any]:
        """Every figure, by its name in the change log."""
        return dict(self._figures())

    def delivery_keys(self) -> set[DeliveryKey]:
        return {(d.station, d.tank, d.delivered_at) for d in (*self.drops, *self.diverted)}

    def order_codes(self) -> set[str]:
        return {drop.order for drop in (*self.drops, *self.diverted)}

    def replaced_drops(self) -> set[int]:
        """The ids of the stored drops that it no longer has."""
        return self._stored_drops - {drop.pk for drop in (*self.drops, *self.diverted)}

    def _balance(self, load: ActualLoad) -> None:
        place, stated = self._stated.get(load.compartment, ("", ReportedLoad(load.compartment)))
        drops, retained = self._drops_of(load.compartment), stated.retained
        assumed = [drop for drop in drops if drop.is_assumed]
        if len(assumed) == 1:
            self._give_the_rest(assumed[0], load, retained or 0)
        delivered = sum(drop.quantity for drop in drops)
        gone = delivered + load.returned + (retained or 0)
        if load.is_assumed:
            is_short = retained is None and gone < load.planned * (1 - METER_TOLERANCE)
            # Fuel is diverted or returned because a drop took less, not because more was loaded.
            has_surplus = load.returned or any(drop.is_diverted for drop in drops)
            is_excess = has_surplus and gone > load.planned * (1 + METER_TOLERANCE)
            loaded = load.planned if is_short or is_excess else gone
            load.gross = max(0, loaded - load.carried_over)
            load.is_assumed = retained is None
        rest = load.loaded - gone
        if rest < -TOLERANCE or (retained is not None and rest > TOLERANCE):
            unit = self._trip.route.plan.unit
            parts = {"delivered": delivered, "returned": load.returned, "retained": retained}
            sums = " and ".join(f"{q:,.10g} {name}" for name, q in parts.items() if q)
            cause = f"{load} does not add up: {load.loaded:,.10g} {unit} loaded, but "
            raise InputError(
                f"{place}.gross" if place else "loads", f"{cause}{sums or 'none gone'}."
            )
        if retained is None:
            load.retained = round(rest, _DIGITS) if rest > TOLERANCE else 0

    def _give_the_rest(self, drop: ActualDrop, load: ActualLoad, retained: float) -> None:
        """An unreported drop empties its compartment. A meter stops at the planned quantity."""
        others = sum(each.quantity for each in self._drops_of(load.compartment) if each is not drop)
        gone = others + load.returned + retained
        if load.is_assumed and not (gone and self._is_only_drop(drop)):
            drop.quantity = drop.planned
            return
        rest = max(0, (load.planned if load.is_assumed else load.loaded) - gone)
        drop.quantity = min(rest, drop.planned) if self._is_metered else rest

    def _is_only_drop(self, drop: ActualDrop) -> bool:
        return sum(each.compartment == drop.compartment for each in self.drops) == 1

    def _drops_of(self, compartment: int) -> list[ActualDrop]:
        return [drop for drop in (*self.drops, *self.diverted) if drop.compartment == compartment]

    def _load_of(self, compartment: int, field: str) -> ActualLoad:
        if compartment not in self.loads:
            raise InputError(field, f"Compartment {compartment} is not used by this trip.")
        return self.loads[compartment]

    def _drop_for(self, report: ReportedDrop, field: str) -> ActualDrop:
        matching = list(filter(report.matches, self.drops))
        if len(matching) == 1:
            return matching[0]
        if matching:
            cause = (
                f"has {len(matching)} such drops. Say which, by its station and tank or its number"
            )
        elif any(compartment == report.compartment for compartment, _ in self._planned):
            cause = "has no such drop"
        else:
            cause = "is not used by this trip"
        raise InputError(field, f"Compartment {report.compartment} {cause}.")

    def _figures(self) -> Iterator[tuple[str, Any]]:
        for drop in (*self.drops, *self.diverted):
            name = str(drop).lower()
            if drop.is_diverted:
                name += f" diverted to {drop.station} {drop.tank}"
                yield f"{name} order", drop.order or None
            yield from ((f"{name} {field}", getattr(drop, field)) for field in _DROP_FIGURES)
        for load in self.loads.values():
            for field in _LOAD_FIGURES:
                yield f"{str(load).lower()} {field}", getattr(load, field)

    @cached_property
    def _planned(self) -> dict[tuple[int, int], Drop]:
        return self._trip.numbered_drops()

    @cached_property
    def _is_metered(self) -> bool:
        route = self._trip.route
        plans: Any = Plan.objects.values_list("run__scenario__vehicle_types", flat=True)
        types = {each["code"]: each for each in plans.get(pk=route.plan_id)}
        return bool(types[route.vehicle_type].get("metered"))


def save_accounts(accounts: Sequence[FuelAccount]) -> None:
    replaced = [pk for account in accounts for pk in account.replaced_drops()]
    ActualDrop.objects.filter(pk__in=replaced).delete()
    _save(
        ActualDrop, [d for each in accounts for d in (*each.drops, *each.diverted)], _DROP_FIGURES
    )
    _save(ActualLoad, [load for each in accounts for load in each.loads.values()], _LOAD_FIGURES)


def _save(model: Any, rows: Sequence[Any], figures: Iterable[str]) -> None:
    fields = [*figures, "is_assumed"]
    model.objects.bulk_create(
        rows, update_conflicts=True, unique_fields=["id"], update_fields=fields
    )

"""A plan's routes, trips, stops and drops. Times are HH:MM from the start of the route's date."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from contextlib import nullcontext
from datetime import date, datetime, timedelta
from itertools import groupby
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from django.db import models
from django.db.models import Exists, F, OuterRef, Q
from django.utils import timezone

from access.changelog import Action, log
from core.timestamps import Timestamped, TimestampedQuerySet
from core.transactions import consistent_read
from planning.choices import OPEN_STATES, TripState
from planning.clock import to_datetime
from planning.datatypes.horizon import moment_at
from planning.datatypes.trips import (
    CommitReason,
    CommittedTrip,
    OutagePeriod,
    RouteKey,
    TankKey,
    TripSheet,
    TripSpec,
    numbered_vehicle_name,
)
from planning.models.consignments import ActualDrop, Consignment
from planning.models.plans import Plan
from planning.models.replans import Replan
from solver import engine


class Route(models.Model):
    """One vehicle's trips of one shift."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="routes")
    day = models.PositiveSmallIntegerField()
    date = models.DateField()
    depot = models.CharField(max_length=64)
    vehicle_type = models.CharField(max_length=64)
    vehicle = models.PositiveIntegerField(help_text="Its number within its type, from 1.")
    vehicle_code = models.CharField(max_length=64, blank=True)
    shift = models.PositiveSmallIntegerField(
        default=1, db_default=1, help_text="Its number among its vehicle type's shifts, from 1."
    )

    class Meta:
        ordering = ["id"]
        default_permissions = ()  # it is a part of its plan, as are the models below
        constraints = [
            models.UniqueConstraint(
                fields=["plan", "day", "vehicle_type", "vehicle", "shift"], name="route_once"
            )
        ]

    def __str__(self) -> str:
        return f"{self.vehicle_name} on {self.date}"

    @property
    def key(self) -> RouteKey:
        """As `route_key` gives it for each of its trips."""
        return self.day, self.vehicle_type, self.vehicle, self.shift

    @property
    def vehicle_name(self) -> str:
        return self.vehicle_code or numbered_vehicle_name(self.vehicle_type, self.vehicle)


class SheetRow(NamedTuple):
    """A trip that was read without its stops, and what these say."""

    trip: "Trip"
    sheet: TripSheet
    products: dict[TankKey, str]

    def to_committed(
        self, reason: CommitReason, started: str | None = None, delay: timedelta = timedelta()
    ) -> CommittedTrip:
        """The trip as one that a replan must allow for. `delay` is how late it left."""
        trip, (spec, _, unloadings), products = self

        def expected(clock: str) -> datetime:
            return moment_at(spec.date, engine.to_minutes(clock)) + delay

        times = zip(spec.stops, unloadings, strict=True)
        return CommittedTrip(
            key=str(trip.consignment_id),
            reason=reason,
            spec=spec,
            products=products,
            started=started,
            unloads_at={stop.station: expected(unloading) for stop, unloading in times},
            returns_at=expected(trip.arrival),
        )


class TripQuerySet(TimestampedQuerySet["Trip"]):
    def _fetch_all(self: Any) -> None:
        """Prefetch from one state: an edit between two queries would leave stops without drops."""
        has_parts = self._result_cache is None and self._prefetch_related_lookups
        with consistent_read() if has_parts else nullcontext():
            super()._fetch_all()

    def with_stops(self) -> "TripQuerySet":
        """Fetch each trip's route, plan, consignment, stops and drops with it."""
        return self.select_related("route__plan", "consignment").prefetch_related("stops__drops")

    @consistent_read()
    def read_sheets(self) -> list["SheetRow"]:
        """Each trip with its sheet. For a whole plan, that is much quicker than `with_stops`."""
        trips = list(
            self.prefetch_related(None).select_related(None).select_related("route", "consignment")
        )
        drops = Drop.objects.filter(stop__trip__in=self.values("pk"))
        rows = drops.order_by("stop__trip_id", "stop__sequence", "compartment", "id").values_list(
            *(
                "stop__trip",
                "stop__sequence",
                "stop__station",
                "stop__not_before",
                "stop__unloading",
            ),
            *("tank", "compartment", "quantity", "order", "product"),
        )
        stops, unloadings = defaultdict(list), defaultdict(list)
        products: dict[int, dict[TankKey, str]] = defaultdict(dict)
        for (trip, _, station, not_before, unloading), own in groupby(rows, lambda row: row[:5]):
            documents = []
            for *_, tank, number, quantity, order, product in own:
                fields = {"compartment": number, "quantity": quantity, "order": order or None}
                documents.append(engine.Drop(tank=tank, **fields))
                products[trip][station, tank] = product
            stops[trip].append(
                engine.Stop(station=station, drops=documents, not_before=not_before or None)
            )
            unloadings[trip].append(unloading)
        return [
            SheetRow(
                trip,
                TripSheet(trip.spec_with(stops[trip.pk]), trip.loading, tuple(unloadings[trip.pk])),
                products[trip.pk],
            )
            for trip in trips
        ]

    def planned(self) -> "TripQuerySet":
        """Those that are not dispatched, completed or cancelled."""
        return self.filter(consignment__state=TripState.PLANNED)

    def listed_in(self, plan: Plan) -> "TripQuerySet":
        """The trips of a plan's document: all but those cancelled while it was in force."""
        return self.with_stops().filter(route__plan=plan, sequence__isnull=False)

    def counted_by(self, plan: Plan) -> "TripQuerySet":
        """Earlier plans' trips whose fuel this plan counts on, though it cannot list them."""
        outcomes = replan.outcomes if (replan := Replan.objects.of_plan(plan)) else []
        counted = [outcome.trip for outcome in outcomes if outcome.is_counted]
        return self.with_stops().filter(pk__in=counted)

    def left_to_load(self, plan: Plan) -> "TripQuerySet":
        """The planned trips of the night shift during which the plan was made."""
        return self.counted_by(plan).planned()

    def to_dispatch(self) -> "TripQuerySet":
        """The planned trips that the plan in force lists or counts on."""
        if (plan := Plan.objects.in_force()) is None:
            return self.none()
        in_force = Q(route__plan=plan) | Q(pk__in=self.counted_by(plan).values("pk"))
        return self.with_stops().planned().filter(in_force)

    def dispatched(self, completed_since: datetime | None = None) -> "TripQuerySet":
        """The trips under way, as they were loaded, and those completed since a given time."""
        wanted = Q(state=TripState.DISPATCHED)
        if completed_since:
            wanted |= Q(completed_at__gte=completed_since)
        return self.with_stops().filter(pk__in=Consignment.objects.filter(wanted).values("sent_as"))

    def pinned_by_consignment(self) -> dict[int, "Trip"]:
        """For each consignment, the version pinned last, in the first open plan that had it."""
        pinned = self.planned().filter(pinned_at__isnull=False, route__plan__state__in=OPEN_STATES)
        ordered = pinned.with_stops().order_by("pinned_at", "-id")
        return {trip.consignment_id: trip for trip in ordered}


class Trip(Timestamped):
    """One truckload: from a depot to its stops, and on to the next trip's depot or home."""

    route = models.ForeignKey(Route, models.CASCADE, related_name="trips")
    sequence = models.PositiveIntegerField(
        null=True, help_text="Its place in its route, from 1. A cancelled trip has lost it."
    )
    consignment = models.ForeignKey(Consignment, models.PROTECT, related_name="trips")
    pinned_at = models.DateTimeField(null=True, blank=True)
    started = models.CharField(
        max_length=5, blank=True, help_text="When loading began, if it was already under way."
    )
    depot = models.CharField(
        max_length=64, blank=True, db_default="", help_text="Where it loads, if not at home."
    )
    next_depot = models.CharField(
        max_length=64, blank=True, db_default="", help_text="Where it ends, if not at home."
    )
    leaves_home = models.CharField(
        max_length=5, blank=True, db_default="", help_text="If it first drives to another depot."
    )
    not_before = models.CharField(
        max_length=5, blank=True, db_default="", help_text="If it loads later than it could."
    )
    loading = models.CharField(max_length=5)
    departure = models.CharField(max_length=5)
    arrival = models.CharField(max_length=5, help_text="Back at the depot.")
    breaks = models.JSONField(default=list, help_text="The driver's: start, end and place.")
    waits = models.JSONField(default=list, help_text="Besides the breaks, in the same form.")
    km = models.FloatField()
    weight_kg = models.FloatField()
    tows_trailer = models.BooleanField()
    routing_cost = models.FloatField()

    objects = TripQuerySet.as_manager()  # type: ignore[misc, assignment]

    class Meta:
        ordering = ["route_id", F("sequence").asc(nulls_last=True), "id"]
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["route", "sequence"], name="trip_once")]

    def __str__(self) -> str:
        return f"Trip {self.pk}"

    @property
    def state(self) -> str:
        return self.consignment.state

    @property
    def is_pinned(self) -> bool:
        return self.pinned_at is not None

    @property
    def loading_depot(self) -> str:
        return self.depot or self.route.depot

    @property
    def end_depot(self) -> str:
        return self.next_depot or self.route.depot

    def loads_at(self) -> datetime:
        """When loading is planned to begin."""
        return to_datetime(self.route.date, self.loading)

    def duration(self) -> timedelta:
        """The planned time from the start of loading to the return."""
        return to_datetime(self.route.date, self.arrival) - self.loads_at()

    def is_stranded(self, outages: Iterable[OutagePeriod]) -> bool:
        """Whether it is unfinished, and its truck out of service."""
        route = self.route
        return self.state in (TripState.PLANNED, TripState.DISPATCHED) and any(
            outage.covers(route.vehicle_type, route.vehicle_name, route.date) for outage in outages
        )

    def spec(self) -> TripSpec:
        """What the driver does, in the form that is the same in every plan."""
        return self.spec_with(
            engine.Stop(
                station=stop.station,
                drops=[drop.to_document() for drop in stop.drops.all()],
                not_before=stop.not_before or None,
            )
            for stop in self.stops.all()
        )

    def spec_with(self, stops: Iterable[engine.Stop]) -> TripSpec:
        route = self.route
        return TripSpec(
            route.date,
            route.vehicle_type,
            route.vehicle_name,
            tuple(stops),
            shift=route.shift,
            depot=self.depot or None,
            not_before=self.not_before or None,
        )

    def to_document(self) -> engine.Trip:
        return self.spec().to_document(self.route.day, self.route.vehicle, self.started or None)

    def date_of_stop(self, station: str) -> date:
        """The date to which its stop at a station counts. In continuous time, maybe the next."""
        unloading = next(stop.unloading for stop in self.stops.all() if stop.station == station)
        if unloading >= "24:00" and self.route.plan.run.time_model == "continuous":
            return to_datetime(self.route.date, unloading).date()
        return self.route.date

    def numbered_drops(self) -> dict[tuple[int, int], "Drop"]:
        """The drops as they are unloaded, by compartment and by number within it, from 1."""
        counts: Counter[int] = Counter()
        drops = {}
        for stop in self.stops.all():
            for drop in stop.drops.all():
                counts[drop.compartment] += 1
                drops[drop.compartment, counts[drop.compartment]] = drop
        return drops

    def to_committed(
        self, reason: CommitReason, started: str | None = None, delay: timedelta = timedelta()
    ) -> CommittedTrip:
        stops = self.stops.all()
        sheet = TripSheet(self.spec(), self.loading, tuple(stop.unloading for stop in stops))
        products = {(s.station, d.tank): d.product for s in stops for d in s.drops.all()}
        return SheetRow(self, sheet, products).to_committed(reason, started, delay)

    def mark_cancelled(self, user: User | None) -> None:
        """Cancel its consignment. The caller takes the trip out of the plan in force."""
        self.consignment.state, self.consignment.cancelled_at = TripState.CANCELLED, timezone.now()
        self.consignment.save()
        self.log_action(Action.CANCELLED, user)

    def log_action(self, action: Action, user: User | None = None, **details: Any) -> None:
        """Write an entry about the trip in the change log."""
        note = f"The {self.spec()}, in plan {self.route.plan_id}."
        log(action, self, note, user=user, **details)


class Stop(models.Model):
    """A trip's stop at a station."""

    trip = models.ForeignKey(Trip, models.CASCADE, related_name="stops")
    sequence = models.PositiveIntegerField()
    station = models.CharField(max_length=64, db_index=True)
    station_name = models.CharField(max_length=200, blank=True)
    arrival = models.CharField(max_length=5)
    not_before = models.CharField(
        max_length=5, blank=True, db_default="", help_text="If it unloads later than it could."
    )
    unloading = models.CharField(max_length=5)
    departure = models.CharField(max_length=5)

    class Meta:
        ordering = ["trip_id", "sequence"]
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["trip", "sequence"], name="stop_once")]

    def __str__(self) -> str:
        return self.station


class DropQuerySet(models.QuerySet["Drop"]):
    def still_to_make(self) -> "DropQuerySet":
        """Leave out those whose stop has been reported."""
        made = ActualDrop.objects.filter(
            consignment=OuterRef("stop__trip__consignment"), station=OuterRef("stop__station")
        )
        return self.filter(~Exists(made))


class Drop(models.Model):
    """Fuel from one compartment into one tank. A metered compartment can have several drops."""

    stop = models.ForeignKey(Stop, models.CASCADE, related_name="drops")
    compartment = models.PositiveSmallIntegerField()
    tank = models.CharField(max_length=64)
    product = models.CharField(max_length=64)
    quantity = models.FloatField()
    order = models.CharField(
        max_length=64,
        blank=True,
        db_default="",
        db_index=True,
        help_text="The order that it serves, if any.",
    )

    objects = DropQuerySet.as_manager()

    class Meta:
        ordering = ["stop_id", "compartment", "id"]
        default_permissions = ()

    def __str__(self) -> str:
        return f"Compartment {self.compartment}"

    def to_document(self) -> engine.Drop:
        return engine.Drop(
            tank=self.tank,
            compartment=self.compartment,
            quantity=self.quantity,
            order=self.order or None,
        )

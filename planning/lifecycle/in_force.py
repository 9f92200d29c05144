"""The work in hand, as the database has it."""

from datetime import date, datetime

from django.db.models import Q, QuerySet

from planning.commitments.fleet import Downtime
from planning.lifecycle.rows import whole
from planning.models import Consignment, Outage, Plan, PlanState, Replan, Trip, TripState
from planning.models.plans import OPEN


def plan_in_force() -> Plan | None:
    return Plan.objects.filter(state=PlanState.APPROVED).first()


def latest_proposal() -> Plan | None:
    return Plan.objects.filter(state=PlanState.PROPOSED).first()


def replan_of(plan: Plan) -> Replan | None:
    """None for a plan of some scenario other than the network's."""
    return Replan.objects.filter(run=plan.run_id).first()


def counted_by(plan: Plan) -> QuerySet[Trip]:
    """Earlier plans' trips whose fuel this plan counts on, though it cannot list them."""
    outcomes = replan.outcomes if (replan := replan_of(plan)) else []
    return whole(pk__in=[outcome.trip for outcome in outcomes if outcome.is_counted])


def left_to_load(plan: Plan) -> QuerySet[Trip]:
    """The rest of the night shift during which the plan was made."""
    return counted_by(plan).filter(consignment__state=TripState.PLANNED)


def trips_to_dispatch() -> QuerySet[Trip]:
    if (plan := plan_in_force()) is None:
        return Trip.objects.none()
    in_force = Q(route__plan=plan) | Q(pk__in=counted_by(plan).values("pk"))
    return whole(consignment__state=TripState.PLANNED).filter(in_force)


def gone_trips(completed_since: datetime | None = None) -> QuerySet[Trip]:
    """Those that are under way, as they were loaded, and perhaps some that are completed."""
    wanted = Q(state=TripState.DISPATCHED)
    if completed_since:
        wanted |= Q(completed_at__gte=completed_since)
    return whole(pk__in=Consignment.objects.filter(wanted).values("sent_as"))


def pinned_trips(**conditions: object) -> dict[int, Trip]:
    """By consignment: the version pinned last, in the first open plan that had it."""
    pinned = whole(
        pinned_at__isnull=False,
        route__plan__state__in=OPEN,
        consignment__state=TripState.PLANNED,
        **conditions,
    )
    return {trip.consignment_id: trip for trip in pinned.order_by("pinned_at", "-id")}


def downtimes(since: date) -> list[Downtime]:
    # A type may have been made unlimited since, and then no plan could keep off a given number.
    outages = Outage.objects.exclude(last_day__lt=since).filter(vehicle_type__unlimited=False)
    return [
        Downtime(
            outage.vehicle_type.code,
            outage.vehicle_name,
            outage.first_day,
            outage.last_day or date.max,
        )
        for outage in outages.select_related("vehicle_type", "vehicle")
    ]


def is_stranded(trip: Trip, outages: list[Downtime]) -> bool:
    """Whether it is unfinished, and its truck out of service."""
    route = trip.route
    return trip.state in (TripState.PLANNED, TripState.DISPATCHED) and any(
        outage.covers(route.vehicle_type, route.vehicle_name, route.date) for outage in outages
    )

"""Which of the orders that fell due in a period were delivered on time."""

from collections import defaultdict
from datetime import datetime, timedelta
from typing import NamedTuple

from django.db.models import F
from django.utils import timezone

from planning.models import ActualDrop, Disposition, Drop, Order, Trip
from planning.models.orders import METER_TOLERANCE
from planning.reports.operations.figures import Figures, Tally
from planning.reports.operations.period import Period
from planning.reports.operations.trips import truck_of
from solver.engine import to_minutes


class _Unloading(NamedTuple):
    began_at: datetime
    quantity: float
    trip: Trip


def add_orders(tally: Tally, period: Period) -> None:
    """Count each order once it is filled or overdue, for the trip that last brought some of it."""
    orders = Order.objects.filter(
        is_pin=False, cancelled=False, latest__gte=period.start, latest__lt=period.end
    )
    unloadings, now = _unloadings(orders.values("code")), timezone.now()
    stations = dict(orders.values_list("pk", "tank__station__code"))
    for order in orders:
        assert order.latest
        own, enough = unloadings[order.code], order.least * (1 - METER_TOLERANCE)
        in_time = sum(each.quantity for each in own if each.began_at <= order.latest)
        is_on_time = in_time > 0 and in_time >= enough
        if is_on_time or order.latest < now:
            last = max(own, key=lambda each: each.began_at).trip if own else None
            tally.add(
                Figures(orders_due=1, orders_on_time=is_on_time),
                timezone.localdate(order.latest),
                depot=last.loading_depot if last else None,
                truck=truck_of(last) if last else None,
                station=stations.get(order.pk),
            )


def _unloadings(codes: object) -> dict[str, list[_Unloading]]:
    """What was put into tanks for these orders, by order."""
    # A plan aims to begin unloading by the time an order is due. What is reported is the end.
    planned = Drop.objects.filter(order__in=codes, stop__trip__consignment__sent_as=F("stop__trip"))
    stops = planned.values_list("stop__trip", "stop__station", "stop__unloading", "stop__departure")
    durations = {
        (trip, station): timedelta(minutes=to_minutes(end) - to_minutes(start))
        for trip, station, start, end in stops
    }
    found = defaultdict(list)
    drops = ActualDrop.objects.filter(order__in=codes, quantity__gt=0)
    trips = Trip.objects.filter(pk__in=drops.values("consignment__sent_as"))
    by_id = trips.select_related("route").in_bulk()
    columns = "consignment__sent_as", "order", "station", "delivered_at", "quantity"
    for pk, order, station, delivered_at, quantity in drops.values_list(*columns):
        if trip := by_id.get(pk):
            began_at = delivered_at - durations.get((pk, station), timedelta())
            found[order].append(_Unloading(began_at, quantity, trip))
    later = Disposition.objects.filter(order__in=codes)
    for entry in later.select_related("retain__consignment__sent_as__route"):
        found[entry.order].append(_Unloading(entry.at, entry.quantity, entry.retain.trip))
    return found

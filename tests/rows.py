from datetime import timedelta

from django.utils import timezone

from access.models import FailedLogin, Token
from network.gauges.console import Poll
from network.gauges.recording import record_poll
from network.history import save_history
from network.models import (
    DailySales,
    Delivery,
    Depot,
    Gauge,
    Price,
    Reading,
    SupplyLimit,
    Tank,
    Vehicle,
)
from planning.alerts.outbox import queue_test_alerts
from planning.forecasting.stored_outlooks import refresh_outlooks
from planning.models import (
    Consignment,
    DemandEvent,
    Driver,
    Night,
    NightlySettings,
    Order,
    RemovedStop,
    Trip,
)
from planning.scenarios.loader import load_scenario
from planning.studies.what_ifs.changes import Changes
from planning.studies.what_ifs.runs import start_what_if
from tests.factories import UserFactory, stored_plan
from tests.planning.world import take_out_of_service
from tests.solver.engine.builders import scenario, trip_data, vehicle_type


def add_a_row_of_each_kind():
    """Of each model that has pages in the admin."""
    travel = {"locations": ["D", "A", "B"], "km": [[0, 5, 5], [5, 0, 5], [5, 5, 0]]}
    trucks = [vehicle_type(vehicles=[{"code": "AB-12"}])]
    load_scenario(scenario(travel=travel, vehicle_types=trucks, fixed_trips=[trip_data("A")]))
    now, tank, truck = timezone.now(), Tank.objects.first(), Vehicle.objects.get()
    today = now.date()
    save_history([Reading(tank=tank, taken_at=now, level=5000)])
    save_history([Delivery(tank=tank, delivered_at=now, quantity=5000)])
    save_history([DailySales(tank=tank, date=today, quantity=5000)])
    Price.objects.create(depot=Depot.objects.get(), product=tank.product, price=1.3)
    SupplyLimit.objects.create(
        depot=Depot.objects.get(), product=tank.product, kind="daily", quantity=10**6
    )
    gauge = Gauge.objects.create(station=tank.station, host="console", polled_by_workers=False)
    record_poll(gauge, Poll(error="The console stayed silent."))
    refresh_outlooks()
    DemandEvent.objects.create(name="Fair", first_day=today, last_day=today, percent=60)
    Order.objects.create(code="O1", tank=tank, quantity=4000, note="Gate")
    take_out_of_service(truck, today)
    Night.objects.create(date=today, due_at=now, status="succeeded", run=stored_plan().run)
    _add_a_retain(now)
    Driver.objects.create(user=UserFactory(), vehicle_type=truck.vehicle_type, vehicle=truck)
    NightlySettings(recipients=["desk@example.org"]).save()
    queue_test_alerts()
    RemovedStop.objects.create(station="A", date=today)
    start_what_if(Changes(demand_percent=20))
    Token.objects.issue(UserFactory())
    FailedLogin.objects.create(username="anna", source="192.0.2.1")


def _add_a_retain(now):
    trip, long_ago = Trip.objects.first(), now - timedelta(400)
    times = {"dispatched_at": long_ago, "completed_at": long_ago}
    ended = trip.consignment
    Consignment.objects.filter(pk=ended.pk).update(state="completed", sent_as=trip, **times)
    ended.actual_loads.create(compartment=1, product="diesel", planned=9, gross=9, retained=9)

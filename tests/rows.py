from django.utils import timezone

from access.models import FailedLogin, Token
from network.models import DailySales, Delivery, Reading, Tank, Vehicle
from network.recording import record
from planning.alerts.outbox import queue_test_alerts
from planning.models import DemandEvent, Night, NightlySettings, RemovedStop
from planning.outlooks.stored import refresh_outlooks
from planning.scenarios.loading import load_scenario
from planning.what_ifs import Changes, start_what_if
from tests.factories import UserFactory, stored_plan
from tests.planning.lifecycle.world import take_out_of_service
from tests.solver.engine.builders import scenario, trip_data, vehicle_type


def add_a_row_of_each_kind():
    """Of each model that has pages in the admin."""
    travel = {"locations": ["D", "A", "B"], "km": [[0, 5, 5], [5, 0, 5], [5, 5, 0]]}
    trucks = [vehicle_type(vehicles=[{"code": "AB-12"}])]
    load_scenario(scenario(travel=travel, vehicle_types=trucks, fixed_trips=[trip_data("A")]))
    now, tank, truck = timezone.now(), Tank.objects.first(), Vehicle.objects.get()
    today = now.date()
    record([Reading(tank=tank, taken_at=now, level=5000)])
    record([Delivery(tank=tank, delivered_at=now, quantity=5000)])
    record([DailySales(tank=tank, date=today, quantity=5000)])
    refresh_outlooks()
    DemandEvent.objects.create(name="Fair", first_day=today, last_day=today, percent=60)
    take_out_of_service(truck, today)
    Night.objects.create(date=today, due_at=now, status="succeeded", run=stored_plan().run)
    NightlySettings(recipients=["desk@example.org"]).save()
    queue_test_alerts()
    RemovedStop.objects.create(station="A", date=today)
    start_what_if(Changes(demand_percent=20))
    Token.objects.issue(UserFactory())
    FailedLogin.objects.create(username="anna", source="192.0.2.1")

import pytest
from django.apps import apps
from django.contrib import admin
from django.contrib.auth.models import Group
from django.urls import reverse
from django.utils import timezone

from network.models import DailySales, Delivery, Reading, Tank, Vehicle
from network.models.base import Singleton
from network.recording import record
from planning.alerts.outbox import queue_test_alerts
from planning.lifecycle import take_out_of_service
from planning.loading import load_scenario
from planning.models import DemandEvent, Night, NightlySettings
from planning.outlooks import refresh_outlooks
from tests.factories import UserFactory, stored_plan
from tests.solver.engine.builders import scenario, trip_data, vehicle_type

pytestmark = pytest.mark.django_db

every_model = pytest.mark.parametrize(
    "model", admin.site._registry, ids=lambda model: model._meta.model_name
)


def pages_of(model):
    name = f"admin:{model._meta.app_label}_{model._meta.model_name}"
    rows = model.objects.all()[:1]
    return [reverse(f"{name}_changelist"), *(reverse(f"{name}_change", args=[r.pk]) for r in rows)]


@pytest.fixture(autouse=True)
def a_row_of_each_kind(db):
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
    Group.objects.create(name="Dispatchers")


@every_model
def test_its_pages_open_for_a_viewer(client, model):
    client.force_login(UserFactory(may=[f"view_{model._meta.model_name}"]))
    assert model.objects.exists() or issubclass(model, Singleton), "Give it a row, above."
    assert {client.get(page, follow=True).status_code for page in pages_of(model)} == {200}


@every_model
def test_its_pages_are_closed_to_other_staff(client, model):
    client.force_login(UserFactory())
    assert {client.get(page, follow=True).status_code for page in pages_of(model)} == {403}


@pytest.mark.parametrize("name", ["network/travelmatrix", "planning/fixedtrip"])
def test_what_comes_only_with_a_scenario_can_be_deleted(admin_client, name):
    model = apps.get_model(*name.split("/"))
    admin_client.post(f"/admin/{name}/{model.objects.get().pk}/delete/", {"post": "yes"})
    assert not model.objects.exists()

import pytest
from django.apps import apps
from django.contrib import admin
from django.urls import reverse

from planning.loading import load_scenario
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
    stored_plan()


@every_model
def test_its_pages_open_for_a_viewer(client, model):
    client.force_login(UserFactory(may=[f"view_{model._meta.model_name}"]))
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

import pytest
from django.apps import apps
from django.contrib import admin
from django.urls import reverse

from core.models import Singleton
from planning.models import OperationsReport, RemovedStop, Retain
from tests.factories import UserFactory
from tests.rows import add_a_row_of_each_kind

pytestmark = pytest.mark.django_db


def pages_of(model):
    name = f"admin:{model._meta.app_label}_{model._meta.model_name}"
    rows = [] if model is OperationsReport else model.objects.all()[:1]
    return [reverse(f"{name}_changelist"), *(reverse(f"{name}_change", args=[r.pk]) for r in rows)]


@pytest.fixture(autouse=True)
def _rows(db):
    add_a_row_of_each_kind()


def test_each_models_pages_open_for_a_viewer(client):
    for model in admin.site._registry:
        name = "plan" if model in (RemovedStop, Retain) else model._meta.model_name
        client.force_login(UserFactory(may=[f"view_{name}"]))
        has_row = model.objects.exists() or issubclass(model, Singleton)
        assert has_row, f"Give {model.__name__} a row in tests/rows.py."
        for page in pages_of(model):
            assert client.get(page, follow=True).status_code == 200, page


@pytest.mark.parametrize("name", ["network/travelmatrix", "planning/fixedtrip"])
def test_what_comes_only_with_a_scenario_can_be_deleted(admin_client, name):
    model = apps.get_model(*name.split("/"))
    admin_client.post(f"/admin/{name}/{model.objects.get().pk}/delete/", {"post": "yes"})
    assert not model.objects.exists()

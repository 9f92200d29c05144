import pytest
from pytest_django.asserts import assertContains, assertNotContains

from tests.factories import ProductFactory, UserFactory, stored_plan

pytestmark = pytest.mark.django_db


def test_a_new_installation_is_shown_the_next_step(admin_client):
    ProductFactory()
    assertContains(admin_client.get("/admin/"), "add your depots")


def test_the_latest_plan_is_shown_to_those_who_may_see_plans(client):
    stored_plan()
    client.force_login(UserFactory(may=["view_plan"]))
    assertContains(client.get("/admin/"), "120.00")
    client.force_login(UserFactory())
    assertNotContains(client.get("/admin/"), "120.00")

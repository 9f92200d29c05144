import pytest
from pytest_django.asserts import assertContains

from planning.models import RemovedStop
from tests.factories import UserFactory

pytestmark = pytest.mark.django_db


def test_an_empty_list_differs_from_a_search_that_finds_nothing(admin_client):
    assertContains(admin_client.get("/admin/network/station/"), "No stations yet.")
    assertContains(admin_client.get("/admin/network/station/?q=x"), "No stations match.")


@pytest.mark.parametrize(("may", "left"), [("view_plan", 1), ("change_plan", 0)])
def test_whoever_may_edit_plans_can_allow_a_removed_stop_again(client, may, left):
    stop = RemovedStop.objects.create(station="A", date="2027-01-04")
    client.force_login(UserFactory(may=[may]))
    client.post(f"/admin/planning/removedstop/{stop.pk}/delete/", {"post": "yes"})
    assert RemovedStop.objects.count() == left

import pytest
from pytest_django.asserts import assertContains, assertRedirects

from tests.factories import DepotFactory, StationFactory, UserFactory

pytestmark = pytest.mark.django_db

MAP = "/admin/network/station/map/"


def test_the_map_has_what_the_user_may_see(client):
    DepotFactory(), StationFactory(code="A")
    client.force_login(UserFactory(may=["view_station"]))
    assert [(p["code"], p["at"]) for p in client.get(MAP).context["map"]["places"]] == [
        ("A", [30, 40])
    ]
    client.force_login(UserFactory(may=["view_depot"]))
    assert client.get(MAP).status_code == 403


def test_places_without_a_position_are_counted(admin_client):
    DepotFactory(), StationFactory(x=None, y=None)
    assertContains(admin_client.get(MAP), "1 place has no position")


def test_a_station_is_found_by_its_code(admin_client):
    station, find = StationFactory(code="A/1"), "/admin/network/station/find/"
    page = f"/admin/network/station/{station.pk}/change/"
    assertRedirects(admin_client.get(find, {"code": "A/1"}), page)
    assertContains(admin_client.get(find, {"code": "B"}, follow=True), "has no station B")

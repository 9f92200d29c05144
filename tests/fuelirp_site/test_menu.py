import re

import pytest
from django.contrib import admin
from django.urls import reverse

from fuelirp_site.menu import navigation, tabs
from tests.factories import UserFactory

pytestmark = pytest.mark.django_db


def entries(rf, user, path="/admin/"):
    request = rf.get(path)
    request.user = user
    return [item for group in navigation(request) for item in group["items"]]


def test_every_registered_admin_is_at_most_two_clicks_away(admin_client, admin_user, rf):
    pages = (admin_client.get(item["link"], follow=True) for item in entries(rf, admin_user))
    reached = {link for page in pages for link in re.findall('<a href="([^"]+)"', page.text)}
    options = (model._meta for model in admin.site._registry)
    lists = {reverse(f"admin:{o.app_label}_{o.model_name}_changelist") for o in options}
    assert lists - reached == set()


def test_an_entry_leads_to_the_first_of_its_pages_that_the_user_may_see(rf):
    links = [item["link"] for item in entries(rf, UserFactory(may=["view_delivery"]))]
    assert links == ["/admin/", "/admin/network/delivery/"]


def test_tabs_leave_out_what_the_user_may_not_see(rf):
    request = rf.get("/admin/network/delivery/")
    request.user = UserFactory(may=["view_delivery", "change_dailysales"])
    assert [tab["title"] for tab in tabs(request)[0]["items"]] == ["Deliveries", "Daily sales"]


@pytest.mark.parametrize(
    ("path", "title"), [("station/map/", "Map"), ("depot/1/change/", "Fleet and depots")]
)
def test_one_entry_is_marked_as_the_present_one(rf, admin_user, path, title):
    items = entries(rf, admin_user, f"/admin/network/{path}")
    assert [item["title"] for item in items if item.get("active")] == [title]

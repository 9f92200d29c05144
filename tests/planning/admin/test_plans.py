import pytest
from pytest_django.asserts import assertContains, assertNotContains

from tests.factories import stored_plan
from tests.solver.engine.builders import station, trip

pytestmark = pytest.mark.django_db


def page_of(plan):
    return f"/admin/planning/plan/{plan.pk}/change/"


@pytest.mark.parametrize(
    "text", ["25.00%", "No plan costs less than 90.00", "13,360 kg", "8,000 L diesel", "02:24"]
)
def test_the_page_shows_the_gap_and_the_trips(admin_client, text):
    assertContains(admin_client.get(page_of(stored_plan(lower_bound=90))), text)


def test_shortfalls_and_their_reasons_come_first(admin_client):
    plan = stored_plan([trip("A")])
    page = admin_client.get(page_of(plan)).text
    assert page.index(plan.shortfalls.get().reason) < page.index("Total cost")


@pytest.mark.parametrize(("asked", "day"), [("", 2), ("1", 1), ("3", 3), ("99", 2), ("x", 2)])
def test_the_day_shown_is_the_one_asked_for_or_the_first_with_work(admin_client, asked, day):
    plan = stored_plan([trip("A", day=2)], days=3)
    assert admin_client.get(page_of(plan), {"day": asked}).context["shown_day"]["number"] == day


def test_a_stations_name_stays_text(admin_client):
    stations = [station(code, name="<script>alert(1)</script>") for code in "AB"]
    response = admin_client.get(page_of(stored_plan([trip("A")], stations=stations)))
    assertContains(response, "&lt;script&gt;alert(1)", count=2)
    assertNotContains(response, "<script>alert(1)")


def test_the_page_takes_no_more_queries_for_more_trips(admin_client, count_queries):
    small, large = stored_plan([trip("A")]), stored_plan([trip("A"), trip("B", vehicle=2)])
    assert count_queries(admin_client, page_of(small)) == count_queries(
        admin_client, page_of(large)
    )

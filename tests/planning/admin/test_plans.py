import pytest
from pytest_django.asserts import assertContains, assertNotContains

from tests.factories import stored_plan
from tests.solver.engine.builders import station, trip

pytestmark = pytest.mark.django_db


def page_of(plan):
    return f"/admin/planning/plan/{plan.pk}/change/"


def test_the_page_shows_the_bound_and_the_trips(admin_client):
    page = admin_client.get(page_of(stored_plan(lower_bound=90)))
    for text in ("No plan can cost less than 90.00", "13,360 kg", "16,000 L", "02:24"):
        assertContains(page, text)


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
    assertContains(response, "&lt;script&gt;alert(1)", count=3)  # timeline, trip and shortfall
    assertNotContains(response, "<script>alert(1)")


@pytest.mark.parametrize(
    ("text", "days"), [("hill", [1, 2]), ("b", [3]), ("truck 2", [2]), ("%", [])]
)
def test_a_station_or_a_truck_is_found_on_all_days(admin_client, text, days):
    stations = [station("A", name="Hill Top"), station("B")]
    trips = [trip("A"), trip("A", day=2, vehicle=2), trip("B", day=3)]
    plan = stored_plan(trips, days=3, stations=stations)
    stored_plan(trips, days=3, stations=stations)
    found = admin_client.get(page_of(plan), {"q": text}).context["found"]
    assert [card.trip.route.day for card in found] == days


def test_the_timeline_leads_to_a_trip_in_another_part_of_a_long_list(admin_client, monkeypatch):
    monkeypatch.setattr("planning.admin.plan_page._TRIPS_PER_BATCH", 1)
    plan = stored_plan([trip("A"), trip("B", vehicle=2)])
    last = plan.routes.last().trips.get().pk
    page = admin_client.get(page_of(plan))
    assertNotContains(page, f'id="trip-{last}"')
    assertContains(page, f'href="?day=1&amp;trip={last}#trip-{last}"')
    assertContains(admin_client.get(page_of(plan), {"day": 1, "trip": last}), f'id="trip-{last}"')


@pytest.mark.parametrize("address", ["change/", "change/?q=truck", "days/1/sheets/", None])
def test_a_page_takes_no_more_queries_for_more_rows(admin_client, count_queries, address):
    def queries(size):
        stations = [station(f"S{number}") for number in range(2 * size)]
        trips = [trip(f"S{number}", vehicle=number + 1) for number in range(size)]
        plan = stored_plan(trips, stations=stations)
        step = f"{plan.pk}/{address}" if address else ""
        return count_queries(admin_client, f"/admin/planning/plan/{step}")

    queries(1)  # fills Django's caches
    assert queries(1) == queries(5)

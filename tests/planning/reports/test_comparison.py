from datetime import date

import pytest
from pytest_django.asserts import assertContains, assertRedirects

from planning.reports.comparison import DayTotals, compare_plans
from tests.factories import UserFactory, stored_plan
from tests.solver.engine.builders import station, trip

pytestmark = pytest.mark.django_db

PAGE = "/admin/planning/plan/compare/"


def two_trips(**fields):
    return stored_plan([trip("A"), trip("B", vehicle=2)], **fields)


def test_a_change_is_the_second_less_the_first():
    total = compare_plans(stored_plan(), two_trips()).figures[0]
    assert (total.first, total.second, total.change) == (120, 160, 40)
    assert total.relative_change == pytest.approx(1 / 3)


def test_a_day_counts_a_trips_distance_once_however_many_drops_it_has():
    [day] = compare_plans(stored_plan(), two_trips()).days
    assert (day.first, day.second) == (DayTotals(1, 120, 16000), DayTotals(2, 160, 16000))


def test_only_stations_that_are_served_differently_are_listed():
    [change] = compare_plans(stored_plan(), stored_plan([trip("A")])).stations
    assert (change.station, change.first.dates) == ("B", [date(2027, 1, 4)])
    assert (change.second.delivered, change.second.shortfall) == (0, 5000)


def test_a_day_that_one_plan_lacks_is_not_a_day_without_trips():
    assert compare_plans(stored_plan(), stored_plan(days=2)).days[1].first is None


@pytest.mark.parametrize(
    ("fields", "caveat"),
    [
        ({"unit": "gal"}, "counts in L"),
        ({"start_date": "2027-01-05"}, "different days"),
        ({"trips": []}, "shortfalls first"),
        ({"trips": [trip("A"), trip("B", vehicle=2)], "lower_bound": 100}, "not proven"),
    ],
)
def test_a_comparison_that_could_mislead_says_so(fields, caveat):
    [message] = compare_plans(stored_plan(), stored_plan(**fields)).caveats
    assert caveat in message


def test_a_difference_beyond_the_gap_needs_no_caveat():
    assert compare_plans(stored_plan(), two_trips(lower_bound=150)).caveats == []


def test_the_page_opens_on_the_latest_two_plans(admin_client):
    stored_plan(), stored_plan(), two_trips()
    assertContains(admin_client.get(PAGE), "+40.00 (+33.3%)")


@pytest.mark.parametrize("query", ["first=x", "second=²", "second=0", f"second={10**30}"])
def test_a_plan_that_does_not_exist_is_asked_for_again(admin_client, query):
    stored_plan(), stored_plan()
    assertContains(admin_client.get(f"{PAGE}?{query}"), "Select a valid choice")


def test_the_list_compares_two_selected_plans(client):
    client.force_login(UserFactory(may=["view_plan"]))
    keys = [stored_plan().pk, stored_plan().pk]
    data = {"action": "compare_selected", "_selected_action": keys}
    response = client.post("/admin/planning/plan/", data)
    assertRedirects(response, f"{PAGE}?first={keys[0]}&second={keys[1]}")


def test_comparing_takes_the_right_to_see_plans(client):
    client.force_login(UserFactory())
    assert client.get(PAGE).status_code == 403


def test_larger_plans_take_no_more_queries(admin_client, count_queries):
    stored_plan([trip("A")]), stored_plan([trip("B")])
    few = count_queries(admin_client, PAGE)
    stations = [station(code) for code in "UVWXYZ"]
    for codes in ("UVW", "XYZ"):
        stored_plan([trip(c, vehicle=n) for n, c in enumerate(codes, 1)], stations=stations)
    assert count_queries(admin_client, PAGE) == few

"""Accounting for fuel in the admin and in the API."""

import pytest
from pytest_django.asserts import assertContains

from network.models import Delivery
from planning.dispatch import ReportedDrop, complete_trip, dispatch_trip, report_stop
from planning.models import ActualLoad, Retain
from tests.planning.world import approved, to
from tests.solver.engine.builders import trip
from tests.web import faults, shown, submit

API = "/api/v1"


@pytest.fixture
def plan(world):
    plan = approved(trip("A", "B"), trip("C", day=2))
    world.at("06:00")
    dispatch_trip(to("A", plan))
    world.at("08:24")
    return plan


def url(plan, station, step):
    return f"/admin/planning/plan/{plan.pk}/trips/{to(station, plan).pk}/{step}/"


def figures(compartment=1):
    load = ActualLoad.objects.get(compartment=compartment)
    return load.gross, load.net, load.delivered, load.returned, load.retained


def test_the_form_takes_the_whole_account_and_shows_it_again(admin_client, plan):
    diversion = {"compartment": 1, "tank": "C T1", "quantity": 900}
    entered = {"bill_of_lading": "X1", "km": 131, "compartment_1": 6000, "gross_1": 8010}
    entered |= {"net_1": 7950, "returned_1": 1000}
    entered |= {f"diverted_0_{name}": value for name, value in diversion.items()}
    page = admin_client.get(submit(admin_client, url(plan, "A", "complete"), **entered).url)
    assertContains(page, "Loaded 16,010 L, delivered 14,900, returned 1,000, retained 110.")
    assert entered.items() <= shown(admin_client, url(plan, "A", "complete")).items()
    submit(admin_client, url(plan, "A", "complete"))
    assert figures() == (8010, 7950, 6900, 1000, 110)


@pytest.mark.parametrize(
    ("entered", "fields"),
    [
        ({"gross_2": 7000, "compartment_2": 7500}, ["gross_2"]),
        ({"diverted_1_quantity": 5}, ["diverted_1_compartment", "diverted_1_tank"]),
        (
            {"diverted_1_compartment": 1, "diverted_1_tank": "Z T1", "diverted_1_quantity": 5},
            ["diverted_1_tank"],
        ),
    ],
)
def test_a_slip_is_shown_at_its_field(admin_client, plan, entered, fields):
    response = submit(admin_client, url(plan, "A", "complete"), **entered)
    assert (list(response.context["form"].errors), to("A", plan).state) == (fields, "dispatched")


def test_a_trip_of_a_later_day_is_completed_only_when_confirmed(admin_client, plan):
    assertContains(submit(admin_client, url(plan, "C", "complete")), "trip of a later day")
    assert to("C", plan).state == "planned"
    submit(admin_client, url(plan, "C", "complete"), is_early="on")
    assert to("C", plan).state == "completed"


def test_a_broken_down_trucks_load_is_accounted_for_later(admin_client, plan):
    report_stop(to("A", plan), "A")
    page = admin_client.get(submit(admin_client, url(plan, "A", "breakdown")).url)
    assert (figures(1), figures(2)) == ((8000, None, 8000, 0, 0), (8000, None, 0, 0, 8000))
    address = f"/admin/planning/retain/{Retain.objects.unaccounted().get().pk}"
    assertContains(page, address)
    entered = {"outcome": "delivered", "quantity": 8000}
    assertContains(admin_client.post(f"{address}/account-for/", entered), "Say which tank")
    admin_client.post(f"{address}/account-for/", entered | {"tank": "B T1"})
    assert (Retain.objects.unaccounted().count(), Delivery.objects.count()) == (0, 2)
    admin_client.post(f"{address}/undo/")
    assert (Retain.objects.unaccounted().count(), Delivery.objects.count()) == (1, 1)


def test_the_api_takes_the_whole_account(api, plan):
    address = f"{API}/trips/{to('A', plan).pk}"
    drops = [{"compartment": 1, "quantity": 6000}]
    api.post(f"{address}/report-stop/", {"station": "A", "drops": drops})
    body = {
        "bill_of_lading": "X1",
        "km": 131,
        "loads": [{"compartment": 1, "gross": 8010, "net": 7950, "returned": 1000}],
        "diversions": [{"compartment": 1, "station": "C", "tank": "T1", "quantity": 900}],
    }
    answer = api.post(f"{address}/complete/", body).json()
    sums = [answer["actual_loads"][0][n] for n in ("loaded", "delivered", "returned", "retained")]
    assert (answer["bill_of_lading"], answer["actual_km"]) == ("X1", 131)
    assert sums == [8010, 6900, 1000, 110]
    wrong = {"loads": [{"compartment": 1, "retained": 5}]}
    assert "does not add up" in faults(api.post(f"{address}/complete/", wrong))["loads[0].gross"]


def test_the_api_accounts_for_a_retain(api, plan):
    complete_trip(to("A", plan), drops=[ReportedDrop(1, 7100)])
    [retain] = api.get(f"{API}/retains/?on_board=true").json()["results"]
    address = f"{API}/retains/{retain['id']}"
    answer = api.post(f"{address}/account-for/", {"outcome": "returned"}).json()
    assert (retain["on_board"], answer["on_board"], len(answer["dispositions"])) == (900, 0, 1)
    assert api.get(f"{API}/retains/?on_board=true").json()["count"] == 0
    assert api.post(f"{address}/undo/").json() == retain


def test_a_dispatch_is_taken_back(admin_client, api, plan):
    admin_client.post(url(plan, "A", "recall"))
    assert to("A", plan).state == "planned"
    dispatch_trip(to("A", plan))
    assert api.post(f"{API}/trips/{to('A', plan).pk}/recall/").json()["dispatched_at"] is None

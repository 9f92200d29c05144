"""Dispatching and completing many trips at once."""

import pytest
from pytest_django.asserts import assertContains

from access.models import Change
from network.models import Delivery, Depot, Product, Station, SupplyLimit
from planning.dispatch import complete_trip, report_stop
from planning.dispatch.batches import complete_trips, dispatch_trips
from planning.exceptions import InputError
from planning.models import Trip
from tests.planning.world import approved, to
from tests.solver.engine.builders import trip
from tests.web import faults


@pytest.fixture
def plan(world):
    return approved(trip("A"), trip("B"), trip("C", vehicle=2), trip("C", day=2))


def rows(plan):
    return list(Trip.objects.listed_in(plan))


def states(plan):
    return [row.state for row in rows(plan)]


def page(plan, verb, day=1):
    return f"/admin/planning/plan/{plan.pk}/days/{day}/{verb}/"


def ticked(client, url):
    shown = client.get(url).context["rows"]
    return {"trips": [row.trip.pk for row in shown if row.is_ticked and not row.is_blocked]}


def test_a_days_trips_are_dispatched_from_the_overview_in_two_clicks(admin_client, plan):
    assertContains(admin_client.get("/admin/"), url := page(plan, "dispatch"))
    response = admin_client.post(url, ticked(admin_client, url))
    assert states(plan) == ["dispatched"] * 3 + ["planned"]
    assert response.url.endswith("?day=1#trips")
    assert Change.objects.filter(action="dispatched").count() == 3


def test_a_trip_that_breaks_a_rule_cannot_be_ticked_and_stops_the_others(admin_client, plan):
    chosen = ticked(admin_client, url := page(plan, "dispatch"))
    Station.objects.filter(code="B").update(closed_on=["mon"])
    assertContains(admin_client.post(url, chosen), "Nothing was changed")
    assert set(states(plan)) == {"planned"}
    admin_client.post(url, ticked(admin_client, url))
    assert states(plan) == ["dispatched", "planned", "dispatched", "planned"]


def test_trips_are_completed_at_the_times_when_they_were_expected(admin_client, world, plan):
    dispatch_trips(rows(plan)[:3])
    world.at("09:00")
    url = page(plan, "complete")
    assert len(ticked(admin_client, url)["trips"]) == 2  # B is not back
    world.at("12:00")
    admin_client.post(url, ticked(admin_client, url))
    times = {d.tank.station.code: f"{d.delivered_at:%H:%M}" for d in Delivery.objects.all()}
    assert times == {"A": "07:00", "B": "08:36", "C": "06:48"}


def test_a_later_days_trips_are_completed_only_when_confirmed(admin_client, plan):
    url, chosen = page(plan, "complete", 2), {"trips": [rows(plan)[-1].pk]}
    assertContains(admin_client.post(url, chosen), "of a later day")
    admin_client.post(url, chosen | {"is_early": "on"})
    assert states(plan) == ["planned"] * 3 + ["completed"]


def test_a_trip_that_is_not_on_the_page_is_not_changed(admin_client, plan):
    response = admin_client.post(page(plan, "dispatch"), {"trips": [row.pk for row in rows(plan)]})
    assertContains(response, "have changed since")
    assert set(states(plan)) == {"planned"}


def test_the_api_changes_all_or_none(api, plan):
    place = {"depot": Depot.objects.get(), "product": Product.objects.first()}
    limit = SupplyLimit.objects.create(**place, kind="daily", quantity=20000)
    body = {"trips": [row.pk for row in rows(plan)[:3]]}
    refusal = faults(api.post("/api/v1/trips/dispatch-many/", body), 409)[None]
    assert ("to B" in refusal, "only 4,000 L" in refusal) == (True, True)
    assert set(states(plan)) == {"planned"}
    limit.delete()
    for verb in ("dispatch", "dispatch", "complete", "complete"):
        answer = api.post(f"/api/v1/trips/{verb}-many/", body).json()
        assert [each["state"].startswith(verb) for each in answer] == [True] * 3


@pytest.mark.parametrize("trips", [[], [987654], [10**30], "1"])
def test_the_api_names_a_bad_list(api, plan, trips):
    [field] = faults(api.post("/api/v1/trips/dispatch-many/", {"trips": trips}))
    assert (field.startswith("trips"), to("A", plan).state) == (True, "planned")


def test_no_trip_is_back_before_a_stop_that_was_reported(world):
    plan = approved(trip("A", "B"))
    dispatch_trips([to("A", plan)], at=world.at("06:00"))
    for station, clock in (("B", "07:30"), ("A", "11:00")):
        report_stop(to("A", plan), station, at=world.at(clock))
    early = world.at("10:00")
    world.at("12:00")
    with pytest.raises(InputError, match="before the stop at A, which ended at 11:00"):
        complete_trip(to("A", plan), at=early)
    complete_trips([to("A", plan)])
    assert to("A", plan).consignment.completed_at == world.at("11:00")

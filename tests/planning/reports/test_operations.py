"""The figures of the operations report, on days small enough to work out by hand."""

import csv
import io
from datetime import timedelta

import openpyxl
import pytest
from pytest_django.asserts import assertContains

from network.models import Network, Station, VehicleType
from planning.dispatch import (
    Diversion,
    ReportedDrop,
    ReportedLoad,
    cancel_trip,
    complete_trip,
    dispatch_trip,
)
from planning.dispatch.retains import account_for
from planning.models import Order, Retain
from tests.planning.orders.builders import at, place, serving
from tests.planning.world import MONDAY, TUESDAY, approved, to
from tests.solver.engine.builders import trip

API = "/api/v1/reports/operations/"
PAGE = "/admin/planning/operationsreport/"


def by(rows, key):
    return {row[key]: row for row in rows}


@pytest.fixture
def plan(world):
    """Truck 1 drives 120 km to A and B, and then 80 km to C, at 1 a km and 60 for the shift."""
    VehicleType.objects.update(cost_per_shift=40, fleet_cost_per_day=20)
    plan = approved(trip("A", "B"), trip("C"))
    world.at("12:00")
    return plan


@pytest.fixture
def day(plan):
    """A takes 2,000 too little, of which C gets 1,500. The first trip drives 150 km."""
    report = {"drops": [ReportedDrop(1, 6000)], "diversions": [Diversion(1, "C", "T1", 1500)]}
    complete_trip(to("A", plan), km=150, **report)
    complete_trip(to("C", plan))


def test_the_total_sets_actual_beside_planned(api, day):
    total = api.get(API).json()["total"]
    both = {"loaded": 24000, "load_factor": 0.75, "vehicle_cost": 60}
    assert total["planned"] == both | {
        **{"delivered": 24000, "km": 200, "driving_cost": 200},
        **{"cost": 260, "cost_per_1000": round(260 / 24, 4)},
    }
    assert total["actual"] == both | {
        **{"delivered": 23500, "km": 230, "driving_cost": 230},
        **{"cost": 290, "cost_per_1000": round(290 / 23.5, 4)},
    }
    counts = "trips", "trips_with_km", "retains", "retain_quantity", "diverted"
    assert [total[name] for name in counts] == [2, 1, 1, 2000, 1500]
    assert total["undelivered"]["on_board"] == 500


@pytest.mark.parametrize("breakdown", ["days", "depots", "trucks", "stations"])
def test_each_breakdown_adds_up_to_the_total(api, day, breakdown):
    report = api.get(API).json()
    for side in ("planned", "actual"):
        for name in ("delivered", "km", "cost"):
            parts = [row[side][name] for row in report[breakdown]]
            assert sum(parts) == pytest.approx(report["total"][side][name], abs=1e-3)


def test_a_station_bears_its_share_of_a_trip(api, day):
    stations = by(api.get(API).json()["stations"], "station")
    assert (stations["A"]["planned"]["km"], stations["A"]["retains"]) == (60, 1)
    assert stations["A"]["actual"]["km"] == round(150 * 6000 / 15500, 4)
    assert (stations["C"]["trips"], stations["C"]["actual"]["delivered"]) == (2, 9500)


def test_a_later_change_of_rates_changes_no_cost(api, day):
    VehicleType.objects.update(cost_per_km=9, cost_per_shift=900)
    assert api.get(API).json()["total"]["actual"]["cost"] == 290


def test_retained_fuel_counts_for_the_trip_that_loaded_it(api, day):
    retain = Retain.objects.unaccounted().get()
    account_for(retain, "delivered", quantity=300, station="B", tank="T1")
    account_for(retain, "returned", quantity=150)
    account_for(retain, "written_off", quantity=20, note="Spilt")
    total = api.get(API).json()["total"]
    assert total["actual"]["delivered"] == 23800
    rest = {"returned": 150, "carried_over": 0, "written_off": 20, "on_board": 30}
    assert total["undelivered"] == rest


def test_neither_a_short_load_nor_a_breakdown_is_a_retain(api, plan):
    complete_trip(to("A", plan), loads=[ReportedLoad(1, gross=7000)])
    complete_trip(to("C", plan), breakdown=True, km=10)
    report = api.get(API).json()
    total, station = report["total"], by(report["stations"], "station")["C"]
    assert (total["retains"], total["breakdowns"], total["actual"]["delivered"]) == (0, 1, 15000)
    assert total["undelivered"]["on_board"] == 8000
    assert (station["actual"]["cost"], station["actual"]["cost_per_1000"]) == (10 + 30, None)


def test_only_completed_trips_count(api, plan):
    dispatch_trip(to("A", plan))
    cancel_trip(to("C", plan))
    report = api.get(API).json()
    assert (report["total"]["trips"], report["trips_under_way"], report["days"]) == (0, 1, [])


def test_trips_in_another_unit_are_left_out_and_counted(api, day):
    Network.objects.update(unit="gal")
    report = api.get(API).json()
    assert (report["total"]["trips"], report["trips_in_other_units"]) == (0, 2)


@pytest.mark.parametrize(
    ("query", "trips"),
    [
        (f"since={MONDAY}&before={TUESDAY}", 2),
        (f"before={MONDAY}", 0),
        (f"since={TUESDAY}", 0),
        ("since=&before=", 2),
        ("since=1900-01-01&before=8999-12-31", 2),
    ],
)
def test_the_period_includes_since_and_excludes_before(api, day, query, trips):
    assert api.get(f"{API}?{query}").json()["total"]["trips"] == trips


@pytest.mark.parametrize(
    "query", ["since=soon", "since=0001-01-01", f"since={MONDAY}&before={MONDAY}", "depot="]
)
def test_a_wrong_period_is_refused(api, world, query):
    assert api.get(f"{API}?{query}").status_code == 400


@pytest.mark.parametrize(
    ("due", "quantity", "expected"),
    [
        ("07:00", 6000, (1, 1)),
        ("06:59", 6000, (1, 0)),
        ("07:00", 5950, (1, 1)),  # meters differ
        ("07:00", 5000, (1, 0)),
        ("18:00", 6000, (1, 1)),
        ("18:00", 5000, (0, 0)),  # there is still time for the rest
    ],
)
def test_an_order_is_on_time_if_enough_came_by_then(api, world, due, quantity, expected):
    Station.objects.update(service_minutes=30)
    place(latest=at(due))
    plan = approved(serving(O1=6000))
    world.at("09:00")
    complete_trip(to("A", plan), drops=[ReportedDrop(1, quantity, at("07:30"))])
    report = api.get(API).json()
    for row in (report["total"], *report["days"], *report["trucks"], *report["stations"]):
        assert (row["orders_due"], row["orders_on_time"]) == expected


def test_only_customers_orders_that_fell_due_count(api, world):
    place("missed", latest=at("01:00"))
    place("cancelled", latest=at("01:00"), cancelled=True)
    place("undated")
    Order.objects.filter(pk=place("pin", latest=at("01:00")).pk).update(is_pin=True)
    report = api.get(API).json()
    assert (report["total"]["orders_due"], report["total"]["orders_on_time"]) == (1, 0)
    assert report["trucks"] == []


def test_the_workbook_and_a_table_have_the_figures_of_the_api(api, day):
    Network.objects.update(currency="=1+1", distance_unit="mi")
    book = openpyxl.load_workbook(io.BytesIO(api.get(f"{API[:-1]}.xlsx").content))
    assert book.sheetnames == ["total", "days", "depots", "trucks", "stations", "tanks", "run-outs"]
    total = dict(zip(*book["total"].values, strict=True))
    assert (total["actual_km"], total["actual_miles"], total["on_board"]) == (230, 142.92, 500)
    assert {cell.data_type for cell in book["total"][2]} == {"d", "n", "s"}
    (truck,) = csv.DictReader(io.StringIO(api.get(f"{API}trucks.csv").text))
    assert (truck["truck"], truck["actual_cost_per_1000"]) == ("truck 1", "12.34")


def test_the_page_shows_a_period_with_both_its_dates(admin_client, day):
    Network.objects.update(currency="$", distance_unit="mi")
    page = admin_client.get(f"{PAGE}?first={MONDAY}&last={MONDAY}")
    for text in ("23,500 L", "143 mi", "$12.34", "Reported for 1 of 2 trips", "2,000 L did not"):
        assertContains(page, text)
    download = admin_client.get(f"{PAGE}days.csv?first={MONDAY}&last={MONDAY}")
    assert f"operations-{MONDAY}-to-{MONDAY}-days.csv" in download["Content-Disposition"]


@pytest.mark.parametrize("path", ["", "operations.xlsx"])
def test_the_page_says_what_is_wrong_with_a_period(admin_client, world, path):
    page = admin_client.get(f"{PAGE}{path}?first={TUESDAY}&last={MONDAY}")
    assertContains(page, "The period ends before it begins.")


def test_more_days_take_no_more_queries(admin_client, count_queries, world):
    def work(day):
        world.at("02:00", day)
        world.read(A=10000, B=0, C=10000)
        place(str(day), latest=at("12:00", day))
        plan = approved(serving(**{str(day): 6000}), trip("B", vehicle=2))
        world.at("12:00", day)
        for station in "AB":
            complete_trip(to(station, plan))
        world.read(A=15000, B=8000, C=9000)
        return count_queries(admin_client, PAGE)

    assert work(MONDAY) == work(MONDAY + timedelta(1))

"""What a trip loaded is what it delivered, returned and retained."""

from contextlib import suppress

import pytest
from django.db import transaction
from hypothesis import given
from hypothesis import strategies as st

from access.models import Change
from network.models import Delivery, Product, Tank
from planning.dispatch import (
    Diversion,
    ReportedDrop,
    ReportedLoad,
    cancel_trip,
    complete_trip,
    dispatch_trip,
    recall_trip,
    report_stop,
)
from planning.dispatch.retains import account_for, undo_last_disposition
from planning.exceptions import InputError, RefusedError
from planning.models import ActualLoad, Order, Outage, Retain
from planning.replan.pipeline import next_scenario
from planning.scenarios.supply import lifted_by_day
from tests.planning.world import MONDAY, approved, stock, to
from tests.solver.engine.builders import trip
from tests.solver.engine.strategies import examples


@pytest.fixture
def plan(world):
    plan = approved(trip("A", "B"), trip("C"))
    world.at("06:00")
    dispatch_trip(to("A", plan))
    world.at("08:24")
    return plan


def account(compartment=1, station="A"):
    loads = ActualLoad.objects.filter(consignment__sent_as__stops__station=station)
    load = loads.get(compartment=compartment)
    return load.loaded, load.delivered, load.returned, load.retained


def deliveries():
    return sorted((d.tank.station.code, d.quantity) for d in Delivery.objects.all())


@pytest.mark.parametrize(
    ("report", "expected"),
    [
        ({}, (8000, 8000, 0, 0)),
        ({"drops": [ReportedDrop(1, 7100)]}, (8000, 7100, 0, 900)),
        ({"drops": [ReportedDrop(1, 7990)]}, (7990, 7990, 0, 0)),  # meters differ
        ({"drops": [ReportedDrop(1, 8200)]}, (8200, 8200, 0, 0)),
        ({"loads": [ReportedLoad(1, gross=7940)]}, (7940, 7940, 0, 0)),
        ({"loads": [ReportedLoad(1, returned=900)]}, (8000, 7100, 900, 0)),
        ({"diversions": [Diversion(1, "C", "T1", 900)]}, (8000, 8000, 0, 0)),
        (
            {"drops": [ReportedDrop(1, 7100)], "loads": [ReportedLoad(1, retained=0)]},
            (7100, 7100, 0, 0),
        ),
        (
            {
                "drops": [ReportedDrop(1, 6000)],
                "diversions": [Diversion(1, "C", "T1", 900)],
                "loads": [ReportedLoad(1, gross=8010, returned=1000)],
            },
            (8010, 6900, 1000, 110),
        ),
    ],
)
@pytest.mark.parametrize("is_correction", [False, True])
def test_figures_that_are_not_reported_follow_from_the_others(
    plan, report, expected, is_correction
):
    if is_correction:
        complete_trip(to("A", plan))
    complete_trip(to("A", plan), **report)
    assert (account(1), account(2)) == (expected, (8000, 8000, 0, 0))


figures = st.none() | st.sampled_from([0, 450.5, 900, 7100, 8000, 8010])
reports = st.fixed_dictionaries(
    {
        "drops": figures.map(lambda quantity: [ReportedDrop(1, quantity)]),
        "loads": st.tuples(figures, figures, figures).map(
            lambda drawn: [ReportedLoad(1, drawn[0], returned=drawn[1], retained=drawn[2])]
        ),
        "diversions": st.sampled_from([None, [], [Diversion(1, "C", "T1", 900)]]),
    }
)


@examples(12)
@given(st.lists(reports, min_size=1, max_size=3))
def test_the_account_balances_after_any_reports(plan, reports):
    with transaction.atomic():
        complete_trip(row := to("A", plan))
        for report in reports:
            with suppress(InputError):
                complete_trip(row, **report)
        loaded, delivered, returned, retained = account()
        in_tanks = sum(quantity for station, quantity in deliveries() if station != "B")
        transaction.set_rollback(True)
    assert (loaded, in_tanks) == pytest.approx((delivered + returned + retained, delivered))


def test_a_diversion_reaches_its_tank_and_can_be_taken_out_again(plan):
    complete_trip(to("A", plan), diversions=[Diversion(1, "C", "T1", 900)])
    assert deliveries() == [("A", 7100), ("B", 8000), ("C", 900)]
    complete_trip(to("A", plan), bill_of_lading="X1")
    assert len(deliveries()) == 3
    complete_trip(to("A", plan), diversions=[])
    assert deliveries() == [("A", 8000), ("B", 8000)]


@pytest.mark.parametrize(
    ("report", "field", "words"),
    [
        (
            {"drops": [ReportedDrop(1, 8000)], "loads": [ReportedLoad(1, gross=7900)]},
            "loads[0].gross",
            "7,900 L loaded, but 8,000 delivered",
        ),
        (
            {"drops": [ReportedDrop(1, 10)], "loads": [ReportedLoad(1, 7900, retained=5)]},
            "loads[0].gross",
            "10 delivered and 5 retained",
        ),
        (
            {"drops": [ReportedDrop(1, 8000)], "diversions": [Diversion(1, "C", "T1", 900)]},
            "loads",
            "8,000 L loaded, but 8,900 delivered",
        ),
        ({"loads": [ReportedLoad(3, 1)]}, "loads[0].compartment", "not used"),
        ({"loads": [ReportedLoad(1), ReportedLoad(1)]}, "loads[1].compartment", "twice"),
        ({"loads": [ReportedLoad(1, net=float("nan"))]}, "loads[0].net", "from 0 to"),
        ({"loads": [ReportedLoad(1, carried_over=9)]}, "loads", "left 0 L"),
        ({"diversions": [Diversion(1, "Z", "T1", 9)]}, "diversions[0].tank", "no tank T1 at Z"),
        ({"diversions": [Diversion(1, "C", "T1", 0)]}, "diversions[0].quantity", "more than 0"),
        ({"diversions": [Diversion(1, "C", "T1", 9, order="O")]}, "diversions[0].order", "no ord"),
        ({"km": 12000}, "km", "from 0 to 600"),
    ],
)
def test_a_bad_figure_is_named_and_nothing_is_saved(plan, report, field, words):
    with pytest.raises(InputError, match=words) as refused:
        complete_trip(to("A", plan), **report)
    assert (refused.value.field, to("A", plan).state, deliveries()) == (field, "dispatched", [])


def test_fuel_is_not_diverted_into_another_product(plan):
    Tank.objects.filter(station__code="C").update(product=Product.objects.create(code="jet"))
    with pytest.raises(InputError, match="takes jet"):
        complete_trip(to("A", plan), diversions=[Diversion(1, "C", "T1", 900)])


def test_the_paperwork_is_logged_and_counts_against_the_depots_limits(plan):
    complete_trip(to("A", plan), bill_of_lading="X1", km=131, loads=[ReportedLoad(1, 7900, 7850)])
    logged = {d["field"]: d["new"] for d in Change.objects.get(action="completed").differences}
    assert {"bill_of_lading": "X1", "km": 131, "compartment 1 net": 7850}.items() <= logged.items()
    assert [days[MONDAY] for days in lifted_by_day(MONDAY).values()] == [15900]


def test_a_breakdown_keeps_the_rest_on_board_and_the_truck_off_the_road(plan):
    report_stop(to("A", plan), "A")
    complete_trip(to("A", plan), breakdown=True)
    assert (account(1), account(2)) == ((8000, 8000, 0, 0), (8000, 0, 0, 8000))
    assert (Outage.objects.get().vehicle_name, deliveries()) == ("truck 1", [("A", 8000)])
    built = next_scenario()
    assert (built.in_transit, stock(built, "B") < 10000) == ([], True)


@pytest.fixture
def retain(plan):
    complete_trip(to("A", plan), drops=[ReportedDrop(1, 7100)])
    return Retain.objects.unaccounted().get()


def on_board():
    return sum(row.on_board for row in Retain.objects.unaccounted())


def test_retained_fuel_is_accounted_for_in_parts(retain):
    order = Order.objects.create(tank=Tank.objects.get(station__code="C"), quantity=500)
    account_for(retain, "delivered", quantity=500, station="C", tank="T1", order=order.code)
    assert (on_board(), Order.objects.with_progress().get().state) == (400, "delivered")
    assert ("C", 500) in deliveries()
    account_for(retain, "returned")
    assert (on_board(), account()) == (0, (8000, 7100, 0, 900))
    with pytest.raises(RefusedError, match="All of this fuel"):
        account_for(retain, "returned")


def test_a_disposition_is_undone_with_its_delivery(retain):
    account_for(retain, "delivered", station="C", tank="T1")
    undo_last_disposition(retain)
    assert (on_board(), deliveries()) == (900, [("A", 7100), ("B", 8000)])


@pytest.mark.parametrize(
    ("outcome", "figures", "field"),
    [
        ("returned", {"quantity": 901}, "quantity"),
        ("returned", {"quantity": 0}, "quantity"),
        ("returned", {"station": "C", "tank": "T1"}, "tank"),
        ("delivered", {}, "tank"),
        ("written_off", {}, "note"),
    ],
)
def test_a_disposition_that_makes_no_sense_is_refused(retain, outcome, figures, field):
    with pytest.raises(InputError) as refused:
        account_for(retain, outcome, **figures)
    assert (refused.value.field, on_board()) == (field, 900)


def test_a_correction_cannot_take_away_what_is_accounted_for(plan, retain):
    account_for(retain, "returned")
    with pytest.raises(RefusedError, match="Undo that first"):
        complete_trip(to("A", plan), drops=[ReportedDrop(1, 7500)])
    assert account() == (8000, 7100, 0, 900)


def test_the_trucks_next_trip_carries_it_over(world, plan, retain):
    world.at("11:00")
    complete_trip(to("C", plan), loads=[ReportedLoad(1, gross=7100, carried_over=900)])
    assert (on_board(), account(station="C")) == (0, (8000, 8000, 0, 0))
    complete_trip(to("C", plan), loads=[ReportedLoad(1, carried_over=600)])
    assert (on_board(), account(station="C")) == (300, (7700, 7700, 0, 0))


def test_a_reported_stop_counts_once_in_a_replan(world, plan):
    world.at("07:05")
    report_stop(to("A", plan), "A", drops=[ReportedDrop(1, 5000)])
    assert deliveries() == [("A", 5000)]
    built = next_scenario()
    assert stock(built, "A") - stock(built, "C") == pytest.approx(5000, abs=50)
    world.at("08:24")
    complete_trip(to("A", plan))
    assert (deliveries(), account()) == ([("A", 5000), ("B", 8000)], (8000, 5000, 0, 3000))


@pytest.mark.parametrize("undo", [recall_trip, cancel_trip])
def test_a_trip_that_has_made_a_stop_can_only_be_completed(plan, undo):
    report_stop(to("A", plan), "A")
    with pytest.raises(RefusedError, match="has been to A"):
        undo(to("A", plan))


def test_a_stop_needs_a_trip_under_way_that_calls_there(plan):
    with pytest.raises(RefusedError, match="not under way"):
        report_stop(to("C", plan), "C")
    with pytest.raises(InputError, match="no stop at C"):
        report_stop(to("A", plan), "C")
    with pytest.raises(InputError, match="no such drop"):
        report_stop(to("A", plan), "A", drops=[ReportedDrop(2, 1)])


def test_a_dispatch_is_taken_back_even_after_a_replan(world, plan):
    world.at("06:10")
    later = approved()
    recall_trip(to("A", plan))
    assert (to("A", later).state, lifted_by_day(MONDAY)) == ("planned", {})
    assert Change.objects.filter(kind="trip").first().differences[0]["new"] == "planned"
    dispatch_trip(to("A", later))
    assert to("A", plan).consignment.dispatched_at == world.now

"""In a large network, a worker checks the plan in force, and pages show what it stored."""

from datetime import timedelta

import pytest
from pytest_django.asserts import assertContains, assertNotContains

from network.models import Depot, Network, Station, SupplyLimit, Tank, VehicleType
from planning.dispatch import cancel_trip, complete_trip, dispatch_trip, report_stop
from planning.exceptions import RefusedError
from planning.forecasting.stored_outlooks import refresh_outlooks
from planning.models import Order, StoredCheck
from planning.orders.changes import cancel_orders
from planning.plans.edits import remove_stop
from planning.plans.in_force import stored_check
from planning.plans.in_force.report import make_report
from planning.plans.in_force.stored_check import check_if_due, latest_report
from solver.models import Run, Worker
from tests.planning.world import MONDAY, World, approved, begin, take_out_of_service, to
from tests.solver.engine.builders import trip


@pytest.fixture(autouse=True)
def _be_large(monkeypatch):
    monkeypatch.setattr(stored_check, "_SMALL_TANKS", 0)


@pytest.fixture
def plan(world):
    plan = approved(trip("A"), trip("B", vehicle=2), trip("C", day=2))
    refresh_outlooks()
    return plan


def close(*codes):
    Station.objects.filter(code__in=codes).update(closed_on=["mon"])


def order(world, code="O1"):
    tank = Tank.objects.get(station__code="C")
    return Order.objects.create(code=code, tank=tank, quantity=500, latest=world.now)


def is_checked_after(world, seconds):
    """Whether the chore checks again, so long after a check that took a second."""
    StoredCheck.objects.update(seconds=1)
    world.now = StoredCheck.objects.get().checked_at + timedelta(seconds=seconds)
    check_if_due()
    return StoredCheck.objects.get().checked_at == world.now


def test_the_stored_check_is_the_one_that_was_made(transactional_db, monkeypatch):
    (world := World(monkeypatch)).load()
    world.read(B=2000)
    plan = approved(trip("A"), trip("B", vehicle=2))
    world.at("06:30")
    dispatch_trip(to("A", plan))
    close("B")
    order(world)
    refresh_outlooks()
    check_if_due()
    report = latest_report()
    assert report == make_report()
    assert all([report.findings, report.overdue, report.late, report.run_outs, report.order_risks])


@pytest.mark.parametrize(
    "change",
    [
        lambda world, plan: close("A"),
        lambda world, plan: Station.objects.filter(code="C").delete(),
        lambda world, plan: Tank.objects.update(capacity=11000),
        lambda world, plan: Depot.objects.update(load_minutes=600),
        lambda world, plan: VehicleType.objects.update(max_trips=1),
        lambda world, plan: Network.objects.update(detour_factor=3),
        lambda world, plan: SupplyLimit.objects.create(
            depot=Depot.objects.get(), product=Tank.objects.first().product, kind="out"
        ),
        lambda world, plan: take_out_of_service((VehicleType.objects.get(), 1), MONDAY),
        lambda world, plan: order(world),
        lambda world, plan: dispatch_trip(to("B", plan)),
        lambda world, plan: report_stop(to("A", plan), "A"),
        lambda world, plan: complete_trip(to("A", plan)),
        lambda world, plan: cancel_trip(to("C", plan)),
    ],
)
def test_a_change_outdates_the_check_until_the_next(world, plan, change):
    world.at("06:00")
    dispatch_trip(to("A", plan))
    check_if_due()
    world.at("06:00:30")
    assert latest_report().is_current
    change(world, plan)
    assert not latest_report().is_current
    check_if_due()
    assert latest_report().is_current


@pytest.mark.parametrize("change", [cancel_trip, complete_trip, lambda row: remove_stop(row, "A")])
def test_a_finding_goes_as_soon_as_its_trip_changes(world, change):
    changed = to("A", approved(trip("A", "B")))
    close("A")
    check_if_due()
    assert latest_report().blocked == {changed.pk}
    world.at("02:01")
    change(changed)
    assert latest_report().findings == []


def test_a_dispatch_leaves_the_other_trips_findings(world, plan):
    close("A")
    world.at("07:00")
    check_if_due()
    assert len(latest_report().overdue) == 2
    world.at("07:01")
    dispatch_trip(to("B", plan))
    report = latest_report()
    assert [*report.blocked] == report.overdue == [to("A", plan).pk]


def test_an_order_that_has_changed_is_no_longer_listed(admin_client, world, plan):
    first, second = order(world), order(world, "O2")
    check_if_due()
    world.at("02:01")
    cancel_orders(Order.objects.with_progress().filter(pk=first.pk))
    assert [each for each, *_ in admin_client.get("/admin/").context["order_risks"]] == [second]


def test_nothing_is_shown_of_an_earlier_plans_check(admin_client, api, world, plan):
    close("A")
    check_if_due()
    assertContains(admin_client.get("/admin/"), "1 trip cannot be dispatched")
    world.at("02:01")
    new = approved(trip("B"))
    assertContains(overview := admin_client.get("/admin/"), "Not checked yet")
    for words in ("cannot be dispatched", "No tank falls short", "No tank runs dry"):
        assertNotContains(overview, words)
    answer = api.get(f"/api/v1/plans/{new.pk}/check/").json()
    assert (answer["checked_at"], answer["is_current"], answer["findings"]) == (None, False, [])
    assertContains(admin_client.get(f"/admin/planning/plan/{plan.pk}/check/"), "no longer in force")


def test_a_trips_card_and_its_dispatch_do_not_wait_for_the_worker(admin_client, world, plan):
    check_if_due()
    url = f"/admin/planning/plan/{plan.pk}/"
    assertContains(admin_client.get(f"{url}change/"), "The plan still holds")
    world.at("02:01")
    close("A")
    page = admin_client.get(f"{url}change/")
    for words in ("A is closed", "check of Mon 02:00:00 is out of date", "running to check it"):
        assertContains(page, words, count=1)
    assertNotContains(page, "still holds")
    with pytest.raises(RefusedError, match="A is closed"):
        dispatch_trip(to("A", plan))
    check_if_due()
    assertContains(admin_client.get(f"{url}check/"), "A is closed")


def test_a_check_that_no_worker_renews_goes_out_of_date(world, plan):
    check_if_due()
    world.at("02:11")
    assert not latest_report().holds


def test_the_next_check_comes_sooner_the_more_has_changed(world, plan):
    check_if_due()
    assert (is_checked_after(world, 99), is_checked_after(world, 100)) == (False, True)
    world.read(A=5000)
    refresh_outlooks()
    assert (is_checked_after(world, 9), is_checked_after(world, 10)) == (False, True)
    close("A")
    assert (is_checked_after(world, 1), is_checked_after(world, 2)) == (False, True)
    Run.objects.filter(pk=begin().pk).update(
        status="running", started_at=world.now, heartbeat_at=world.now, worker="w"
    )
    close("B")
    assert (is_checked_after(world, 9), is_checked_after(world, 10)) == (False, True)


def test_only_one_worker_checks(world, plan):
    Worker.objects.create(name="another", seen_at=world.now)
    check_if_due()
    assert not StoredCheck.objects.exists()


def test_a_check_that_fails_says_so_and_is_not_repeated_at_once(
    monkeypatch, admin_client, world, plan
):
    monkeypatch.setattr(stored_check, "make_report", lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        check_if_due()
    assert not is_checked_after(world, 30)
    assertContains(admin_client.get("/admin/"), "It could not be checked")


def test_a_check_in_another_releases_format_counts_as_none(world, plan):
    check_if_due()
    StoredCheck.objects.update(report={"findings": 3})
    assert latest_report().checked_at is None

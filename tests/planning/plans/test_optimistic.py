"""Changes that are worked out without the write lock, while others change the same plan."""

from contextlib import contextmanager
from contextvars import Context

import pytest
from django.db import OperationalError, connection

from core.transactions import consistent_read
from network.models import Station, Tank, VehicleType
from planning.dispatch import ReportedDrop, cancel_trip, complete_trip, dispatch_trip
from planning.dispatch.batches import complete_trips, dispatch_trips
from planning.exceptions import RefusedError
from planning.models import Order, Plan, PlanningSettings, Trip
from planning.orders.changes import cancel_orders
from planning.plans import approval, optimistic
from planning.plans.edits import move_stop, remove_stop
from planning.plans.in_force.check import check_trips
from planning.plans.in_force.stored_check import latest_report
from planning.plans.order_offers import fit_order, offers_for
from planning.plans.pins import pin_trip
from planning.plans.placement import NewTrip
from planning.plans.proposals import Proposal
from planning.plans.row_values import stored_trips
from planning.plans.stop_pins import pin_stop, unpin_stop
from planning.plans.undo import undo_edit
from solver.choices import RunStatus
from solver.engine import PlanBuilder
from solver.models import Run
from solver.tasks import _finish
from tests.locks import PATIENCE, in_thread, open_elsewhere
from tests.network.spreadsheets.files import load
from tests.planning.orders.builders import fetch, place, serving
from tests.planning.plans.test_edits import EDITS
from tests.planning.world import (
    TUESDAY,
    approved,
    begin,
    calls,
    document_of,
    proposed,
    take_out_of_service,
    to,
)
from tests.solver.engine.builders import trip

pytestmark = pytest.mark.usefixtures("world")


@pytest.fixture
def plan():
    return approved(trip("A", "B"), trip("C", vehicle=2))


@pytest.fixture
def meanwhile(monkeypatch):
    """Have somebody else make these changes: one each time that a change has been worked out."""
    waiting, making = [], []

    @contextmanager
    def read_then_change():
        with consistent_read():
            yield
        if waiting and not making:
            making.append(waiting.pop(0))
            Context().run(making[0])
            making.clear()

    monkeypatch.setattr(optimistic, "consistent_read", read_then_change)
    return lambda *changes: waiting.extend(changes)


def listed(plan):
    return calls(row.to_document() for row in Trip.objects.listed_in(plan))


def close(code):
    station = Station.objects.get(code=code)
    station.in_use = False
    station.save()


def test_an_edit_builds_on_one_that_came_first(plan, meanwhile):
    meanwhile(lambda: remove_stop(to("C", plan), "C"))
    edit = remove_stop(to("A", plan), "A")
    assert listed(plan) == [["B"]]
    assert (edit.document["costs"]["total"], edit.cost_change) == (60, -60)
    undo_edit(plan)
    assert listed(plan) == [["A", "B"]]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda plan: dispatch_trip(to("B", plan)), "is already dispatched"),
        (lambda plan: cancel_trip(to("B", plan)), "is already cancelled"),
        (lambda plan: pin_stop(to("B", plan), "B"), "B is pinned to its day"),
        (lambda plan: approved(trip("C")), "is superseded"),
        (lambda plan: close("B"), "B is no longer in use"),
        (
            lambda plan: take_out_of_service((VehicleType.objects.get(), 1), TUESDAY),
            "is out of service",
        ),
    ],
)
def test_an_edit_is_refused_as_if_it_had_come_second(plan, meanwhile, change, reason):
    meanwhile(lambda: change(plan))
    with pytest.raises(RefusedError, match=reason):
        move_stop(to("B", plan), "B", NewTrip(TUESDAY, "truck", 1))
    assert not plan.routes.filter(date=TUESDAY).exists()


def test_undoing_an_edit_keeps_a_pin_that_came_first(plan, meanwhile):
    meanwhile(lambda: pin_trip(to("A", plan)))
    remove_stop(to("B", plan), "B")
    undo_edit(plan)
    assert to("A", plan).is_pinned


def test_an_order_that_was_cancelled_first_is_not_fitted(plan, meanwhile):
    order = place(station="C")
    meanwhile(lambda: cancel_orders([fetch()]))
    with pytest.raises(RefusedError, match="needs nothing more"):
        fit_order(order)
    assert not plan.edits.exists()


def test_a_new_order_takes_the_next_code_that_is_still_free(plan, meanwhile):
    meanwhile(lambda: place(""))
    fit_order(order := Order(tank=Tank.objects.get(station__code="C"), quantity=6000))
    assert (order.code, fetch(order.code).planned) == ("ORD-00002", 6000)


def test_a_stop_is_unpinned_in_a_proposal_that_came_first(plan, meanwhile):
    pin_stop(to("C", plan), "C")
    meanwhile(lambda: proposed(serving(**{Order.objects.get().code: 8000})))
    unpin_stop(to("C", plan), "C")
    assert to("C", Plan.objects.latest_proposal()).stops.get().drops.get().order == ""


def test_a_trip_that_was_edited_first_is_dispatched_as_it_is_now(plan, meanwhile):
    meanwhile(lambda: remove_stop(to("B", plan), "B"))
    dispatch_trips([to("A", plan), to("C", plan)])
    assert calls(row.spec() for row in Trip.objects.dispatched()) == [["A"], ["C"]]


def test_a_batch_leaves_a_trip_that_was_completed_first(world, plan, meanwhile):
    world.at("12:00")
    meanwhile(lambda: complete_trip(to("C", plan), drops=[ReportedDrop(1, 7000)]))
    complete_trips([to("A", plan), to("C", plan)])
    assert [drop.quantity for drop in to("C", plan).consignment.actual_drops.all()] == [7000]
    assert to("A", plan).state == "completed"


def test_an_edit_is_made_however_busy_the_others_are(plan, meanwhile):
    meanwhile(*[lambda: place("")] * 10)
    remove_stop(to("B", plan), "B")
    assert (listed(plan), Order.objects.count()) == ([["A"], ["C"]], optimistic.ATTEMPTS)


def test_readings_do_not_make_an_edit_begin_again(world):
    version = optimistic.planning_version()
    world.read(A=9000)  # a correction, which is logged
    assert optimistic.planning_version() == version


@pytest.mark.parametrize(
    ("step", "body"), [("remove-stop", {"station": "B"}), ("cancel", {}), ("dispatch", {})]
)
@pytest.mark.parametrize(("pinned", "status"), [("A", 412), ("C", 200)])
def test_if_match_holds_until_the_write(api, world, plan, meanwhile, step, body, pinned, status):
    url = f"/api/v1/trips/{to('A', plan).pk}/"
    headers = {"If-Match": api.get(url)["ETag"]}
    world.at("03:00")
    meanwhile(lambda: pin_trip(to(pinned, plan)))
    assert api.post(f"{url}{step}/", body, headers=headers).status_code == status


def test_if_match_holds_until_an_approval_is_written(api, world, monkeypatch):
    plan = proposed(trip("A", "B"))
    url = f"/api/v1/plans/{plan.pk}/"
    headers = {"If-Match": api.get(url)["ETag"]}
    world.at("03:00")

    def edit_meanwhile(plan):
        Context().run(remove_stop, to("B", plan), "B")
        return []

    monkeypatch.setattr(approval, "conflicts_with_network", edit_meanwhile)
    assert api.post(f"{url}approve/", headers=headers).status_code == 412


def test_a_proposal_inherits_a_pin_that_came_while_it_was_worked_out(plan):
    run = begin()
    document = document_of(run, trip("C", vehicle=2))
    proposal = Proposal(run, document)
    pin_trip(to("C", plan))
    Run.objects.filter(pk=run.pk).end(RunStatus.FINISHED, result=document.to_json_data())
    assert to("C", proposal.save()).is_pinned


@pytest.mark.parametrize(
    "cancel",
    [
        lambda api: load("orders", "code,status\nO1,Cancelled\n"),
        lambda api: api.post("/api/v1/orders/O1/cancel/").json()["state"],
    ],
)
def test_a_saved_order_is_no_failure_if_the_plan_cannot_follow(api, meanwhile, cancel):
    def be_busy():
        raise OperationalError("database is locked")

    place()
    plan = approved(serving(O1=6000))
    meanwhile(be_busy)
    cancel(api)
    assert (fetch().state, listed(plan)) == ("cancelled", [["A"]])
    with pytest.raises(RefusedError, match="has been cancelled"):
        dispatch_trip(to("A", plan))


def test_a_reader_sees_no_half_of_an_edit(api, plan, transactional_db):
    edited, edits = to("A", plan), []
    readers = [
        lambda: latest_report().findings,
        lambda: check_trips([edited.consignment_id]).findings,
        lambda: calls(row.sheet.spec for row in Trip.objects.listed_in(plan).read_sheets()),
        lambda: calls(row.to_document() for row in stored_trips(plan)),
        lambda: api.get(f"/api/v1/trips/{edited.pk}/").json()["stops"],
        lambda: api.get(f"/api/v1/routes/{edited.route_id}/").json()["trips"][0]["stops"],
        lambda: api.get("/api/v1/routes/").json()["results"][0]["trips"][0]["stops"],
    ]

    def edit_around_drops(execute, sql, *args):
        if edits and 'FROM "planning_drop"' in sql.split(" WHERE ")[0]:
            in_thread(edits.pop()).result(PATIENCE)
        return execute(sql, *args)

    for read in readers:
        before = read()
        edits.append(lambda: remove_stop(edited, "B"))
        with connection.execute_wrapper(edit_around_drops):
            seen = read()
        assert listed(plan) == [["A"], ["C"]]
        assert seen in (before, read())
        undo_edit(plan)


def holds_the_lock():
    if not connection.in_atomic_block:
        return False
    is_sqlite = connection.vendor == "sqlite"
    with connection.cursor() as cursor:
        cursor.execute("PRAGMA query_only" if is_sqlite else "SHOW transaction_read_only")
        return cursor.fetchone()[0] in (0, "off")


@pytest.fixture
def locked_evaluations(transactional_db, monkeypatch):
    """For each `PlanBuilder` that is made or evaluated, whether that was under the write lock."""
    seen = []

    def watched(method):
        def call(*args):
            seen.append(holds_the_lock())
            return method(*args)

        return call

    for name in ("_reset", "_evaluate"):
        monkeypatch.setattr(PlanBuilder, name, watched(getattr(PlanBuilder, name)))
    return seen


def test_no_plan_is_evaluated_under_the_lock(api, admin_client, world, plan, locked_evaluations):
    def check(change, *args, **kwargs):
        locked_evaluations.clear()
        result = change(*args, **kwargs)
        assert getattr(result, "status_code", 200) in (200, 302)
        assert set(locked_evaluations) == {False}, change

    for edit, _ in EDITS.values():
        check(edit, plan)
        check(undo_edit, plan)
    pin_stop(to("C", plan), "C")
    check(unpin_stop, to("C", plan), "C")

    anything = {"headers": {"If-Match": "*"}}
    order, orders = place(station="C"), "/api/v1/orders/O1/"
    check(api.post, f"{orders}fit/", {}, **anything)
    check(api.patch, orders, {"quantity": 5000}, **anything)
    check(api.post, f"{orders}cancel/", **anything)
    check(fit_order, order := place("O2", "C"))
    check(
        admin_client.post,
        "/admin/planning/order/",
        {"action": "cancel", "_selected_action": order.pk},
    )
    check(api.post, f"/api/v1/trips/{to('A', plan).pk}/cancel/", **anything)

    PlanningSettings.objects.update(approve_automatically=True)
    document = document_of(run := begin(), trip("A", vehicle=1))
    check(_finish, run, document, {"result": document.to_json_data()})
    assert Plan.objects.in_force().run_id == run.pk
    check(api.post, f"/api/v1/trips/{to('A', run.plan).pk}/dispatch/", **anything)


def test_dry_runs_and_offers_do_not_wait_for_the_lock(api, plan, transactional_db):
    order, url = place(station="C"), f"/api/v1/trips/{to('B', plan).pk}/remove-stop/"
    with open_elsewhere():
        answer = api.post(url, {"station": "B", "dry_run": True}, headers={"If-Match": "*"})
        assert answer.json()["cost_change"] == -20
        assert fit_order(order, dry_run=True).cost_change == offers_for(order)[0].edit.cost_change

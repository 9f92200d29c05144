from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import IntegrityError, connection

from network.models import Station, VehicleType
from planning.dispatch import cancel_trip, complete_trip, dispatch_trip
from planning.exceptions import RefusedError
from planning.models import Plan, PlanningSettings
from planning.plans import approval, proposals
from planning.plans.approval import approve_plan, reject_plan
from planning.plans.edits import remove_stop
from planning.plans.pins import pin_trip
from planning.replan.pipeline import next_scenario
from planning.scenarios.loader import load_scenario
from tests.factories import UserFactory, stored_plan
from tests.planning.world import (
    MONDAY,
    TUESDAY,
    approved,
    begin,
    finish,
    network,
    proposed,
    take_out_of_service,
    to,
)
from tests.solver.engine.builders import trip

pytestmark = pytest.mark.usefixtures("world")


def states():
    return list(Plan.objects.order_by("id").values_list("state", flat=True))


def refusal(plan):
    before = states()
    with pytest.raises(RefusedError) as refused:
        approve_plan(plan)
    assert states() == before
    return str(refused.value)


def test_approval_says_who_and_when(world):
    approve_plan(proposed(trip("A")), user := UserFactory())
    assert (Plan.objects.in_force().approved_by, Plan.objects.in_force().approved_at) == (
        user,
        world.now,
    )


def test_it_supersedes_the_plan_in_force_and_earlier_proposals_only():
    approved(), proposed()
    chosen, _ = proposed(), proposed()
    approve_plan(chosen)
    assert states() == ["superseded", "superseded", "approved", "proposed"]


def test_approving_again_changes_nothing(world):
    plan, at = approved(trip("A")), world.now
    world.at("23:00")
    approve_plan(plan, UserFactory())
    assert (Plan.objects.in_force().approved_at, Plan.objects.in_force().approved_by) == (at, None)


def test_the_database_refuses_a_second_plan_in_force():
    approved(), proposed()
    with pytest.raises(IntegrityError):
        Plan.objects.update(state="approved")


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("same_plan", [False, True])
def test_two_approvals_at_once_leave_exactly_one_plan_in_force(monkeypatch, same_plan):
    approved()
    older, newer = proposed(trip("A")), proposed(trip("B"))
    both_checked, check = Barrier(2, timeout=30), approval.conflicts_with_network

    def check_and_wait(*arguments, **options):
        reasons = check(*arguments, **options)
        both_checked.wait()
        return reasons

    def try_approving(pk):
        try:
            approve_plan(Plan.objects.get(pk=pk))
        except RefusedError as refused:
            return str(refused)
        finally:
            connection.close()

    monkeypatch.setattr(approval, "conflicts_with_network", check_and_wait)
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(try_approving, [(newer if same_plan else older).pk, newer.pk])
    assert states() == ["superseded", "superseded", "approved"]
    assert second is None
    assert first in (None, f"A newer plan, {newer.pk}, has been approved.")


def test_a_rejected_plan_stays_rejected():
    reject_plan(plan := proposed(), user := UserFactory())
    assert (plan.rejected_by, refusal(plan)) == (user, f"{plan} was rejected.")


def test_the_plan_in_force_cannot_be_rejected():
    with pytest.raises(RefusedError, match="Only a proposal"):
        reject_plan(approved())


def test_a_slow_run_is_overtaken_by_a_newer_plan():
    slow, newer = begin(), approved()
    assert refusal(finish(slow)) == f"A newer plan, {newer.pk}, has been approved."


@pytest.mark.parametrize(
    ("event", "reason"),
    [
        (dispatch_trip, "has been dispatched"),
        (complete_trip, "has been completed"),
        (pin_trip, "has been pinned in plan"),
    ],
)
def test_a_plan_that_lacks_what_was_done_meanwhile_is_refused(event, reason):
    old, new = approved(trip("A")), proposed(trip("B"))
    event(to("A", old))
    assert f"It lacks the trip of truck 1 to A on Mon 4 Jan, which {reason}" in refusal(new)


@pytest.mark.parametrize("event", [dispatch_trip, complete_trip, pin_trip])
@pytest.mark.parametrize("while_solving", [True, False])
def test_a_plan_that_has_it_is_approved_and_shows_it(world, event, while_solving):
    old, run = approved(trip("A")), begin()
    new = None if while_solving else finish(run, trip("A"))
    world.at("08:00")
    event(to("A", old))
    approve_plan(new := new or finish(run, trip("A")))
    before, after = to("A", old), to("A", new)
    assert (after.consignment, after.is_pinned) == (before.consignment, event is pin_trip)


@pytest.mark.parametrize("while_solving", [True, False])
def test_a_plan_that_counts_on_a_cancelled_trip_is_refused(while_solving):
    old, run = approved(trip("A")), begin()
    new = None if while_solving else finish(run, trip("A"))
    cancel_trip(to("A", old))
    assert "which has been cancelled" in refusal(new or finish(run, trip("A")))


def test_a_plan_from_before_an_edit_is_refused():
    old, new = approved(trip("A", "B")), proposed(trip("A", "B"))
    remove_stop(to("B", old), "B")
    assert "It calls at B on Mon 4 Jan, where a planner removed the stop" in refusal(new)


def test_a_breakdown_stops_the_plans_that_use_the_truck():
    uses_it, spares_it = proposed(trip("A", day=2)), proposed(trip("A", day=2, vehicle=2))
    take_out_of_service((VehicleType.objects.get(), 1), TUESDAY)
    assert "when truck 1 is out of service" in refusal(uses_it)
    approve_plan(spares_it)
    assert Plan.objects.in_force() == spares_it


@pytest.mark.parametrize(
    ("clock", "day", "reason"),
    [("17:00", MONDAY, "after the shift ends at 18:00"), ("05:00", TUESDAY, "its day has passed")],
)
def test_a_plan_whose_trips_time_has_passed_is_refused(world, clock, day, reason):
    plan = proposed(trip("A"))
    world.at(clock, day)
    assert reason in refusal(plan)


def test_a_late_start_that_still_works_is_no_obstacle(world):
    plan = proposed(trip("A"))
    world.at("09:00")
    approve_plan(plan)
    assert Plan.objects.in_force() == plan


def test_a_plan_whose_days_are_over_is_refused(world):
    plan = proposed()
    world.at("02:00", MONDAY.replace(day=7))
    assert refusal(plan) == "Its last day, Wed 6 Jan, has passed."


@pytest.mark.parametrize(
    ("levels", "reason"),
    [
        ({"A": 27000}, "Tank T1 of A has no room for its drop on Mon 4 Jan"),
        ({"B": 1000}, "Tank T1 of B would run dry on Mon 4 Jan"),
        ({"C": 100}, "Tank T1 of C would run dry"),
    ],
)
def test_readings_that_upset_a_plan_stop_it(world, levels, reason):
    plan = proposed(trip("A"), trip("C", vehicle=2, day=2))
    world.at("04:00")
    world.read(**levels)
    world.at("05:00")
    world.read(**{code: level - 50 for code, level in levels.items()})
    assert reason in refusal(plan)


def test_a_tank_that_now_runs_dry_hours_before_its_truck_stops_the_plan(world):
    world.load({"shift": ["16:00", "23:00"]})
    plan = proposed(trip("A"))
    for clock, level in [("04:00", 500), ("05:00", 400)]:
        world.at(clock)
        world.read(A=level)
    assert refusal(plan) == "Tank T1 of A would run dry before its truck comes at 17:00."


def test_routine_readings_do_not(world):
    plan = proposed(trip("A"))
    world.at("05:00")
    world.read(A=9900, B=9400, C=9700)
    approve_plan(plan)
    assert Plan.objects.in_force() == plan


def test_a_dry_tank_that_the_plan_reports_does_not(world):
    world.load({"count": 0}, days=7)
    for clock, level in [("04:00", 500), ("05:00", 400)]:
        world.at(clock)
        world.read(A=level)
    assert approved().warnings.get().station == "A"


def test_a_deleted_station_stops_the_plan():
    plan = proposed(trip("A"))
    Station.objects.filter(code="A").delete()
    assert "unknown station 'A'" in refusal(plan)


@pytest.fixture
def automatic():
    PlanningSettings.objects.update(approve_automatically=True)


def test_a_setting_approves_each_new_plan(automatic):
    proposed(), proposed()
    assert states() == ["superseded", "approved"]


def test_an_overtaken_plan_stays_proposed_with_the_reason(automatic):
    old, run = proposed(trip("A")), begin()
    dispatch_trip(to("A", old))
    assert "has been dispatched" in finish(run).refusal
    assert states() == ["approved", "proposed"]


@pytest.mark.parametrize("step", ["conflicts_with_network", "approve_new_plan"])
def test_a_fault_in_the_check_does_not_lose_the_plan(automatic, monkeypatch, step):
    monkeypatch.setattr(proposals, step, lambda *arguments, **options: 1 / 0)
    assert "ZeroDivisionError" in proposed().refusal


def test_a_plan_of_another_scenario_is_not_approved_automatically(automatic):
    assert stored_plan().state == "proposed"


def test_a_new_network_is_planned_free_of_the_old_ones_work():
    plan = approved(trip("A"), trip("B", vehicle=2))
    dispatch_trip(to("A", plan))
    pin_trip(to("B", plan))
    load_scenario(network(), replace=True)
    assert (Plan.objects.in_force(), next_scenario().fixed_trips) == (None, [])


def test_a_trip_dispatched_for_tomorrow_may_follow_one_that_is_not():
    Station.objects.filter(code="A").update(window_start="06:00", window_end="07:30")
    trips = trip("A", day=2), trip("B", day=2)
    first = approved(*trips)
    second = proposed(*trips)
    dispatch_trip(to("B", first))
    approve_plan(second)
    assert Plan.objects.in_force() == second


def test_a_plan_is_refused_automatically_for_the_reasons_of_a_planners_approval(automatic, world):
    run = begin()
    world.at("02:10")
    world.read(A=29000)
    plan = finish(run, trip("A"))
    with pytest.raises(RefusedError, match="has no room") as refusal:
        approve_plan(plan)
    assert plan.refusal == str(refusal.value)

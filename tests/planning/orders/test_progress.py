"""An order's state and remainder follow its trips."""

from datetime import timedelta

import pytest
from django.db import transaction
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from planning.dispatch import ReportedDrop, cancel_trip, complete_trip, dispatch_trip
from planning.models import Order, Trip
from planning.orders.changes import follow_changes
from planning.plans.approval import approve_plan
from planning.plans.edits import remove_stop
from planning.plans.pins import pin_trip
from planning.plans.proposals import Proposal
from solver.choices import RunStatus
from solver.engine import parse_scenario, solve
from solver.models import Run
from tests.planning.orders.builders import at, deliver, fetch, place, progress, serving
from tests.planning.world import OPTIONS, TUESDAY, approved, begin, proposed, to
from tests.solver.engine.strategies import examples


def test_an_order_goes_from_open_to_delivered(world):
    place()
    plan = proposed(serving(O1=6000))
    assert progress() == ("open", 6000)
    approve_plan(plan)
    assert (*progress(), fetch().planned) == ("planned", 6000, 6000)
    world.at("06:00")
    dispatch_trip(to("A", plan))
    assert (fetch().state, fetch().planned, fetch().on_the_road) == ("planned", 0, 6000)
    world.at("08:00")
    complete_trip(to("A", plan))
    assert (*progress(), fetch().delivered, fetch().on_the_road) == ("delivered", 0, 6000, 0)


@pytest.mark.parametrize(
    ("least", "delivered", "expected"),
    [
        (None, 0, ("open", 6000)),
        (None, 4000, ("open", 2000)),
        (None, 5950, ("delivered", 0)),
        (None, 6100, ("delivered", 0)),
        (4000, 4000, ("delivered", 0)),
        (4000, 3000, ("open", 3000)),
        (0, 0, ("open", 6000)),
        (0, 10, ("delivered", 0)),
    ],
)
def test_what_a_short_drop_leaves(world, least, delivered, expected):
    place(min_quantity=least)
    plan = approved(serving(O1=6000))
    world.at("08:00")
    deliver(to("A", plan), delivered)
    assert progress() == expected


def test_a_corrected_report_opens_the_order_again(world):
    place()
    trip = to("A", approved(serving(O1=6000)))
    world.at("08:00")
    complete_trip(trip)
    deliver(trip, 600)
    assert progress() == ("open", 5400)


@pytest.mark.parametrize(
    "undo", [cancel_trip, lambda trip: remove_stop(trip, "A"), lambda trip: approved()]
)
def test_an_order_that_loses_its_trip_is_open(world, undo):
    place()
    trip = to("A", approved(serving(O1=6000)))
    world.at("03:00")
    undo(trip)
    assert (*progress(), fetch().updated_at) == ("open", 6000, world.now)


def test_a_trip_that_two_plans_list_counts_once(world):
    place(quantity=12000)
    plan = approved(serving(O1=6000))
    world.at("06:00")
    dispatch_trip(to("A", plan))
    approved()
    assert (fetch().state, fetch().on_the_road, fetch().planned) == ("open", 6000, 0)


def test_a_new_order_does_not_inherit_the_deliveries_of_a_deleted_one(world):
    place()
    plan = approved(serving(O1=6000))
    world.at("08:00")
    complete_trip(to("A", plan))
    fetch().tank.delete()
    place(station="B")
    assert progress() == ("open", 6000)


def test_an_order_without_a_code_gets_the_next_number(world):
    place("ORD-00009"), place("ORD-7"), place("ORD-00010x")
    assert [place("").code, place("").code] == ["ORD-00010", "ORD-00011"]


def replan():
    run = begin()
    document = solve(parse_scenario(run.scenario), OPTIONS)
    with transaction.atomic():
        Run.objects.filter(pk=run.pk).end(RunStatus.FINISHED, result=document.to_json_data())
        approve_plan(Proposal(Run.objects.get(pk=run.pk), document).save())


def change(code, **fields):
    Order.objects.filter(code=code).update(**fields)
    follow_changes([code])


_CODES = st.sampled_from(["O1", "O2"])
_STEPS = st.one_of(
    st.tuples(st.sampled_from(["replan", "dispatch", "pin", "cancel trip"])),
    st.tuples(st.just("complete"), st.sampled_from([0, 0.5, 1, 1.1])),
    st.tuples(st.just("quantity"), _CODES, st.sampled_from([500, 7000, 20000])),
    st.tuples(st.just("cancelled"), _CODES, st.booleans()),
    st.tuples(st.just("postpone"), _CODES),
)


def _take(step, world):
    planned = min(Trip.objects.to_dispatch(), key=Trip.loads_at, default=None)
    out = Trip.objects.dispatched().first()
    match step:
        case ("replan",):
            replan()
        case ("dispatch",) if planned:
            world.now = max(world.now, planned.loads_at())
            dispatch_trip(planned)
        case ("pin",) if planned:
            pin_trip(planned)
        case ("cancel trip",) if out or planned:
            cancel_trip(out or planned)
        case ("complete", share) if out:
            world.now = max(world.now, out.loads_at() + out.duration())
            first = out.stops.all()[0].drops.all()[0]
            report = ReportedDrop(first.compartment, first.quantity * share, number=1)
            complete_trip(out, drops=[report])
        case ("quantity" | "cancelled" as name, code, value):
            change(code, **{name: value})
        case ("postpone", code):
            change(code, earliest=at("06:00", TUESDAY), latest=at("18:00", TUESDAY))


def _shown(order):
    return order.state, order.delivered, order.on_the_road, order.planned


@settings(examples(10), phases=[Phase.generate])
@given(steps=st.lists(_STEPS, min_size=3, max_size=8))
def test_after_any_day_a_replan_is_approved_and_completes_every_order(world, steps):
    with transaction.atomic():
        world.at("02:00")
        place(quantity=20000, latest=world.now + timedelta(1)), place("O2", "B")
        replan()
        for step in [("dispatch",), *steps]:
            before = list(Order.objects.with_progress())
            world.now += timedelta(seconds=1)
            _take(step, world)
            for old in before:
                new = fetch(old.code)
                assert _shown(new) == _shown(old) or new.updated_at > old.updated_at
        replan()
        for order in Order.objects.with_progress():
            assert order.state != "open"
            assert order.planned == pytest.approx(max(0, order.remaining - order.on_the_road))
        transaction.set_rollback(True)

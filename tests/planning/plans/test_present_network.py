"""Offers and edits put no new work where the network has forbidden it since the plan's run."""

import pytest

from network.models import Depot, Station, SupplyLimit, Tank
from planning.dispatch import dispatch_trip
from planning.exceptions import RefusedError
from planning.plans.edits import AskedDrop, add_stop, move_stop, remove_stop, set_quantities
from planning.plans.order_offers import fit_order, offers_for
from planning.plans.placement import NewTrip
from planning.plans.trip_edits import reassign_trip, set_trip_time
from planning.plans.undo import undo_edit
from tests.planning.orders.builders import at, place
from tests.planning.world import MONDAY, TUESDAY, approved, to
from tests.solver.engine.builders import trip

ON_TUESDAY = {"earliest": at("00:00", TUESDAY), "latest": at("23:59", TUESDAY)}


@pytest.fixture
def plan(world):
    return approved(trip("B", day=2), trip("C"))


def station(code, **fields):
    Station.objects.filter(code=code).update(**fields)


def limit(kind, **fields):
    key = {"depot": Depot.objects.get(), "product": Tank.objects.first().product}
    SupplyLimit.objects.create(**key, kind=kind, first_day=TUESDAY, last_day=TUESDAY, **fields)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda: station("A", closed_on=["tue"]), "A is closed on Tue 5 Jan"),
        (lambda: Depot.objects.update(closed_on=["tue"]), "D is closed on Tue 5 Jan"),
        (lambda: limit("out"), "D has no diesel left on Tue 5 Jan"),
        (lambda: limit("daily", quantity=9000), "only 1,000 L of diesel left"),
    ],
)
def test_an_order_is_offered_on_the_next_day_that_is_allowed(plan, change, words):
    change()
    order, new = place(**ON_TUESDAY), NewTrip(TUESDAY, "truck", 2)
    assert {offer.unloads_at.day for offer in offers_for(order)} == {6}
    with pytest.raises(RefusedError, match=words):
        fit_order(order, new)
    with pytest.raises(RefusedError, match=words):
        add_stop(plan, new, "A", [AskedDrop("T1", 6000)])


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"window_start": "04:00", "window_end": "05:00"}, "after its hours"),
        ({"admits_all_vehicle_types": False}, "may not call at A"),
    ],
)
def test_a_stations_new_rules_hold(plan, fields, words):
    station("A", **fields)
    with pytest.raises(RefusedError, match=words):
        offers_for(place(**ON_TUESDAY))
    with pytest.raises(RefusedError, match=words):
        add_stop(plan, to("B", plan), "A", [AskedDrop("T1", 6000)])


def test_a_lower_limit_of_visits_holds(world):
    station("B", max_visits_per_day=2)
    plan = approved(trip("B"))
    station("B", max_visits_per_day=1)
    with pytest.raises(RefusedError, match="B takes no further visit"):
        add_stop(plan, NewTrip(MONDAY, "truck", 2), "B", [AskedDrop("T1", 6000)])


def test_no_offer_is_on_a_trip_that_cannot_be_dispatched(plan):
    station("B", closed_on=["tue"])
    order = place(**ON_TUESDAY)
    assert to("B", plan) not in [offer.to for offer in offers_for(order)]
    fit_order(order)
    dispatch_trip(to("A", plan))


def test_nothing_is_moved_to_a_closed_day(plan):
    station("C", closed_on=["tue"])
    with pytest.raises(RefusedError, match="C is closed"):
        reassign_trip(to("C", plan), NewTrip(TUESDAY, "truck", 2))
    with pytest.raises(RefusedError, match="C is closed"):
        move_stop(to("C", plan), "C", to("B", plan))


def test_a_trip_that_no_longer_holds_can_be_mended_but_not_made_worse(plan):
    limit("daily", quantity=5000)
    station("C", closed_on=["mon"])
    set_quantities(to("B", plan), "B", [AskedDrop("T1", 6000)])
    set_trip_time(to("B", plan), "09:00")
    with pytest.raises(RefusedError, match="only 5,000 L"):
        set_quantities(to("B", plan), "B", [AskedDrop("T1", 7000)])
    remove_stop(to("C", plan), "C")
    with pytest.raises(RefusedError, match="C is closed"):
        undo_edit(plan)


def test_an_order_is_offered_though_on_top_of_the_planned_drop_it_would_overfill(world):
    world.read(A=20000)
    approved(trip("A"))

    offers = offers_for(place(quantity=6000, earliest=at("00:00"), latest=at("23:59")))

    assert {offer.unloads_at.day for offer in offers} == {4}

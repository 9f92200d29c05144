import pytest

from network.models import Tank, VehicleType
from planning.dispatch import dispatch_trip
from planning.exceptions import InputError, RefusedError
from planning.models import Order, Plan, Trip
from planning.orders.changes import cancel_orders, follow_changes
from planning.plans import order_offers
from planning.plans.draft import scenario_of
from planning.plans.edits import AskedDrop, add_stop, remove_stop
from planning.plans.order_offers import fit_order, offers_for
from planning.plans.placement import NewTrip
from planning.plans.undo import undo_edit
from planning.replan.pipeline import next_scenario
from solver import engine
from solver.engine import PlanBuilder, parse_document
from tests.planning.orders.builders import at, fetch, loads, place, progress, serving
from tests.planning.world import MONDAY, TUESDAY, approved, take_out_of_service, to
from tests.solver.engine.builders import trip

pytestmark = pytest.mark.usefixtures("world")

TUESDAY_MORNING = {"earliest": at("00:00", TUESDAY), "latest": at("12:00", TUESDAY)}


@pytest.fixture
def plan():
    """On Tuesday, truck 1 drives 30 km to B and back. A is 40 km from B and 50 from the depot."""
    place("O0", "B")
    return approved(serving(day=2, O0=6000))


def summary(order):
    return [(o.vehicle_name, o.edit.cost_change, o.is_late) for o in offers_for(order)]


def test_the_offers_are_the_cheapest_first_and_save_nothing(plan):
    order = Order(code="O1", tank=Tank.objects.get(station__code="A"), quantity=6000)
    order.earliest, order.latest = TUESDAY_MORNING.values()
    assert summary(order) == [
        ("truck 1", 60, False),
        ("truck 1", 100, False),
        ("truck 2", 100, False),
    ]
    assert (Order.objects.count(), plan.edits.count()) == (1, 0)


def test_of_many_trucks_the_nearest_are_tried_until_one_takes_the_order(plan, monkeypatch):
    monkeypatch.setattr(order_offers, "_TARGETS_IF_GOOD", 1)
    assert summary(place(**TUESDAY_MORNING)) == [("truck 1", 60, False)]
    take_out_of_service((VehicleType.objects.get(), 1), TUESDAY)
    assert summary(fetch()) == [("truck 2", 100, False)]


def test_each_offer_costs_what_it_said_and_keeps_the_rules(plan):
    order = place(**TUESDAY_MORNING)
    for offer in offers_for(order):
        edit, plan = fit_order(order, offer.to), Plan.objects.get()
        trips = parse_document(engine.Plan, plan.document).trips
        checked = PlanBuilder(scenario_of(plan), trips).to_plan("search")
        assert checked.costs.total == plan.total_cost == 60 + offer.edit.cost_change
        assert (str(edit), checked.unfilled_orders) == (str(offer.edit), [])
        assert progress() == ("planned", 6000)
        assert "O1" in loads(next_scenario().fixed_trips)[0]
        undo_edit(plan)
        assert (progress(), len(scenario_of(plan).orders)) == (("open", 6000), 1)


def test_a_fitted_order_is_dispatched_or_cancelled_like_any_other(plan):
    fit_order(place(**TUESDAY_MORNING))
    with pytest.raises(RefusedError, match="needs nothing more"):
        offers_for(fetch())
    cancel_orders([fetch()])
    follow_changes(["O1"])
    assert loads(row.spec() for row in Trip.objects.listed_in(plan)) == [{"O0": 6000}]
    assert Plan.objects.get().status != "shortfall"
    dispatch_trip(to("B", plan))


def test_only_what_a_raised_order_lacks_is_added(plan):
    Order.objects.update(quantity=7500)
    assert fit_order(fetch("O0")).cost_change == 0
    assert fetch("O0").planned == 7500


def test_no_offer_is_in_the_past_or_on_a_broken_truck(world, plan):
    world.at("11:30")
    take_out_of_service((VehicleType.objects.get(), 1), MONDAY)
    [offer] = offers_for(place(latest=at("12:00")))
    assert (offer.vehicle_name, offer.unloads_at, offer.is_late) == ("truck 2", at("12:30"), True)


def test_an_order_that_today_is_too_late_for_is_offered_tomorrow(world, plan):
    world.at("17:00")
    offer = offers_for(place(latest=at("18:00")))[0]
    assert (offer.unloads_at, offer.is_late) == (at("07:00", TUESDAY), True)
    assert "Order O1 is then late." in offer.edit.description


def test_an_offer_that_makes_another_order_late_says_so():
    place("O0", "B", latest=at("06:45"))
    approved(serving(O0=6000))
    take_out_of_service((VehicleType.objects.get(), 2), MONDAY)
    offers = offers_for(place(latest=at("07:00")))
    assert offers[0].setbacks == ["Order O0 is then late."]


def test_an_order_for_a_managed_tank_takes_the_place_of_its_planned_fuel():
    plan = approved(trip("C", day=2), trip("C", day=3))
    offer = offers_for(order := place(station="C", quantity=16000, **TUESDAY_MORNING))[0]
    assert (offer.to, offer.edit.cost_change) == (Trip.objects.first(), 0)
    assert "It takes the place of 8,000 L that this trip was to bring" in str(fit_order(order))
    assert fetch().planned == 16000
    assert Plan.objects.get().total_cost == plan.total_cost


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"quantity": 17000}, "do not suit that quantity. The nearest is 16,000 L"),
        ({"earliest": at("00:00", MONDAY.replace(day=9))}, "ends on Wed 6 Jan"),
    ],
)
def test_without_an_offer_there_is_a_reason(plan, fields, reason):
    with pytest.raises(RefusedError, match=reason):
        offers_for(place(**fields))


def test_its_least_quantity_will_do(plan):
    assert offers_for(place(quantity=17000, min_quantity=10000))[0].quantity == 16000


def test_it_needs_a_plan_in_force_that_knows_its_tank():
    with pytest.raises(RefusedError, match="No plan is in force"):
        offers_for(order := place())
    approved()
    Tank.objects.filter(pk=order.tank_id).update(code="T2")
    with pytest.raises(RefusedError, match="was made without"):
        offers_for(fetch())


def test_a_stop_at_a_call_in_tank_serves_its_open_order(plan):
    with pytest.raises(InputError, match="has no open order"):
        add_stop(plan, to("B", plan), "A", [AskedDrop("T1", 5000)])
    place()
    with pytest.raises(InputError, match="needs only 6,000 more"):
        add_stop(plan, to("B", plan), "A", [AskedDrop("T1", 7000)])
    add_stop(plan, NewTrip(MONDAY, "truck", 2), "A", [AskedDrop("T1", 6000)])
    assert progress() == ("planned", 6000)


def test_an_edit_reports_the_order_that_it_leaves_unfilled(plan):
    edit = remove_stop(to("B", plan), "B")
    assert (edit.shortfall_change, "Order O0 is then not filled." in str(edit)) == (6000, True)
    cancel_orders([fetch("O0")])
    with pytest.raises(RefusedError, match="which has been cancelled"):
        undo_edit(plan)

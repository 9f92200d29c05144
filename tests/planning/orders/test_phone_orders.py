import pytest
from pytest_django.asserts import assertContains

from access.models import Change
from network.models import Tank
from planning.dispatch import dispatch_trip
from planning.models import Order
from tests.planning.orders.builders import at, fetch, place, progress
from tests.planning.world import MONDAY, TUESDAY, approved, to
from tests.solver.engine.builders import trip

PHONE = "/admin/planning/order/phone/"


@pytest.fixture
def plan(world):
    return approved(trip("C", day=2))


@pytest.fixture
def call(world):
    tank = Tank.objects.get(station__code="A").pk
    return {"tank": tank, "quantity": 6000, "day": TUESDAY, "hours": "morning", "code": "ORD-00001"}


def best_offer(response):
    return {"offer": response.context["offers"][0][1]}


def test_an_order_is_saved_only_when_an_offer_is_booked_and_only_once(admin_client, plan, call):
    offered = admin_client.post(PHONE, call)
    assertContains(offered, "+40.00")
    assert not Order.objects.exists()
    booked = admin_client.post(PHONE, call | best_offer(offered), follow=True)
    assertContains(booked, "Put 6,000 L for order ORD-00001 on the trip of truck 1")
    admin_client.post(PHONE, call | best_offer(offered))
    order = fetch(Order.objects.get().code)
    assert (order.state, order.latest) == ("planned", at("12:00", TUESDAY))
    logged = Change.objects.filter(username="admin").values_list("kind", "action")
    assert sorted(logged) == [("order", "added"), ("plan", "edited")]


def test_an_offer_that_no_longer_holds_saves_nothing_and_gives_others(admin_client, plan, call):
    offer = best_offer(admin_client.post(PHONE, call))
    dispatch_trip(to("C", plan))
    for key in (offer, {"offer": "[1"}, {"offer": '["2027-01-05", "ship", 1, 1, null]'}):
        refused = admin_client.post(PHONE, call | key)
        assertContains(refused, "no longer holds")
        assert best_offer(refused) != offer
    assert not Order.objects.exists()


def test_without_a_plan_it_is_left_to_the_next_replan(admin_client, call):
    assertContains(admin_client.post(PHONE, call), "No plan is in force")
    admin_client.post(PHONE, call | {"leave": ""})
    assert progress("ORD-00001") == ("open", 6000)


@pytest.mark.parametrize(
    ("fields", "error"),
    [
        ({"day": MONDAY}, "That time has passed"),
        ({"day": ""}, "Choose the day"),
        ({"quantity": 0}, "Must be more than 0"),
        ({"min_quantity": 7000}, "more than the order"),
        ({"tank": "A"}, "Select a valid choice"),
        ({"tank": ""}, "This field is required"),
    ],
)
def test_a_wrong_value_saves_nothing(admin_client, world, call, fields, error):
    world.at("13:00")
    assertContains(admin_client.post(PHONE, call | fields | {"leave": ""}), error)
    assert not Order.objects.exists()


def test_an_open_order_is_fitted_from_its_page(admin_client, plan):
    fit = f"/admin/planning/order/{place().pk}/fit/"
    assertContains(admin_client.get(fit.replace("fit", "change")), fit)
    admin_client.post(fit, best_offer(admin_client.get(fit)))
    assert progress() == ("planned", 6000)

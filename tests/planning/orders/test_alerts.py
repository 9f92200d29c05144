"""Orders that are at risk, and the alerts about them."""

from datetime import timedelta

import pytest

from network.models import Station, Tank
from planning.alerts.mail import compose
from planning.dispatch import dispatch_trip
from planning.models import Alert, NightlySettings, Order
from planning.plans.in_force.order_risks import orders_at_risk
from tests.planning.orders.builders import at, fetch, place, serving
from tests.planning.world import approved, proposed, to


@pytest.fixture(autouse=True)
def recipient(world):
    NightlySettings(recipients=["desk@example.org"]).save()


def reported():
    alerts = Alert.objects.filter(event="order.unmet").order_by("id")
    return [{row["order"]: row["problem"] for row in alert.data["orders"]} for alert in alerts]


def risks():
    return {order.code: reason for order, reason in orders_at_risk()}


def test_one_alert_gives_each_unmet_order_and_its_reason():
    Station.objects.filter(code="B").update(closed_on=["mon", "tue", "wed"], name="Mill & Co")
    place(latest=at("06:30")), place("O2", "B")
    plan = proposed(serving(O1=6000))
    subject, body = compose(Alert.objects.get())
    assert subject == "FuelIRP: 2 orders of test cannot be met"
    assert "Order O1: 6,000 L of diesel for A, tank T1, due by 2027-01-04 06:30" in body
    assert "It comes at 07:00 on Mon 4 Jan." in body
    assert "B (Mill & Co)" in body
    assert f"It lacks 6,000 L. {plan.document['unfilled_orders'][0]['reason']}" in body


def test_an_order_is_reported_once_until_something_changes(world):
    version = place(latest=at("12:00")).updated_at
    world.at("02:10")
    proposed(), proposed()
    assert (reported(), fetch().updated_at) == ([{"O1": "unfilled"}], version)
    proposed(serving(day=2, O1=6000)), proposed(serving(day=3, O1=6000))
    assert reported()[1:] == [{"O1": "late"}]
    proposed(serving(O1=6000)), proposed(serving(day=2, O1=6000))
    assert reported()[2:] == [{"O1": "late"}]
    Order.objects.update(latest=at("13:00"))
    proposed(serving(day=2, O1=6000))
    assert len(reported()) == 4


def test_a_first_recipient_hears_of_an_order_that_was_unmet_before():
    NightlySettings.objects.update(recipients=[])
    place()
    proposed()
    NightlySettings.objects.update(recipients=["desk@example.org"])
    proposed()
    assert reported() == [{"O1": "unfilled"}]


def test_an_order_for_a_tank_out_of_use_is_reported():
    place()
    Tank.objects.filter(station__code="A").update(in_use=False)
    proposed()
    assert reported() == [{"O1": "unfilled"}]
    assert "out of use" in risks()["O1"]


def test_which_orders_are_at_risk():
    place("FINE", latest=at("12:00")), place("LATE", "B", latest=at("06:10")), place("SHORT", "C")
    approved(serving(FINE=6000, LATE=6000))
    place("NEW", latest=at("18:00")), place("PAST", latest=at("01:00"))
    place("ANY"), place("FAR", latest=at("12:00") + timedelta(5))
    found = risks()
    assert list(found) == ["PAST", "LATE", "NEW", "SHORT"]
    assert found["PAST"] == "It is overdue. 6,000 L are not planned."
    assert found["LATE"] == "It comes late, at 07:48 on Mon 4 Jan."


def test_a_truck_that_leaves_late_puts_its_order_at_risk(world):
    place(latest=at("08:00"))
    plan = approved(serving(O1=6000))
    assert risks() == {}
    world.at("07:30")
    dispatch_trip(to("A", plan))
    assert risks() == {"O1": "It comes late, at 08:30 on Mon 4 Jan."}

from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.bulk import Tally
from network.history import save_history
from network.models import Delivery, Reading, Tank
from network.tickets import by_capacity
from planning.forecasting.network_forecast import current_outlooks
from tests.factories import TankFactory

NOON = datetime(2027, 1, 4, 12, tzinfo=UTC)
HOUR = timedelta(hours=1)


@pytest.fixture
def tank(db):
    return TankFactory(capacity=30000, stock=9000, demand=2400, stock_entered_at=NOON - HOUR)


def send(tank, *tickets):
    return save_history(
        Delivery(tank=tank, delivered_at=NOON, ticket=number, quantity=quantity)
        for number, quantity in tickets
    )


def stored():
    return sorted(Delivery.objects.values_list("ticket", "quantity"))


@pytest.mark.parametrize(
    ("first", "second", "tally", "result"),
    [
        ([("a", 9)], [("b", 9)], Tally(1, 0, 0), [("a", 9), ("b", 9)]),
        ([("a", 9)], [("a", 8)], Tally(0, 1, 0), [("a", 8)]),
        ([("", 9)], [("", 8)], Tally(0, 1, 0), [("", 8)]),
        ([("", 16)], [("a", 9), ("b", 7)], Tally(1, 1, 0), [("a", 9), ("b", 7)]),
        ([("", 9)], [("", 9), ("b", 7)], Tally(1, 0, 1), [("", 9), ("b", 7)]),
        ([("a", 9), ("b", 7)], [("", 16)], Tally(0, 0, 1), [("a", 9), ("b", 7)]),
        ([("a", 9), ("b", 7)], [("", 7)], Tally(0, 0, 1), [("a", 9), ("b", 7)]),
        ([("a", 9)], [("", 7)], Tally(1, 0, 0), [("", 7), ("a", 9)]),
    ],
)
def test_tickets_of_one_time_are_told_apart_by_their_numbers(tank, first, second, tally, result):
    send(tank, *first)
    assert (send(tank, *second), stored()) == (tally, result)
    assert (send(tank, *second), stored()) == (Tally(0, 0, len(second)), result)


@pytest.mark.parametrize(("numbers", "level"), [("ab", 20800), ("aa", 14800), (["", ""], 14800)])
def test_the_forecast_counts_equal_tickets_with_different_numbers(tank, numbers, level):
    save_history(
        Delivery(tank=tank, delivered_at=NOON + n * HOUR / 6, ticket=number, quantity=6000)
        for n, number in enumerate(numbers)
    )
    [outlook] = current_outlooks(NOON + HOUR, 3).values()
    assert outlook.level == pytest.approx(level)


@pytest.fixture
def twins(tank):
    """They share a ticket of 18,000 at noon, by their capacities."""
    twin = TankFactory(
        station=tank.station, product=tank.product, code="twin", capacity=15000, demand=2400
    )
    save_history(
        Delivery(tank=each, delivered_at=NOON, quantity=share, shared=True)
        for each, share in by_capacity(18000, [tank, twin]).items()
    )
    return tank, twin


def gauged(tank, rise, hours):
    return [
        Reading(tank=tank, taken_at=NOON + h * HOUR, level=4000 - 100 * h + rise * (h >= 0))
        for h in hours
    ]


@pytest.mark.parametrize("hours", [range(-30, 30), (-6, 18), (-1, 1)])
@pytest.mark.parametrize(
    ("rises", "shares"),
    [
        ((8000, 10000), [8000, 10000]),
        ((18000, 0), [18000]),
        ((7920, 9900), [8000, 10000]),
        ((15000, None), [15000, 3000]),
        ((0, 0), [12000, 6000]),
    ],
)
def test_a_shared_ticket_follows_the_readings_that_arrive(twins, hours, rises, shares):
    for tank, rise in zip(twins, rises, strict=True):
        save_history([] if rise is None else gauged(tank, rise, hours))
    assert [row.quantity for row in Delivery.objects.order_by("tank_id")] == shares


@pytest.mark.parametrize(
    ("drops", "shares", "added"),
    [
        ((18000, 0), [18000], 18000),
        ((3400, 13600), [3600, 14400], 18000),
        ((0, 2000), [12000, 6000], 20000),  # another delivery
    ],
)
def test_a_shared_ticket_follows_the_trip_that_it_reports(twins, drops, shares, added):
    Tank.objects.update(stock=100, demand=0, stock_entered_at=NOON - 2 * HOUR)
    save_history(
        Delivery(tank=tank, delivered_at=NOON - HOUR, quantity=quantity, from_trip=True)
        for tank, quantity in zip(twins, drops, strict=True)
        if quantity
    )
    assert [row.quantity for row in Delivery.objects.filter(shared=True).order_by("tank")] == shares
    assert sum(each.level - 100 for each in current_outlooks(NOON + HOUR, 3).values()) == added


def test_a_share_that_a_user_has_corrected_stands(twins):
    send(twins[0], ("", 11000))
    save_history([*gauged(twins[0], 8000, (-1, 1)), *gauged(twins[1], 10000, (-1, 1))])
    assert stored() == [("", 6000), ("", 11000)]


@given(st.floats(0.001, 1e6), st.lists(st.integers(0, 10**5), min_size=2, max_size=5))
def test_shares_add_up_to_the_ticket(quantity, capacities):
    tanks = [Tank(pk=n, capacity=capacity) for n, capacity in enumerate(capacities, 1)]
    shares = by_capacity(quantity, tanks).values()
    assert sum(shares) == pytest.approx(quantity, abs=1e-8)
    assert min(shares) >= 0

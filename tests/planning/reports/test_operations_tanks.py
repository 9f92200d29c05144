"""What the operations report reads from the tanks' history: run-outs and book stocks."""

from datetime import timedelta

import pytest
from django.utils import timezone

from network.models import DailySales, Delivery, IdlePeriod, Reading, Station, Tank
from planning.clock import to_datetime
from planning.reports.operations.period import Period
from planning.reports.operations.report import operations_report
from tests.planning.world import MONDAY, TUESDAY

WEEK = Period(MONDAY, MONDAY + timedelta(7))


@pytest.fixture
def tank(world):
    """It holds 30,000, and has no history."""
    Reading.objects.all().delete()
    world.at("12:00", WEEK.before)
    return Tank.objects.get(station__code="A")


def hour(hours):
    return to_datetime(MONDAY) + timedelta(hours=hours)


def read(tank, levels):
    Reading.objects.bulk_create(
        Reading(tank=tank, taken_at=hour(hours), level=level) for hours, level in levels.items()
    )


def sell(tank, *quantities):
    DailySales.objects.bulk_create(
        DailySales(tank=tank, date=MONDAY + timedelta(day), quantity=quantity)
        for day, quantity in enumerate(quantities)
        if quantity is not None
    )


def deliver(tank, hours, quantity, **fields):
    Delivery.objects.create(tank=tank, delivered_at=hour(hours), quantity=quantity, **fields)


def the_book(period=WEEK):
    (book,) = operations_report(period).tanks
    return book


@pytest.mark.parametrize(
    ("levels", "expected"),
    [
        ([2000, 900, 500, 0, 9000], [(2, 2)]),
        ([2000, 590, 610, 590, 9000], [(1, 3)]),  # a gauge wobbles
        ([2000, 0, 9000, 4000, 0], [(1, 1), (4, None)]),
        ([2000, 900, 700, 9000], []),  # it was close
        ([9000, 0, 0, 8700], []),  # the gauge dropped out
        ([2000, -9999, 9000], []),
    ],
)
def test_a_run_out_lasts_from_an_empty_reading_to_one_with_fuel(tank, levels, expected):
    read(tank, dict(enumerate(levels)))
    report = operations_report(WEEK)
    assert [(r.began_at, r.hours) for r in report.run_outs] == [(hour(h), n) for h, n in expected]
    assert sum(row.figures.run_outs for row in report.stations) == len(expected)


def test_a_delivery_shows_that_an_empty_reading_was_true(tank):
    read(tank, {0: 9000, 24: 0, 48: 8000})
    deliver(tank, 30, 12000)
    assert operations_report(WEEK).total.figures.run_outs == 1


def test_a_run_out_counts_once_in_the_period_in_which_it_began(tank):
    read(tank, {20: 900, 23: 0, 25: 0, 30: 9000})
    periods = Period(MONDAY, TUESDAY), Period(TUESDAY, WEEK.before)
    assert [[r.hours for r in operations_report(p).run_outs] for p in periods] == [[7], []]


def test_a_tank_that_is_out_of_use_does_not_run_out(tank):
    IdlePeriod.objects.create(tank=tank, first_day=MONDAY)
    read(tank, {1: 0})
    assert operations_report(WEEK).run_outs == []


@pytest.mark.parametrize("zone", ["UTC", "America/Chicago", "Asia/Kolkata"])
def test_the_book_runs_from_midnight_to_the_end_of_the_daily_sales(tank, zone):
    with timezone.override(zone):
        read(tank, {-1: 10100, 0: 10000, 30: 15000, 48: 12950, 50: 12800})
        sell(tank, 2400, 2600)
        deliver(tank, 26, 8000)
        deliver(tank, 49, 8000)
        book = the_book()
    assert (book.opening, book.delivered, book.sold, book.book) == (10000, 8000, 5000, 13000)
    assert (book.gauge, book.variance, book.variance_share) == (12950, -50, -0.01)


@pytest.mark.parametrize(("hours", "sold"), [(None, 1800 + 1200), ([0] * 12 + [1] * 12, 2400)])
def test_part_of_a_day_has_its_share_of_the_sales(tank, hours, sold):
    Station.objects.update(hourly_sales=hours)
    read(tank, {6: 10000, 30: 7000})
    sell(tank, 2400, 4800)
    assert the_book().sold == pytest.approx(sold)


@pytest.mark.parametrize("ticket", [7950, 5000])
def test_a_ticket_counts_in_place_of_its_trip(tank, ticket):
    read(tank, {0: 10000, 24: 15000})
    deliver(tank, 8, 8000, from_trip=True)
    deliver(tank, 9, ticket)
    assert the_book().delivered == ticket


def test_a_ticket_without_a_time_counts_at_noon(tank):
    read(tank, {6: 10000, 30: 15000})
    deliver(tank, 0, 8000, time_unknown=True)
    deliver(tank, 24, 3000, time_unknown=True)
    assert the_book().delivered == 8000


def test_missing_sales_are_said_and_none_at_all_leave_no_book(tank):
    read(tank, {0: 10000, 72: 4000})
    assert (the_book().gauge, the_book().book, the_book().variance) == (4000, None, None)
    sell(tank, 2000, None, 2000)
    assert (the_book().book, the_book().days_without_sales) == (6000, 1)


def test_the_largest_variance_comes_first(tank):
    for each, gauge in zip(Tank.objects.order_by("pk"), (9010, 8500, 9100), strict=True):
        read(each, {0: 10000, 24: gauge})
        sell(each, 1000)
    assert [book.variance for book in operations_report(WEEK).tanks] == [-500, 100, 10]

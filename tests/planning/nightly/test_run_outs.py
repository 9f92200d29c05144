from datetime import UTC, date, datetime, timedelta

import pytest
from django.utils import timezone
from hypothesis import given, settings
from hypothesis import strategies as st

from network.history import save_history
from network.models import Reading, Tank, Vehicle
from planning.alerts.outbox import send_due_alerts
from planning.datatypes.outlook import Outlook
from planning.forecasting.projection import first_run_out
from planning.models import Consignment, Night, Outage, Plan, Trip
from planning.nightly.results import fail_night
from planning.nightly.run_outs import run_outs_without_a_new_plan
from tests.factories import stored_plan
from tests.solver.engine.builders import trip, vehicle_type

NOON = datetime(2027, 1, 4, 12, tzinfo=UTC)


def dry_after_hours(level, drops=()):
    """It sells 100 an hour, for 36 hours."""
    outlook = Outlook(level, 0, [1200, 2400], 0, [0, 0], None)
    timed = [(NOON + timedelta(hours=hours), quantity) for hours, quantity in drops]
    moment = first_run_out(outlook, timed, NOON)
    return moment and round((moment - NOON) / timedelta(hours=1), 3)


@pytest.mark.parametrize(
    ("level", "drops", "hours"),
    [
        (0, [], 0),
        (3600, [], None),
        (1500, [], 15),
        (1500, [(16, 9000)], 15),
        (1500, [(14, 1000)], 25),
        (0, [(-1, 500)], 5),
    ],
)
def test_when_a_tank_runs_dry(level, drops, hours):
    assert dry_after_hours(level, drops) == hours


def test_an_empty_tank_is_not_dry_until_it_has_sales_to_lose():
    outlook = Outlook(0, 0, [0, 2400], 0, [0, 0], None)
    assert first_run_out(outlook, [], NOON) == NOON + timedelta(hours=12)


@settings(derandomize=True, deadline=None)
@given(st.integers(0, 40), st.lists(st.tuples(st.integers(0, 40), st.integers(1, 20))))
def test_it_agrees_with_counting_hour_by_hour(hundreds, drops):
    def is_dry(hour):
        return hundreds + sum(size for at, size in drops if at <= hour) <= hour

    expected = next(filter(is_dry, range(36)), None)
    assert dry_after_hours(100 * hundreds, [(at, 100 * size) for at, size in drops]) == expected


def test_a_tank_that_the_new_plan_serves_too_late_is_told_of(site, mail_server):
    site.edit(recipients=["desk@example.org"])
    site.enter_network()
    site.at("2027-01-04 02:00")
    save_history([Reading(tank=Tank.objects.first(), taken_at=timezone.now(), level=300)])
    site.night("2027-01-04 02:01")
    send_due_alerts()
    night, [message] = Night.objects.get(), mail_server.received
    assert night.status == "succeeded"
    assert message["Subject"] == "FuelIRP: 1 tank of test will run dry"
    assert "2027-01-04  A (Alfa), tank T1, diesel" in message.get_content()


def test_tanks_that_the_new_plan_cannot_serve_are_listed_once_each(site):
    site.enter_network(stock=16000, vehicle_types=[vehicle_type(count=0)])
    site.night("2027-01-04 02:00")
    listed = [(item["date"], item["station"]) for item in Night.objects.get().run_outs]
    assert listed == [("2027-01-06", "A"), ("2027-01-06", "B")]


@pytest.fixture
def plan(site):
    """In force. It brings A 8,000 at 07:00, and both tanks would last until 10:00."""
    site.enter_network()
    site.at("2027-01-04 02:00")
    save_history([Reading(tank=t, taken_at=timezone.now(), level=2000) for t in Tank.objects.all()])
    trucks = [vehicle_type(vehicles=[{"code": "V1"}], shift=["06:00", "18:00"])]
    plan = stored_plan([trip("A")], vehicle_types=trucks)
    Plan.objects.update(state="approved", approved_at=timezone.now())
    return plan


def dry_day_of_a():
    run_outs = run_outs_without_a_new_plan(timezone.now())
    return next(item["date"] for item in run_outs if item["station"] == "A")


def test_after_a_failed_night_the_plan_in_force_is_counted_on(plan, webhook):
    fail_night(Night.objects.create(date=date(2027, 1, 4), due_at=timezone.now()), "A fault.", [])
    send_due_alerts()
    failure, run_out = (call.json for call in webhook.received)
    assert (failure["type"], run_out["type"]) == ("night.failed", "run_out.predicted")
    assert (run_out["data"]["plan"], run_out["data"]["count"]) == (plan.pk, 2)
    listed = [(item["date"], item["station"]) for item in run_out["data"]["run_outs"]]
    assert listed == [("2027-01-04", "B"), ("2027-01-05", "A")]


def test_a_cancelled_trip_is_not(plan):
    Consignment.objects.update(state="cancelled")
    assert dry_day_of_a() == "2027-01-04"


def test_nor_is_a_truck_that_has_broken_down(plan):
    truck = Vehicle.objects.get()
    Outage.objects.create(vehicle_type=truck.vehicle_type, vehicle=truck, first_day=plan.start_date)
    assert dry_day_of_a() == "2027-01-04"


def test_a_trip_whose_time_has_passed_counts_only_if_it_left_and_then_once(site, plan):
    site.at("2027-01-04 08:00")
    assert dry_day_of_a() == "2027-01-04"
    left_at = timezone.now() - timedelta(hours=2)
    Consignment.objects.update(
        state="dispatched", sent_as=Trip.objects.get(), dispatched_at=left_at
    )
    assert dry_day_of_a() == "2027-01-05"
    save_history([Reading(tank=Tank.objects.first(), taken_at=timezone.now(), level=8500)])
    assert dry_day_of_a() == "2027-01-05"

"""A live replan hands over the plan in force, and its page says what changed."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from network.models import Reading
from planning.datatypes.steadiness import Steadiness
from planning.models import PlanningSettings, Trip
from planning.plans.approval import approve_plan
from planning.plans.pins import pin_trip
from planning.replan.pipeline import build_scenario, next_scenario
from planning.replan.steadiness import with_plan_in_force
from planning.scenarios.demo import load_demo
from planning.studies.what_ifs.changes import Changes
from planning.studies.what_ifs.runs import apply_changes
from solver.engine import Options
from tests.planning.world import World, approved, solved, to
from tests.solver.engine.builders import only_a, scenario, stop, tank, trip

ON_TIME = trip(loading="00:00", stops=[stop(unloading="01:00")])


@pytest.fixture
def in_force(world):
    """Two trips that cost 100 and 60. Neither is needed yet."""
    world.load(days=1)
    return approved(trip("A"), trip("B", vehicle=2))


def sheets(plan, days=2):
    last_day = timezone.localdate() + timedelta(days - 1)
    trips = Trip.objects.with_stops().filter(route__plan=plan, route__date__lte=last_day)
    return {(sheet.spec.mark, *sheet[1:]) for _, sheet, _ in trips.read_sheets()}


def test_the_price_is_a_share_of_the_mean_trip_and_pinned_trips_have_none(in_force):
    PlanningSettings.objects.update(change_percent=25, firm_hours=12)
    pin_trip(to("B", in_force))

    handed_over = next_scenario().plan_in_force

    [only] = handed_over.trips
    assert (handed_over.change_price, handed_over.firm_hours) == (20, 12)
    assert (only.loading, only.stops[0].unloading) == ("06:00", "07:00")


def test_nothing_is_handed_over_where_changes_are_free(in_force):
    assert build_scenario(Options(method="exact")).scenario.plan_in_force is None
    what_if = apply_changes(next_scenario(), Changes(demand_percent=5))
    assert what_if.baseline.plan_in_force is what_if.changed.plan_in_force is None

    PlanningSettings.objects.update(change_percent=0)

    assert next_scenario().plan_in_force is None


@pytest.mark.parametrize(
    ("percent", "changed", "gain", "words"),
    [
        (200, 0, 0, "The trip sheets of the next days stay as they are, all 2."),
        (100, 1, 100, "changes 1 of the 2 trip sheets of the next days, which saves 100"),
    ],
)
def test_the_page_and_the_api_say_what_the_changes_gain(
    in_force, api, admin_client, percent, changed, gain, words
):
    PlanningSettings.objects.update(change_percent=percent)

    plan = solved()

    page = admin_client.get(reverse("admin:planning_plan_change", args=[plan.pk]))
    assert words in page.text
    assert api.get(f"/api/v1/plans/{plan.pk}/changes/").json()["steadiness"] == {
        **{"planned": 2, "changed": changed, "needed": 0, "gain": gain}
    }
    assert len(sheets(plan) & sheets(in_force)) == 2 - changed


@pytest.mark.parametrize(("more", "gives_way"), [(-20, False), (100, True), (900, False)])
def test_the_ullage_margin_gives_way_a_little_to_a_planned_drop(more, gives_way):
    network = scenario(**only_a(tank(stock=11000 + more, demand=0, ullage_margin=1000)))

    replanned = with_plan_in_force(network, [ON_TIME], Steadiness(10), scenario(**only_a()))

    assert replanned.stations[0].tanks[0].ullage_margin == (899 if gives_way else 1000)


def test_an_entered_ullage_margin_never_gives_way():
    network = scenario(**only_a(tank(stock=11100, demand=0, ullage_margin=1000)))

    replanned = with_plan_in_force(network, [ON_TIME], Steadiness(10), network)

    assert replanned.stations[0].tanks[0].ullage_margin == 1000


@pytest.mark.parametrize(("short", "safety_stock"), [(0, 2000), (60, 1939), (101, 2000)])
def test_the_safety_stock_gives_way_a_little_to_a_planned_drop(short, safety_stock):
    network = scenario(**only_a(tank(demand=7000 + short, safety_stock=2000)))

    replanned = with_plan_in_force(network, [ON_TIME], Steadiness(10), network)

    assert replanned.stations[0].tanks[0].safety_stock == [safety_stock]


@pytest.mark.slow
def test_on_the_demo_a_reading_of_500_less_leaves_nine_sheets_in_ten_as_they_are(db, monkeypatch):
    world = World(monkeypatch)
    load_demo(world.now)
    approve_plan(first := solved(iterations=30_000))
    drop = Trip.objects.to_dispatch().filter(route__day=1).first().stops.first().drops.first()
    reading = Reading.objects.filter(
        tank__station__code=drop.stop.station, tank__code=drop.tank
    ).latest("taken_at")
    reading.level -= 500
    reading.save()
    world.now += timedelta(minutes=10)

    approve_plan(second := solved(iterations=30_000))

    assert len(sheets(first) & sheets(second)) >= 0.9 * len(sheets(first)) > 15

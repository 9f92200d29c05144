"""The plan in force is checked against the network and the levels as they are."""

import pytest
from pytest_django.asserts import assertContains, assertNotContains

from network.models import Depot, Product, Station, SupplyLimit, Tank, VehicleType
from planning.dispatch import complete_trip, dispatch_trip, report_stop, start_loading
from planning.exceptions import RefusedError
from planning.forecasting.due_drops import due_drops
from planning.forecasting.expected_times import expected_times
from planning.forecasting.stored_outlooks import refresh_outlooks
from planning.models import Order, Route, TankOutlook, Trip
from planning.plans.approval import approve_plan
from planning.plans.in_force.check import check_plan_in_force, check_trips
from planning.plans.in_force.report import make_report
from planning.replan.pipeline import next_scenario
from planning.scenarios.loader import load_scenario
from tests.planning.world import MONDAY, TUESDAY, approved, network, proposed, solved, to
from tests.solver.engine.builders import trip, trip_data


@pytest.fixture
def plan(world):
    return approved(trip("A"), trip("B"), trip("C", day=2))


def page(plan):
    return f"/admin/planning/plan/{plan.pk}/change/"


def findings():
    """Those of the whole plan. Each trip has the same if it is checked alone."""
    refresh_outlooks()
    found = check_plan_in_force().findings
    for row in Trip.objects.all():
        own = [each for each in found if each.trip.consignment_id == row.consignment_id]
        assert check_trips([row.consignment_id]).findings == own
    return [(each.trip.stops.all()[0].station, each.prevents_dispatch) for each in found]


def late_trips():
    return expected_times(Route.objects.values_list("pk", flat=True))


def station(code, **fields):
    Station.objects.filter(code=code).update(**fields)


def limit(**fields):
    product = Tank.objects.first().product
    SupplyLimit.objects.create(depot=Depot.objects.get(), product=product, **fields)


def test_a_plan_holds_while_nothing_has_changed(plan):
    assert make_report().holds


def test_a_solved_plan_holds_all_through_its_day(world):
    world.load({"breaks": {"minutes": 45, "after_driving": 60}, "metered": True})
    world.at("05:00")
    world.read(A=2000, B=2500, C=3000)
    approve_plan(plan := solved())
    rows = sorted(Trip.objects.listed_in(plan).filter(route__day=1), key=Trip.loads_at)
    assert rows
    for row in rows:
        world.at(row.loading)
        dispatch_trip(row)
        assert check_plan_in_force().findings == []


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda: station("C", closed_on=["2027-01-05..2027-01-09"]), "C is closed on Tue 5 Jan"),
        (lambda: station("C", visits_by_day={"tue": 0}), "C is closed on Tue 5 Jan"),
        (lambda: station("C", in_use=False), "C is no longer in use"),
        (lambda: Station.objects.filter(code="C").delete(), "C is no longer in use"),
        (
            lambda: station("C", window_start="04:00", window_end="05:00"),
            "reaches C at 06:48, after",
        ),
        (lambda: station("C", admits_all_vehicle_types=False), "1 may not call at C"),
        (lambda: Depot.objects.update(closed_on=["tue"]), "D is closed on Tue 5 Jan"),
        (lambda: limit(kind="out", first_day=TUESDAY), "D has no .* left on Tue 5 Jan"),
        (lambda: limit(kind="allocation", first_day=TUESDAY, quantity=7000), "only 7,000 L"),
        (lambda: VehicleType.objects.update(count=[2, 0, 2, 2, 2, 2, 2]), "not available"),
        (
            lambda: Tank.objects.filter(station__code="C").update(
                product=Product.objects.create(code="jet")
            ),
            "now takes jet",
        ),
    ],
)
def test_a_trip_that_now_breaks_a_rule_is_marked_and_not_dispatched(plan, change, words):
    change()
    assert findings() == [("C", True)]
    with pytest.raises(RefusedError, match=words):
        dispatch_trip(to("C", plan))
    dispatch_trip(to("A", plan))


def test_every_page_shows_it(admin_client, api, plan):
    station("A", closed_on=["mon"])
    sheet = f"/admin/planning/plan/{plan.pk}/trips/{to('A', plan).pk}/sheet/"
    assertContains(admin_client.get(page(plan)), "A is closed on Mon 4 Jan", count=2)
    assertContains(admin_client.get(sheet), "Do not load. A is closed on Mon 4 Jan")
    assertContains(admin_client.get("/admin/"), "1 trip cannot be dispatched")
    [found] = api.get(f"/api/v1/plans/{plan.pk}/check/").json()["findings"]
    assert (found["trip"], found["kind"]) == (to("A", plan).pk, "closed")


def test_a_trip_under_way_is_marked_until_it_has_made_that_stop(world, plan):
    world.at("06:00")
    dispatch_trip(to("A", plan))
    station("A", closed_on=["mon"])
    assert findings() == [("A", False)]
    report_stop(to("A", plan), "A")
    assert findings() == []


def test_supply_that_earlier_trips_will_use_up_is_a_warning_until_they_have(plan):
    limit(kind="daily", quantity=10000)
    assert findings() == [("B", False)]
    dispatch_trip(to("A", plan))
    assert findings() == [("B", True)]


@pytest.mark.parametrize(("level", "expected"), [(22400, []), (26000, [("A", True)])])
def test_a_drop_must_still_fit(world, level, expected):
    world.read(A=21000)
    plan = approved(trip("A"))
    for clock in ("03:00", "04:00", "05:00"):
        world.at(clock)
        world.read(A=level - 100 * (int(clock[:2]) - 5))
    assert findings() == expected
    if expected:
        with pytest.raises(RefusedError, match="no room for about 3,"):
            dispatch_trip(to("A", plan))


def test_a_truck_that_has_unloaded_is_not_taken_to_overfill_its_tank(world):
    world.read(A=21000)
    plan = approved(trip("A"))
    world.at("06:00")
    dispatch_trip(to("A", plan))
    world.at("07:10")
    world.read(A=28500)
    assert findings() == []


def test_days_later_the_overview_does_not_say_that_all_is_well(
    admin_client, admin_user, world, plan
):
    refresh_outlooks()
    assertContains(admin_client.get("/admin/"), "No tank falls short")
    world.at("12:00", TUESDAY)
    world.read(A=1000, B=1000, C=9000)
    admin_client.force_login(admin_user)
    refresh_outlooks()
    fresh = admin_client.get("/admin/planning/tankoutlook/overview/")
    for response in (fresh, admin_client.get("/admin/")):
        assertContains(response, "2 tanks now run dry")
        assertContains(response, "3 trips are overdue")
        assertNotContains(response, "No tank falls short")


def test_a_dispatch_forecasts_only_the_tanks_that_it_fills(world, plan):
    world.at("02:10")
    world.read(A=9900, B=9900, C=9900)
    dispatch_trip(to("C", plan))
    fresh = TankOutlook.objects.filter(as_of=world.now)
    assert [outlook.tank.station.code for outlook in fresh] == ["C"]


def test_a_plan_says_at_its_head_that_its_readings_were_stale(admin_client, admin_user, world):
    assertNotContains(admin_client.get(page(proposed())), "stale readings")
    world.at("16:00", TUESDAY)
    world.read(A=6000, B=6000)
    admin_client.force_login(admin_user)
    response = admin_client.get(page(proposed()))
    for words in ("stale readings of 1 tank", "C T1", "oldest is from Mon 4 Jan, 02:00"):
        assertContains(response, words)


def test_a_late_start_moves_the_trip_and_the_next_on_every_page(admin_client, api, world, plan):
    world.at("07:30")
    dispatch_trip(to("A", plan))
    sheet = f"/admin/planning/plan/{plan.pk}/trips/{to('B', plan).pk}/sheet/"
    assertContains(response := admin_client.get(page(plan)), "<time>08:30</time>")
    assertContains(response, "09:30 to 09:30: loading")  # the timeline
    assertContains(response, "1 h 30 min late", count=2)
    assertContains(admin_client.get(sheet), "Unload 10:06")
    assert [row.loading for _, row in admin_client.get("/admin/").context["trips"]] == [
        "07:30",
        "09:30",
    ]
    assert f"{due_drops(plan, world.now)['B', 'T1'][0].at:%H:%M}" == "10:06"
    late = api.get(f"/api/v1/plans/{plan.pk}/check/").json()["late_trips"]
    assert [(each["delay"], each["arrival"]) for each in late] == [(90, "09:30"), (90, "10:42")]
    assert to("A", plan).loading == "06:00"


def test_a_wait_takes_up_a_delay(world):
    waiting = trip_data("A")
    waiting["stops"][0]["not_before"] = "08:00"
    plan = approved(trip(**waiting), trip("B"))
    row = to("A", plan)
    world.now = row.loads_at().replace(minute=20)
    dispatch_trip(row)
    [times] = late_trips().values()
    assert (times.stops["A"].unloading, times.arrival) == ("08:00", row.arrival)


def test_a_trip_dispatched_in_advance_can_still_start_late(world, plan):
    dispatch_trip(to("A", plan))
    assert late_trips() == {}
    world.at("06:40")
    start_loading(to("A", plan))
    assert late_trips()[to("A", plan).pk].arrival == "08:40"


def test_a_late_stop_moves_the_rest_in_a_replan_too(world):
    plan = approved(trip("A", "B"))
    world.at("06:00")
    dispatch_trip(to("A", plan))
    world.at("09:00")
    report_stop(to("A", plan), "A")
    assert late_trips()[to("A", plan).pk].stops["B"].unloading == "09:48"
    [fixed] = next_scenario().fixed_trips
    assert fixed.stops[1].not_before == "09:48"


def test_a_trip_that_would_now_miss_its_window_is_marked_but_may_go(world):
    station("A", window_start="06:00", window_end="09:00")
    plan = approved(trip("A"))
    world.at("08:30")
    assert findings() == [("A", False)]
    dispatch_trip(to("A", plan))
    assert findings() == [("A", False)]


def test_a_truck_that_is_back_from_an_unlisted_trip_gets_more_work(world, plan):
    world.at("08:00")
    complete_trip(to("A", plan))
    station("A", in_use=False)
    built = next_scenario()
    [trucks] = built.vehicle_types
    assert (built.start_date, trucks.count, trucks.vehicles) == (MONDAY, [2], None)


def test_a_drop_for_a_call_in_tank_holds(world):
    Tank.objects.filter(station__code="A").update(call_in=True)
    Order.objects.create(code="O1", tank=Tank.objects.get(station__code="A"), quantity=8000)
    ordered = trip_data("A")
    ordered["stops"][0]["drops"][0]["order"] = "O1"
    approved(trip(**ordered))
    assert findings() == []


def test_a_network_that_is_planned_as_entered_is_checked_against_a_new_stock(world):
    load_scenario(network(), replace=True)
    approved(trip("A"))
    assert findings() == []
    world.at("03:00")
    tank = Tank.objects.get(station__code="A")
    tank.stock = 29000
    tank.save()
    assert findings() == [("A", True)]


def test_a_tank_whose_trip_cannot_go_is_named_as_running_dry(admin_client, api, world):
    world.read(A=2000)
    plan = approved(trip("A"))
    station("A", closed_on=["mon"])
    refresh_outlooks()
    [found] = api.get(f"/api/v1/plans/{plan.pk}/check/").json()["run_outs"]
    assert (found["station"], found["tank"], found["next_drop_at"]) == ("A", "T1", None)
    assertContains(admin_client.get(page(plan)), "A T1 (Mon ")


@pytest.mark.parametrize(
    "forbid",
    [
        lambda day: station("A", closed_on=[str(day)]),
        lambda day: Depot.objects.update(closed_on=[str(day)]),
        lambda day: limit(kind="out", first_day=day, last_day=day),
    ],
)
class TestYesterdaysTrip:
    def test_it_is_checked_for_today_unless_it_left_yesterday(self, world, plan, forbid):
        forbid(TUESDAY)
        left_at = world.at("06:00")
        world.at("06:00", TUESDAY)
        assert ("A", True) in findings()
        with pytest.raises(RefusedError, match="on Tue 5 Jan"):
            dispatch_trip(to("A", plan))
        dispatch_trip(to("A", plan), at=left_at)

    def test_what_held_it_up_yesterday_no_longer_does(self, world, plan, forbid):
        forbid(MONDAY)
        world.at("06:00", TUESDAY)
        dispatch_trip(to("A", plan))
        assert to("A", plan).state == "dispatched"

"""What a replan makes of the committed trips."""

from datetime import timedelta
from importlib import import_module

import pytest
from django.apps import apps

from network.models import Station, Tank, Vehicle, VehicleType
from network.roads.osrm import RouterDownError
from planning.dispatch import ReportedDrop, cancel_trip, complete_trip, dispatch_trip
from planning.exceptions import RefusedError
from planning.models import FixedTrip, Trip
from planning.plans.approval import approve_plan, reject_plan
from planning.plans.pins import pin_trip, unpin_trip
from planning.replan import pipeline
from planning.replan.pipeline import next_scenario, start_run
from planning.scenarios.loader import load_scenario
from planning.scenarios.snapshot import RouterError
from solver.engine import Options, PlanBuilder, parse_scenario
from solver.engine.problem import Problem
from tests.planning.world import (
    MONDAY,
    OPTIONS,
    TUESDAY,
    approved,
    begin,
    calls,
    finish,
    network,
    proposed,
    stock,
    take_out_of_service,
    to,
    warnings,
)
from tests.solver.engine.builders import station, tank, trip, trip_data

pytestmark = pytest.mark.usefixtures("world")

NAMED = {"count": None, "vehicles": [{"code": "AB-1"}, {"code": "CD-2"}]}
NIGHTS = {"shift": ["23:00", "32:00"]}


def expected(code):
    """The tank's stock, and all that is to land in it: 52 L less than now, at the start time."""
    built = next_scenario()
    stocks = PlanBuilder(built, built.fixed_trips).project_stock()
    return stock(built, code) + sum(stocks[code, "T1"].delivered)


def test_new_trips_get_notice_beyond_the_solvers_time(world):
    world.at("11:00")
    built = next_scenario()
    assert (built.start_date, built.start_time, stock(built, "A")) == (MONDAY, "11:31", 9048)


def test_the_search_starts_from_the_plan_in_force_on_its_own_dates(world):
    approved(trip("A"), trip("B", day=3))
    world.at("02:00", TUESDAY)
    assert [(t["day"], t["stops"][0]["station"]) for t in begin().start_trips] == [(2, "B")]


def test_a_dispatched_trip_is_fixed_from_when_it_left(world):
    plan = approved(trip("A"))
    world.at("06:20")
    dispatch_trip(to("A", plan))
    [fixed] = next_scenario().fixed_trips
    assert (fixed.started, expected("A")) == ("06:20", pytest.approx(17515, abs=1))


@pytest.mark.parametrize("is_read", [False, True])
@pytest.mark.parametrize("is_completed", [False, True])
def test_fuel_counts_once_whoever_reports_it(world, is_read, is_completed):
    plan = approved(trip("A"))
    world.at("06:00")
    dispatch_trip(to("A", plan))
    world.at("08:00")
    if is_read:
        world.read(A=17400)
    if is_completed:
        complete_trip(to("A", plan))
    assert expected("A") == pytest.approx(17348, abs=5)


def test_a_short_delivery_counts_as_it_was(world):
    plan = approved(trip("A"))
    world.at("08:00")
    complete_trip(to("A", plan), drops=[ReportedDrop(1, 1000)])
    assert expected("A") == pytest.approx(10348, abs=5)


def test_finished_work_is_listed_as_finished_and_uses_up_its_trip(world):
    old = approved(trip("A"))
    world.at("08:00")
    complete_trip(to("A", old))
    new = approved(trip("B"))
    assert [(t.sequence, t.state) for t in (to("A", new), to("B", new))] == [
        (1, "completed"),
        (2, "planned"),
    ]


def test_a_truck_that_left_too_late_is_counted_and_kept_from_other_work(world):
    plan = approved(trip("A"))
    world.at("17:00")
    dispatch_trip(to("A", plan))
    built = next_scenario()
    assert (built.fixed_trips, stock(built, "A")) == ([], 8448)
    assert [(row.at, row.quantity) for row in built.in_transit] == [("2027-01-04T18:00", 8000)]
    assert list(Problem(built).available_vehicles(0, 0)) == [2]
    assert "8,000 L count as on their way" in warnings(approved())["trip_counted"]


def test_a_trip_that_is_about_to_load_is_kept(world):
    old = approved(trip("A"), trip("B"))
    world.at("05:50")
    new = proposed()
    assert (to("A", new).consignment, to("A", new).loading) == (to("A", old).consignment, "06:00")
    assert calls(parse_scenario(new.run.scenario).fixed_trips) == [["A"]]


def test_one_that_is_long_overdue_is_not_counted_on(world):
    approved(trip("A"))
    world.at("09:00")
    assert "was due to load at 06:00" in warnings(proposed())["trip_overdue"]
    assert expected("A") == 9248


def test_whole_days_count_last_nights_shift_which_can_still_be_dispatched(world):
    world.load(NIGHTS)
    world.at("12:00")
    old = approved(trip("A"), trip("B"))
    world.at("23:00")
    dispatch_trip(to("A", old))
    world.at("00:10", TUESDAY)
    plan = finish(start_run(Options(method="exact")))
    built = parse_scenario(plan.run.scenario)
    assert [round(stock(built, code), -2) for code in "ABC"] == [15800, 15800, 7800]
    approve_plan(plan)
    dispatch_trip(to("B", old))
    assert to("B", old).state == "dispatched"


def test_a_forgotten_trip_that_no_reading_shows_stops_counting(world):
    dispatch_trip(to("A", approved(trip("A"))))
    world.at("02:00", TUESDAY)
    world.read(A=7600)
    assert expected("A") == 7548
    assert "complete or cancel it" in warnings(proposed())["trip_counted"]


def test_a_pin_passes_from_plan_to_plan():
    first = proposed(trip("A", day=2))
    pin_trip(to("A", first))
    approved()
    third = approved()
    assert (to("A", third).is_pinned, to("A", third).consignment) == (
        True,
        to("A", first).consignment,
    )


def test_a_pin_goes_with_its_rejected_proposal():
    pin_trip(to("A", plan := proposed(trip("A"))))
    reject_plan(plan)
    assert next_scenario().fixed_trips == []


def test_a_trip_unpinned_while_the_run_is_solving_is_not_pinned_again():
    pin_trip(to("A", old := approved(trip("A"))))
    run = begin()
    unpin_trip(to("A", old))
    assert not to("A", finish(run)).is_pinned


def test_a_pin_follows_its_truck_to_a_new_number(world):
    world.load(NAMED)
    pin_trip(to("A", approved(trip("A", vehicle=2))))
    Vehicle.objects.filter(code="AB-1").delete()
    assert [fixed.vehicle for fixed in next_scenario().fixed_trips] == [1]


def test_a_pin_that_no_longer_fits_is_trimmed_and_stays_the_same_work():
    pin_trip(to("A", old := approved(trip("A", "B"))))
    Tank.objects.filter(station__code="A").update(capacity=15000)
    new = approved()
    assert "8,000 L for A T1 is cut to 5,501" in warnings(new)["trip_trimmed"]
    assert (to("A", new).consignment, to("A", new).is_pinned) == (to("A", old).consignment, True)


def test_dispatching_it_whole_meanwhile_overtakes_that_plan(world):
    pin_trip(to("A", old := approved(trip("A"))))
    Tank.objects.filter(station__code="A").update(capacity=15000)
    new = proposed()
    dispatch_trip(to("A", old), at=world.now - timedelta(hours=1))  # too late to refuse
    with pytest.raises(RefusedError, match="has been dispatched"):
        approve_plan(new)


@pytest.mark.parametrize("is_named", [False, True])
def test_a_breakdown_releases_that_trucks_pins_only(world, is_named):
    world.load(NAMED if is_named else None)
    plan = approved(trip("A"), trip("B", vehicle=2))
    pin_trip(to("A", plan)), pin_trip(to("B", plan))
    take_out_of_service(Vehicle.objects.first() or (VehicleType.objects.get(), 1), MONDAY, MONDAY)
    assert "is not available that day" in warnings(approved())["trip_released"]
    assert calls(next_scenario().fixed_trips) == [["B"]]


def test_fleet_sizing_has_the_levels_but_not_the_work(world):
    dispatch_trip(to("A", approved(trip("A"))))
    world.at("03:00")
    sized = parse_scenario(start_run(fleet_to_size=VehicleType.objects.get()).scenario)
    assert (sized.fixed_trips, stock(sized, "A")) == ([], 9900)


def test_a_router_that_fails_leaves_a_failed_run(monkeypatch):
    def fail(*arguments, **options):
        raise RouterError(RouterDownError("the router is down"))

    monkeypatch.setattr(pipeline, "build_scenario", fail)
    told = []
    run = start_run(OPTIONS, on_created=told.append)
    assert (run.status, run.reason, told) == ("failed", "travel: the router is down", [run])


class TestAsEntered:
    @pytest.fixture
    def loaded(self, world):
        fixed = [trip_data("B", day=2), trip_data("A", started="06:00")]
        world.at("12:00", MONDAY.replace(year=2031))
        load_scenario(network(fixed_trips=fixed, start_time="07:00"), replace=True)
        return next_scenario()

    def test_the_files_trips_are_fixed_as_they_are(self, loaded):
        assert loaded.fixed_trips == [trip("B", day=2), trip("A", started="06:00")]

    def test_a_proposal_does_not_change_that(self, loaded):
        proposed(), proposed()
        assert next_scenario() == loaded

    def test_approval_hands_them_over_to_the_plans_pins(self, loaded):
        approved()
        assert not FixedTrip.objects.exists()
        assert next_scenario().fixed_trips == loaded.fixed_trips[::-1]

    def test_unpinning_one_lets_it_go(self, loaded):
        unpin_trip(to("B", proposed()))
        assert calls(next_scenario().fixed_trips) == [["A"]]

    def test_a_dispatched_trip_is_fixed_on_its_own_day(self, loaded):
        dispatch_trip(to("C", approved(trip("C", day=3))))
        assert [f.day for f in next_scenario().fixed_trips if f.stops[0].station == "C"] == [3]


@pytest.mark.parametrize("day", [1, 2])
@pytest.mark.parametrize("clock", ["02:00", "05:50"])
def test_a_pin_keeps_its_place_before_a_trip_that_was_handed_out_early(world, day, clock):
    tanks = [tank(capacity=30000, stock=10000, demand=2400, safety_stock=1000)]
    early = station("A", 30, 40, tanks=tanks, window=["06:00", "08:00"])
    world.load(stations=[early, station("B", 30, 0, tanks=tanks)])
    plan = approved(trip("A", day=day), trip("B", day=day))
    times = [to(code, plan).loading for code in "AB"]
    pin_trip(to("A", plan))
    world.at(clock)
    dispatch_trip(to("B", plan))
    later = approved()
    assert warnings(later) == {}
    assert [to(code, later).loading for code in "AB"] == times
    assert to("A", later).pinned_at


def test_cancelling_a_trip_that_the_plan_only_counts_tells_the_dispatcher_to_plan_again(world):
    first = approved(trip("A"))
    world.at("06:00")
    dispatch_trip(to("A", first))
    take_out_of_service((VehicleType.objects.get(), 1), MONDAY)
    plan = approved()
    cancel_trip(to("A", first))
    [warning] = plan.warnings.all()
    assert "has been cancelled. This plan counted on its fuel" in warning.message


def test_cancelling_a_counted_trip_leaves_the_warning_of_one_that_reads_the_same(world):
    Station.objects.update(max_visits_per_day=2)
    first = approved(trip("A"), trip("A"))
    one, other = Trip.objects.listed_in(first)
    world.at("06:00")
    dispatch_trip(one), dispatch_trip(other)
    take_out_of_service((VehicleType.objects.get(), 1), MONDAY)
    plan = approved()
    cancel_trip(one)
    assert [(int(w.trip_key), "been cancelled" in w.message) for w in plan.warnings.all()] == [
        (other.consignment_id, False),
        (one.consignment_id, True),
    ]


@pytest.mark.parametrize("is_finished", [True, False])
def test_the_migration_gives_a_released_warning_its_trip(world, is_finished):
    sent = to("A", approved(trip("A", "B")))
    world.at("06:00")
    dispatch_trip(sent)
    take_out_of_service((VehicleType.objects.get(), 1), MONDAY)
    run = begin()
    [warning] = run.replan.warnings
    del warning["trip_key"]
    run.replan.save()
    plan = finish(run) if is_finished else None
    import_module("planning.migrations.0003_warning_trip_key").fill_trip_keys(apps, None)
    assert (plan or finish(run)).warnings.get().trip_key == str(sent.consignment_id)


def test_a_trip_that_another_network_finished_is_not_warned_of(world):
    plan = approved(trip("A"))
    world.at("08:00")
    complete_trip(to("A", plan))
    world.at("09:00")
    world.load(truck={"code": "van"})
    assert warnings(proposed()) == {}


def test_a_plan_names_the_tanks_that_wait_for_history(admin_client):
    old = Tank.objects.first()
    new = {"station": old.station, "product": old.product, "capacity": 9000, "stock": 500}
    Tank.objects.create(code="new", demand_unknown=True, **new)
    Tank.objects.create(code="idle", demand_unknown=True, in_use=False, **new)
    plan = proposed()
    [warning] = plan.warnings.filter(kind="tank_waiting")
    assert (warning.station, warning.tank) == (old.station.code, "new")
    page = admin_client.get(f"/admin/planning/plan/{plan.pk}/change/", follow=True)
    assert "new gets only what is ordered for it, since it lacked a demand." in page.text

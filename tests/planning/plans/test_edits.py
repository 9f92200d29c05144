import pytest

from network.models import Station, VehicleType
from planning.dispatch import dispatch_trip
from planning.exceptions import InputError, RefusedError
from planning.models import Plan, Trip
from planning.plans.approval import reject_plan
from planning.plans.draft import scenario_of
from planning.plans.edits import move_stop, remove_stop
from planning.plans.pins import pin_trip
from planning.plans.stop_placement import NewTrip
from planning.replan.pipeline import next_scenario
from planning.reports.plan_changes import plan_changes
from solver import engine
from solver.engine import PlanBuilder, parse_document
from tests.planning.world import (
    MONDAY,
    TUESDAY,
    approved,
    calls,
    proposed,
    take_out_of_service,
    to,
    warnings,
)
from tests.solver.engine.builders import trip

pytestmark = pytest.mark.usefixtures("world")

EDITS = {
    "reorder": (lambda p: move_stop(to("B", p), "B", to("B", p), position=1), [["B", "A"], ["C"]]),
    "join": (lambda p: move_stop(to("B", p), "B", to("C", p), position=2), [["A"], ["C", "B"]]),
    "new trip": (
        lambda p: move_stop(to("B", p), "B", NewTrip(TUESDAY, "truck", 1)),
        [["A"], ["C"], ["B"]],
    ),
    "remove": (lambda p: remove_stop(to("B", p), "B"), [["A"], ["C"]]),
    "remove the last": (lambda p: remove_stop(to("C", p), "C"), [["A", "B"]]),
}
every_edit = pytest.mark.parametrize(("edit", "result"), EDITS.values(), ids=EDITS)


@pytest.fixture
def plan():
    return approved(trip("A", "B"), trip("C", vehicle=2))


@every_edit
def test_rows_figures_and_document_agree_with_the_evaluator(plan, edit, result):
    change, before = edit(plan), plan.run.result
    plan = Plan.objects.get()
    document, rows = parse_document(engine.Plan, plan.document), list(Trip.objects.listed_in(plan))
    total = PlanBuilder(scenario_of(plan), document.trips).to_plan(document.method).costs.total
    assert calls(map(Trip.to_document, rows)) == result
    assert sorted(calls(document.trips)) == sorted(result)
    assert total == plan.total_cost == document.costs.total == sum(row.routing_cost for row in rows)
    assert plan.kpis.get(name="trips").value == len(result) == plan.routes.count()
    assert (change.cost_change, plan.run.result) == (total - before["costs"]["total"], before)


@pytest.mark.parametrize("name", ["reorder", "join", "new trip", "remove"])
def test_an_edit_survives_the_next_replan(plan, name):
    edit, result = EDITS[name]
    edit(plan)
    kept = calls(next_scenario().fixed_trips)
    assert sorted(kept) == sorted(stops for stops in result if stops != ["C"])


def test_a_removed_stop_is_not_planned_again_that_day(plan):
    remove_stop(to("C", plan), "C")
    assert next_scenario().stations[2].closed_on == ["2027-01-04"]
    assert "C counts as closed on Mon 4 Jan" in warnings(proposed())["stop_removed"]


def test_rejecting_a_proposal_takes_back_its_edits(plan):
    pin_trip(to("A", plan))
    remove_stop(to("B", draft := proposed()), "B")
    assert calls(next_scenario().fixed_trips) == [["A"]]
    reject_plan(draft)
    assert calls(next_scenario().fixed_trips) == [["A", "B"]]
    assert next_scenario().stations[1].closed_on == []


def test_a_pinned_trip_that_was_fixed_for_the_run_can_be_edited(plan):
    pin_trip(to("A", plan))
    remove_stop(to("B", later := approved()), "B")
    assert calls(scenario_of(later).fixed_trips) == []


def test_an_edit_shows_the_shortfall_that_it_causes(world):
    world.load(days=5)
    plan = approved(trip("A", "B"), trip("C", vehicle=2))
    assert remove_stop(to("C", plan), "C").shortfall_change > 0
    assert set(plan.shortfalls.values_list("station", flat=True)) == {"C"}
    assert plan.shortfalls.first().reason.startswith("The plan was edited")


def test_a_dry_run_costs_it_and_saves_nothing(plan):
    assert remove_stop(to("C", plan), "C", dry_run=True).cost_change == -80
    assert (Plan.objects.get().total_cost, next_scenario().stations[2].closed_on) == (200, [])


def test_with_no_position_the_stop_takes_the_cheapest(world):
    world.load({"compartments": [8000] * 3})
    plan = approved(trip("B", "C"), trip("A", vehicle=2))
    move_stop(to("A", plan), "A", to("B", plan))
    assert calls(map(Trip.to_document, Trip.objects.listed_in(plan))) == [["B", "A", "C"]]


def test_a_move_to_smaller_compartments_says_what_is_lost(world):
    world.load({"compartments": [8000, 5000]})
    plan = approved(trip("A"), trip("B", vehicle=2))
    assert (
        "take 5,000 L instead of 8,000" in move_stop(to("A", plan), "A", to("B", plan)).description
    )


def test_a_moved_stop_keeps_off_a_trailer_that_could_not_get_there(world):
    world.load({"compartments": [8000, 7000], "trailer_compartments": [8000]})
    Station.objects.filter(code="B").update(trailer_access=False)
    plan = approved(trip("A"), trip("B", vehicle=2))
    move_stop(to("A", plan), "A", to("B", plan))
    assert not to("A", plan).tows_trailer


@pytest.mark.parametrize(
    ("target", "reason"),
    [
        (lambda plan: to("A", plan), "short of compartments"),
        (lambda plan: NewTrip(MONDAY, "truck", 3), "truck 3 is not available on Mon 4 Jan"),
    ],
)
def test_an_edit_that_breaks_a_rule_is_refused_whole(plan, target, reason):
    with pytest.raises(RefusedError, match=reason):
        move_stop(to("C", plan), "C", target(plan))
    assert calls(map(Trip.to_document, Trip.objects.listed_in(plan))) == [["A", "B"], ["C"]]


def test_a_stop_does_not_move_to_a_truck_that_has_since_broken_down(plan):
    take_out_of_service((VehicleType.objects.get(), 2), MONDAY)
    with pytest.raises(RefusedError, match="out of service"):
        move_stop(to("B", plan), "B", to("C", plan))


def test_nor_to_a_time_that_has_passed(world, plan):
    world.at("16:00")
    with pytest.raises(RefusedError, match="too late"):
        move_stop(to("B", plan), "B", to("C", plan))


def test_a_trip_under_way_is_not_edited(plan):
    dispatch_trip(to("C", plan))
    with pytest.raises(RefusedError, match="already dispatched"):
        move_stop(to("B", plan), "B", to("C", plan))


def test_a_superseded_plan_is_not_edited(plan):
    approved()
    with pytest.raises(RefusedError, match="superseded"):
        remove_stop(to("B", plan), "B")


@pytest.mark.parametrize(
    ("station", "target", "position", "field"),
    [
        ("C", lambda plan: to("A", plan), None, "station"),
        ("A", lambda plan: to("A", plan), 3, "position"),
        ("A", lambda plan: to("C", proposed(trip("C", day=2))), None, "to_trip"),
        ("A", lambda plan: NewTrip(MONDAY.replace(day=9), "truck", 1), None, "date"),
        ("A", lambda plan: NewTrip(MONDAY, "ship", 1), None, "vehicle_type"),
        ("A", lambda plan: NewTrip(MONDAY, "truck", "Betsy"), None, "vehicle_code"),
    ],
)
def test_a_request_that_makes_no_sense_names_its_field(plan, station, target, position, field):
    with pytest.raises(InputError) as refused:
        move_stop(to("A", plan), station, target(plan), position=position)
    assert refused.value.field.endswith(field)


def test_changes_are_told_against_the_plan_in_force():
    approved(trip("A"), trip("B", day=2), trip("C", day=3))
    new = proposed(trip("A"), trip("C", day=2, quantity=5000))
    changes = plan_changes(new)
    assert (changes.trips_kept, changes.trips_added, changes.trips_removed) == (1, 1, 2)
    assert [(c.stop.station, c.kind) for c in changes.stops] == [("B", "removed"), ("C", "moved")]

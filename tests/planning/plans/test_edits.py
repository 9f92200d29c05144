import pytest

from access.models import Change
from network.models import Station, VehicleType
from planning.dispatch import cancel_trip, dispatch_trip
from planning.exceptions import InputError, NoChangeError, RefusedError
from planning.models import Order, Plan, RemovedStop, Trip
from planning.plans.approval import reject_plan
from planning.plans.compartments import load_of
from planning.plans.draft import scenario_of
from planning.plans.edits import AskedDrop, add_stop, move_stop, remove_stop, set_quantities
from planning.plans.pins import pin_trip
from planning.plans.placement import NewTrip
from planning.plans.stop_pins import pin_stop
from planning.plans.trip_edits import reassign_trip, set_trip_time
from planning.plans.undo import undo_edit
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
    "add a trip": (
        lambda p: add_stop(p, NewTrip(TUESDAY, "truck", 1), "B", [AskedDrop("T1", 5000)]),
        [["A", "B"], ["C"], ["B"]],
    ),
    "quantity": (
        lambda p: set_quantities(to("B", p), "B", [AskedDrop("T1", 5000)]),
        [["A", "B"], ["C"]],
    ),
    "time": (lambda p: set_trip_time(to("B", p), "09:30"), [["A", "B"], ["C"]]),
    "other day": (
        lambda p: reassign_trip(to("B", p), NewTrip(TUESDAY, "truck", 2)),
        [["C"], ["A", "B"]],
    ),
    "pin a stop": (lambda p: pin_stop(to("B", p), "B"), [["A", "B"], ["C"]]),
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


@pytest.mark.parametrize("name", ["reorder", "join", "new trip", "remove", "time", "other day"])
def test_an_edit_survives_the_next_replan(plan, name):
    edit, result = EDITS[name]
    edit(plan)
    kept = calls(next_scenario().fixed_trips)
    assert sorted(kept) == sorted(stops for stops in result if stops != ["C"])


def state_of(plan):
    """All that an edit may change, but for the ids and order of rows."""
    plan, rows = Plan.objects.get(pk=plan.pk), Trip.objects.listed_in(plan)
    trips = {row.consignment_id: (row.spec(), row.loading, row.pinned_at) for row in rows}
    others = RemovedStop.objects.values_list("station", "date"), Order.objects.values_list("code")
    return plan.total_cost, trips, scenario_of(plan), *map(list, others)


@every_edit
def test_an_edit_is_logged_and_can_be_undone(plan, edit, result):
    pin_trip(to("C", plan))
    before, change = state_of(plan), edit(plan)
    assert state_of(plan) != before
    undo = undo_edit(plan)
    assert state_of(plan) == before
    assert (undo.undoes, undo.cost_change) == (change, -change.cost_change)
    notes = Change.objects.filter(action="edited").order_by("pk").values_list("note", flat=True)
    assert list(notes) == [change.description, f"Undid this: {change}"]


def test_undo_goes_back_one_edit_at_a_time(plan):
    first = state_of(plan)
    remove_stop(to("C", plan), "C")
    second = state_of(plan)
    added = add_stop(plan, NewTrip(MONDAY, "truck", 2), "C", [AskedDrop("T1", 4000)])
    assert not RemovedStop.objects.exists()
    undo_edit(plan, edit_id=added.pk)
    assert state_of(plan) == second
    with pytest.raises(RefusedError, match="not the last edit any more"):
        undo_edit(plan, edit_id=added.pk)
    undo_edit(plan)
    assert state_of(plan) == first
    with pytest.raises(RefusedError, match="no edit to undo"):
        undo_edit(plan)


@pytest.mark.parametrize(
    ("event", "reason"),
    [
        (lambda plan: dispatch_trip(to("C", plan)), "has been dispatched since"),
        (lambda plan: cancel_trip(to("A", plan)), "came from a cancellation"),
        (
            lambda plan: take_out_of_service((VehicleType.objects.get(), 1), MONDAY),
            "out of service",
        ),
    ],
)
def test_an_edit_is_not_undone_against_what_has_happened_since(plan, event, reason):
    move_stop(to("B", plan), "B", to("C", plan))
    event(plan)
    before = state_of(plan)
    with pytest.raises(RefusedError, match=reason):
        undo_edit(plan)
    assert state_of(plan) == before


def test_undo_takes_back_the_pin_that_a_later_proposal_inherited(plan):
    set_trip_time(to("C", plan), "10:00")
    assert to("C", proposed()).is_pinned
    undo_edit(plan)
    assert next_scenario().fixed_trips == []


@pytest.mark.parametrize(
    "edit",
    [
        lambda plan: move_stop(to("B", plan), "B", to("B", plan)),
        lambda plan: move_stop(to("B", plan), "B", to("B", plan), position=2),
        lambda plan: move_stop(to("C", plan), "C", NewTrip(MONDAY, "truck", 2)),
        lambda plan: set_quantities(to("B", plan), "B", [AskedDrop("T1", 8000)]),
        lambda plan: set_trip_time(to("B", plan), "06:00"),
        lambda plan: set_trip_time(to("B", plan), None),
        lambda plan: reassign_trip(to("B", plan), NewTrip(MONDAY, "truck", 1)),
    ],
)
def test_an_edit_that_changes_nothing_says_so_and_pins_nothing(plan, edit):
    before = state_of(plan)
    with pytest.raises(NoChangeError, match="Nothing was changed"):
        edit(plan)
    assert (state_of(plan), plan.edits.count()) == (before, 0)


def quantities(plan):
    return [list(load_of(row.spec().stops).values()) for row in Trip.objects.listed_in(plan)]


def test_a_stop_is_added_at_its_cheapest_place(world):
    world.load({"compartments": [8000] * 3})
    plan = approved(trip("B", "C"))
    edit = add_stop(plan, to("B", plan), "A", [AskedDrop("T1", 5000)])
    assert (quantities(plan), edit.cost_change) == ([[8000, 5000, 8000]], 20)


def test_a_larger_quantity_takes_a_further_compartment_and_room_from_a_later_trip():
    plan = approved(trip("A"), trip("A", day=2))
    edit = set_quantities(Trip.objects.first(), "A", [AskedDrop("T1", 16000)])
    [[first], [second]] = quantities(plan)
    assert first == 16000
    assert 4000 < second < 30000 - 10000 - 16000 + 29 * 100
    assert f"The 8,000 L for T1 on Tue 5 Jan, by truck 1, are cut to {second:,.0f}." in str(edit)
    assert [row.is_pinned for row in Trip.objects.all()] == [True, False]


def test_a_pinned_trip_gives_no_room():
    approved(trip("A"), trip("A", day=2))
    pin_trip(Trip.objects.last())
    with pytest.raises(RefusedError, match="more than tank T1 of A has room for"):
        set_quantities(Trip.objects.first(), "A", [AskedDrop("T1", 16000)])


@pytest.mark.parametrize(
    ("drops", "error", "reason"),
    [
        ([("T1", 9000)], RefusedError, "cannot take 9,000 L for T1.*the nearest is 8,000"),
        ([("T1", 100)], RefusedError, "the nearest is 4,000"),
        ([("T1", 0)], InputError, "Remove the stop instead"),
        ([("T9", 5000)], InputError, "no tank T9 at B"),
        ([("T1", 5000), ("T1", 6000)], InputError, "given twice"),
        ([("T1", 5000, "O9")], InputError, "no open order O9"),
    ],
)
def test_a_quantity_that_cannot_be_is_refused(plan, drops, error, reason):
    with pytest.raises(error, match=reason):
        set_quantities(to("B", plan), "B", [AskedDrop(*drop) for drop in drops])


def test_a_new_trip_of_today_loads_no_earlier_than_now(world):
    plan = approved(trip("A"))
    world.at("09:10")
    add_stop(plan, NewTrip(MONDAY, "truck", 2), "B", [AskedDrop("T1", 8000)])
    assert to("B", plan).loading == "09:10"


def test_nor_before_its_late_truck_is_back(world):
    plan = approved(trip("A"))
    world.at("09:00")
    dispatch_trip(to("A", plan))
    add_stop(plan, NewTrip(MONDAY, "truck", 1), "B", [AskedDrop("T1", 8000)])
    assert to("B", plan).loading == "11:00"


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

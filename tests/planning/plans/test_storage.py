from contextlib import suppress
from datetime import date, timedelta

import pytest
from django.db import transaction
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from network.models import VehicleType
from planning.dispatch import cancel_trip
from planning.exceptions import InputError, RefusedError
from planning.models import Drop, Plan, Stop, Trip
from planning.plans.draft import PlanDraft
from planning.plans.edits import AskedDrop, add_stop, move_stop, remove_stop, set_quantities
from planning.plans.placement import NewTrip
from planning.plans.stop_pins import pin_stop
from planning.plans.storage import NewPlan
from planning.plans.trip_edits import reassign_trip, set_trip_time
from planning.plans.undo import undo_edit
from solver import engine
from solver.engine import parse_document
from tests.factories import stored_plan
from tests.planning.world import MONDAY, approved, to
from tests.solver.engine.builders import trip, vehicle_type
from tests.solver.engine.strategies import examples

pytestmark = pytest.mark.usefixtures("world")


def test_a_vehicles_trips_of_a_day_are_one_route():
    trucks = [vehicle_type(max_trips=2, vehicles=[{"code": "AB-12"}])]
    route = stored_plan([trip("B"), trip("A")], vehicle_types=trucks).routes.get()
    assert (route.vehicle_name, route.date) == ("AB-12", date(2027, 1, 4))
    assert list(route.trips.values_list("sequence", "km")) == [(1, 60), (2, 100)]


def test_a_trip_keeps_its_times_and_its_weight():
    stored_plan()
    assert Trip.objects.values_list("departure", "arrival", "weight_kg").get() == (
        ("00:00", "02:24", 13360)
    )


def test_a_drop_names_its_station_and_its_product():
    stored_plan()
    drops = Drop.objects.values_list("stop__station", "compartment", "product", "quantity")
    assert list(drops) == [("A", 1, "diesel", 8000), ("B", 2, "diesel", 8000)]


def test_a_shortfall_is_a_row_with_its_reason():
    shortfall = stored_plan([trip("A")], vehicle_types=[vehicle_type(count=1)]).shortfalls.get()
    assert (shortfall.station, shortfall.unmet, shortfall.cause) == ("B", 5000, "trucks_busy")
    assert "truck" in shortfall.reason


def test_every_kpi_of_the_document_is_a_row():
    plan = stored_plan()
    figures = plan.run.result["kpis"]
    del figures["products"]
    assert dict(plan.kpis.filter(product="").values_list("name", "value")) == figures


def test_an_edit_writes_only_the_routes_and_the_stops_that_it_changes(world):
    plan = approved(trip("A"), trip("B"), trip("C", vehicle=2))
    stops = dict(Stop.objects.values_list("station", "pk"))
    world.at("03:00")
    set_trip_time(to("B", plan), "10:00")
    assert [to(code, plan).updated_at == world.now for code in "ABC"] == [True, True, False]
    assert [to(code, plan).stops.get().pk == stops[code] for code in "ABC"] == [True, False, True]


def contents(plan):
    """What a plan's rows hold, but for their ids and for what is not in its document."""

    def values(row, *own):
        left_out = {"id", "updated_at", *own}
        return {
            f.name: getattr(row, f.name)
            for f in row._meta.fields
            if not f.is_relation and f.name not in left_out
        }

    trips = {
        (row.route.key, row.sequence): (
            values(row.route),
            values(row, "pinned_at"),
            [(values(stop), list(map(values, stop.drops.all()))) for stop in row.stops.all()],
        )
        for row in Trip.objects.listed_in(plan)
    }
    shortfalls = {(s.station, s.tank, s.day): values(s) for s in plan.shortfalls.all()}
    figures = values(plan, "created_at", "state", "approved_at")
    return figures, trips, shortfalls, list(map(values, plan.kpis.all()))


def written_whole(plan):
    run = Plan.objects.get(pk=plan.pk).run
    run.pk = None
    run.save()
    return NewPlan(run, parse_document(engine.Plan, plan.document)).save()


_TRUCKS = st.builds(
    NewTrip, st.dates(MONDAY, MONDAY + timedelta(2)), st.just("truck"), st.integers(1, 2)
)
_DROPS = st.sampled_from([[AskedDrop("T1", 4000)], [AskedDrop("T1", 7000)]])
_EDITS = {
    "remove": lambda draw, row, stop, rows: remove_stop(row, stop),
    "move": lambda draw, row, stop, rows: move_stop(
        row, stop, draw(st.sampled_from(rows) | _TRUCKS)
    ),
    "add": lambda draw, row, stop, rows: add_stop(
        row.route.plan, draw(st.just(row) | _TRUCKS), draw(st.sampled_from("ABC")), draw(_DROPS)
    ),
    "quantity": lambda draw, row, stop, rows: set_quantities(row, stop, draw(_DROPS)),
    "time": lambda draw, row, stop, rows: set_trip_time(
        row, draw(st.sampled_from(["10:00", None]))
    ),
    "reassign": lambda draw, row, stop, rows: reassign_trip(row, draw(_TRUCKS)),
    "pin": lambda draw, row, stop, rows: pin_stop(row, stop),
    "cancel": lambda draw, row, stop, rows: cancel_trip(row),
    "undo": lambda draw, row, stop, rows: undo_edit(row.route.plan),
}


@pytest.fixture
def thirsty_plan(world):
    """A plan in which most edits change the shortfalls, and some the size of the fleet."""
    world.read(A=3000, B=4000, C=6000)
    VehicleType.objects.update(fleet_cost_per_day=7)
    return approved(trip("A"), trip("B"), trip("C", vehicle=2), trip("A", "C", day=3))


@settings(examples(8), phases=[Phase.generate])
@given(data=st.data())
def test_after_any_edits_the_rows_are_those_of_a_full_write(thirsty_plan, data):
    plan = thirsty_plan
    with transaction.atomic():
        for name in data.draw(st.lists(st.sampled_from(list(_EDITS)), min_size=3, max_size=3)):
            rows = list(Trip.objects.listed_in(plan))
            row = data.draw(st.sampled_from(rows))
            stop = data.draw(st.sampled_from([stop.station for stop in row.stops.all()]))
            with suppress(RefusedError, InputError):
                _EDITS[name](data.draw, row, stop, rows)
        plan.refresh_from_db()
        assert contents(plan) == contents(written_whole(plan))
        assert not plan.routes.filter(trips=None).exists()
        assert PlanDraft.of(plan).trips == [
            row.to_document() for row in Trip.objects.listed_in(plan)
        ]
        transaction.set_rollback(True)

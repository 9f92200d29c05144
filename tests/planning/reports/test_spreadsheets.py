import csv
import io

import pytest

from planning.choices import PlanState, TripState
from planning.dispatch import Diversion, ReportedDrop, complete_trip
from planning.models import Consignment, Plan
from tests.factories import UserFactory, stored_plan
from tests.planning.world import approved, to
from tests.solver.engine.builders import trip

pytestmark = pytest.mark.django_db


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_a_trip_has_one_row(command):
    stored = stored_plan().routes.get().trips.get()
    [row] = rows(command("export_data", "trips"))
    assert (row["trip"], row["stations"], row["km"]) == (str(stored.pk), "A; B", "120")


def test_a_drop_has_one_row(command):
    plan = stored_plan()
    stored_plan(trips=[])
    drops = rows(command("export_data", "drops", "--plan", plan.pk))
    assert [(row["station"], row["compartment"]) for row in drops] == [("A", "1"), ("B", "2")]


def test_a_study_is_not_the_default_plan(command):
    stored_plan()
    Plan.objects.filter(pk=stored_plan(trips=[]).pk).update(state=PlanState.STUDY)
    assert len(rows(command("export_data", "trips"))) == 1


def test_a_cancelled_trip_is_left_out(command):
    stored_plan()
    Consignment.objects.update(state=TripState.CANCELLED)
    assert rows(command("export_data", "drops")) == []


@pytest.mark.parametrize("start", ["/admin/planning/plan", "/api/v1/plans"])
def test_whoever_may_view_a_plan_may_download_it(client, command, start):
    url = f"{start}/{stored_plan().pk}/drops.csv"
    client.force_login(UserFactory())
    assert client.get(url).status_code == 403
    client.force_login(UserFactory(may=["view_plan"]))
    assert client.get(url).text == command("export_data", "drops")


def test_actual_figures_stand_beside_the_planned_and_both_are_rounded(command, world):
    row = to("A", approved(trip("A", quantity=7566.4670658682635)))
    world.at("08:00")
    report = {"drops": [ReportedDrop(1, 6000)], "diversions": [Diversion(1, "B", "T1", 1000)]}
    complete_trip(row, **report, bill_of_lading="X1", km=104)
    names = "station", "quantity", "delivered", "diverted"
    assert [[drop[name] for name in names] for drop in rows(command("export_data", "drops"))] == [
        ["A", "7566", "6000", "no"],
        ["B", "0", "1000", "yes"],
    ]
    [whole] = rows(command("export_data", "trips"))
    names = "km", "actual_km", "bill_of_lading", "loaded_gross", "loaded_net", "retained"
    assert [whole[name] for name in names] == ["100", "104", "X1", "7566", "", "566"]

"""A database that a release made still opens, reads the same, and can be worked on."""

import json
from datetime import datetime, timedelta

import pytest
from django.conf import global_settings
from django.db import connection
from django.utils import timezone
from django_q.models import Schedule
from django_q.scheduler import scheduler

from core.matrices.models import StoredMatrix, delete_unused_matrices
from fuelirp_site import settings as site_settings
from network.models import RoadSettings, TravelMatrix
from planning.models import Consignment
from solver.models import Run, Worker
from tests.network.roads.fake_router import fake_router
from tests.processes import eventually
from tests.release.answers import assert_none, differences, field_paths
from tests.release.recordings import read
from tests.release.tasks import run_tasks

pytestmark = [pytest.mark.database, pytest.mark.usefixtures("site")]

PLAN_IN_FORCE, PROPOSAL, QUEUED_RUN = 1, 4, 5


def work_in_hand(dispatcher, plan):
    """By consignment, the trips that are pinned, dispatched or completed."""
    return {
        trip["consignment"]: (
            *(trip[name] for name in ("state", "date", "vehicle_type", "vehicle")),
            trip["pinned"] and trip["state"] == "planned",  # a pin ends when the truck leaves
            [
                (stop["station"], drop["tank"], drop["compartment"], drop["quantity"])
                for stop in trip["stops"]
                for drop in stop["drops"]
            ],
        )
        for trip in dispatcher.get(f"trips/?plan={plan}")["results"]
        if trip["pinned"] or trip["state"] in ("dispatched", "completed")
    }


def assert_approval_keeps_the_work_in_hand(dispatcher, plan):
    before = work_in_hand(dispatcher, PLAN_IN_FORCE)
    assert {state for state, *_ in before.values()} == {"planned", "dispatched", "completed"}
    assert dispatcher.post(f"plans/{plan}/approve/")["state"] == "approved"
    assert work_in_hand(dispatcher, plan) == before


def finished_plan(dispatcher, run):
    run = dispatcher.get(f"runs/{run}/")
    assert (run["status"], run["reason"]) == ("finished", "")
    return run["plan"]


def test_the_api_answers_as_the_release_did(release, dispatcher):
    found = []
    for route, released in read(release, "answers").items():
        current = dispatcher.get(route)
        if route == "nightly-settings/":  # every `migrate` saves them, to write the schedule
            released["updated_at"] = current["updated_at"]
        if route.startswith("outlooks/"):  # a forecast is worked out anew, and may improve
            found += [f"{route}{p} is gone" for p in field_paths(released) - field_paths(current)]
        else:
            found += differences(released, current, route)
    assert_none(found)


def test_no_table_loses_rows(release):
    """Also those that no route shows. A migration that moves rows must be followed here."""
    tables = read(release, "database")
    del tables["migrations"]
    with connection.cursor() as cursor:
        for table, (_, *rows) in tables.items():
            cursor.execute(f'SELECT count(*) FROM "{table}"')
            assert cursor.fetchone()[0] >= len(rows), table


def test_the_session_is_still_logged_in_and_pages_open(client, site):
    client.cookies["sessionid"] = site["session"]
    pages = ["", "planning/plan/1/change/", "planning/whatif/1/change/", "solver/run/5/change/"]
    for page in pages:
        assert client.get(f"/admin/{page}").status_code == 200, page


def test_the_password_still_logs_in(client, site, settings):
    # The tests' own settings have a quick hasher.
    hashers = getattr(site_settings, "PASSWORD_HASHERS", global_settings.PASSWORD_HASHERS)
    settings.PASSWORD_HASHERS = hashers
    client.post("/admin/login/", {"username": "dispatcher", "password": site["password"]})
    assert client.get("/admin/").status_code == 200


def test_the_stored_proposal_can_be_approved(dispatcher):
    assert_approval_keeps_the_work_in_hand(dispatcher, PROPOSAL)


def test_the_queued_run_finishes_through_its_stored_task(dispatcher):
    assert run_tasks(f"run-{QUEUED_RUN}") == 1
    assert_approval_keeps_the_work_in_hand(dispatcher, finished_plan(dispatcher, QUEUED_RUN))


def test_a_repeated_request_gets_the_queued_run(dispatcher):
    assert dispatcher.post("runs/", **{"Idempotency-Key": "monday"})["id"] == QUEUED_RUN


def test_a_replan_keeps_the_pins_and_the_removed_stop(dispatcher):
    [removed] = dispatcher.get("removed-stops/")["results"]
    run = dispatcher.post("runs/")["id"]
    run_tasks(f"run-{run}")
    plan = finished_plan(dispatcher, run)
    assert_approval_keeps_the_work_in_hand(dispatcher, plan)
    stations = {row["code"]: row for row in dispatcher.get(f"runs/{run}/scenario/")["stations"]}
    assert removed["date"] in stations[removed["station"]]["closed_on"]


def test_the_dispatched_trip_can_be_completed(dispatcher):
    [trip] = dispatcher.get("trips/?plan_state=approved&state=dispatched")["results"]
    before = dispatcher.get("deliveries/")["count"]
    assert dispatcher.post(f"trips/{trip['id']}/complete/")["state"] == "completed"
    tanks = {(stop["station"], drop["tank"]) for stop in trip["stops"] for drop in stop["drops"]}
    assert dispatcher.get("deliveries/")["count"] == before + len(tanks)


def test_the_schedule_plans_the_next_night(dispatcher, clock):
    due = datetime.fromisoformat("2027-03-02T02:30+01:00")
    assert Schedule.objects.get().next_run == due
    clock.set(due + timedelta(minutes=1))
    scheduler()
    assert run_tasks("Nightly") == 1
    [night] = dispatcher.get("nights/?date=2027-03-02")["results"]
    run_tasks(f"run-{night['run']}")
    assert finished_plan(dispatcher, night["run"])


def test_the_matrices_are_stored_once_and_keep_their_figures(release, site):
    def released(table, column):
        names, *rows = read(release, "database")[table]
        rows.sort(key=lambda row: row[names.index("id")])
        return [json.loads(row[names.index(column)]) for row in rows]

    StoredMatrix.objects.update(wanted_at=timezone.now() - timedelta(1))
    delete_unused_matrices()
    scenarios = [run.scenario for run in Run.objects.order_by("pk")]
    assert scenarios == released("solver_run", "scenario")
    for name in ("km", "minutes"):
        assert [getattr(TravelMatrix.objects.get(), name)] == released("network_travelmatrix", name)
    assert StoredMatrix.objects.count() == 2
    assert not Run.objects.filter(stored_minutes=None).exists()


def test_the_queued_road_fetch_asks_the_router(dispatcher):
    TravelMatrix.objects.all().delete()
    with fake_router() as router:
        RoadSettings.objects.update(router_url=router.url)
        assert run_tasks("road-distances")
    assert dispatcher.get("roads/")["percent_fetched"] == 100


def test_the_monitoring_routes_keep_their_names(client, site):
    assert client.get("/healthz").json().keys() >= site["healthz"].keys()
    metrics = client.get("/metrics", headers={"Authorization": f"Bearer {site['token']}"}).text
    assert [name for name in site["metrics"] if f"# TYPE {name} " not in metrics] == []


@pytest.mark.slow
def test_a_real_cluster_agrees_with_released_workers_and_finishes_the_run(site, dispatcher, start):
    start("qcluster", **site["variables"]).says("ready for work")
    assert eventually(Worker.objects.first).settings_digest == site["worker_digest"]
    eventually(lambda: dispatcher.get(f"runs/{QUEUED_RUN}/")["ended_at"])
    assert finished_plan(dispatcher, QUEUED_RUN)


def test_a_completed_trip_has_loaded_what_it_delivered(dispatcher):
    completed = Consignment.objects.filter(state="completed")
    assert completed
    for consignment in completed:
        drops, loads = consignment.actual_drops.all(), consignment.actual_loads.all()
        assert all(drop.planned for drop in drops)
        assert sum(load.gross for load in loads) == pytest.approx(sum(d.quantity for d in drops))


def test_an_upgrade_thins_no_readings(dispatcher):
    assert dispatcher.get("nightly-settings/")["thin_after_days"] is None

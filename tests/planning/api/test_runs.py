import pytest

from planning.models import PlanningSettings
from planning.scenarios.loader import load_scenario
from solver.models import Run
from solver.tasks import execute_run
from tests.factories import RunFactory, VehicleTypeFactory
from tests.solver.engine.builders import scenario
from tests.web import faults

pytestmark = pytest.mark.django_db

QUICK = {"method": "search", "iterations": 50, "threads": 1}


@pytest.fixture
def network():
    load_scenario(scenario())


def test_a_run_is_accepted_at_once(api, network):
    response = api.post("/api/v1/runs/")
    assert response.status_code == 202
    assert type(response["Location"]) is str  # as WSGI demands
    run = api.get(response["Location"]).json()
    assert (run["status"], run["plan"], run["created_by"]) == ("queued", None, "admin")


@pytest.mark.django_db(transaction=True)
def test_a_finished_run_leads_to_its_plan(api, network):
    run = api.post("/api/v1/runs/", {"options": QUICK}).json()
    execute_run(run["id"])
    plan = api.get(run["url"]).json()["plan"]
    assert api.get(f"/api/v1/plans/{plan}/").json()["costs"]["total"] == 120


@pytest.mark.django_db(transaction=True)
def test_a_fleet_sizing_ends_in_the_size_to_choose(api, network):
    body = {"kind": "fleet_sizing", "options": QUICK}
    run = api.post("/api/v1/runs/", body).json()
    faults(api.get(f"{run['url']}fleet-sizing/"), 404)
    execute_run(run["id"])
    assert api.get(f"{run['url']}fleet-sizing/").json()["best_size"] == 1


def test_of_several_types_the_one_to_size_must_be_named(api, network):
    VehicleTypeFactory(code="van")
    assert list(faults(api.post("/api/v1/runs/", {"kind": "fleet_sizing"}))) == ["vehicle_type"]
    run = api.post("/api/v1/runs/", {"kind": "fleet_sizing", "vehicle_type": "van"}).json()
    assert run["vehicle_type"] == "van"


def test_options_that_are_left_out_come_from_the_settings(api, network):
    api.patch(
        "/api/v1/planning-settings/", {"options": {"time_limit": 5, "thesis": {"eligible": 3}}}
    )
    body = {"options": {"thesis": {"max_stops": 2}}}
    options = api.post("/api/v1/runs/", body).json()["options"]
    thesis = options["thesis"]
    assert (options["time_limit"], thesis["eligible"], thesis["max_stops"]) == (5, 3, 2)
    assert PlanningSettings.load().solver_options.thesis.max_stops == 4


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"method": "thesis"}, "method"),
        ({"options": []}, "options"),
        ({"options": {"method": "magic"}}, "options.method"),
        ({"options": {"thesis": {"max_stops": 5}}}, "options.thesis.max_stops"),
        ({"kind": "fleet_sizing", "vehicle_type": "unknown"}, "vehicle_type"),
        ({"vehicle_type": "truck"}, "vehicle_type"),
    ],
)
def test_a_bad_request_is_refused_by_field_and_queues_nothing(api, network, body, field):
    assert list(faults(api.post("/api/v1/runs/", body))) == [field]
    assert not Run.objects.exists()


def test_a_network_that_cannot_be_planned_is_a_conflict(api):
    assert faults(api.post("/api/v1/runs/"), 409)["depots"] == "the network has none yet"


def test_a_run_keeps_the_network_as_it_was(api, network):
    run = api.post("/api/v1/runs/").json()
    api.delete("/api/v1/stations/A/")
    assert api.get(f"{run['url']}scenario/").json() == scenario().to_json_data()


def test_a_running_run_can_be_stopped(api):
    response = api.post(f"/api/v1/runs/{RunFactory(running=True).pk}/stop/")
    assert (response.status_code, response.json()["stop_requested"]) == (202, True)


def test_a_run_is_cancelled_once(api):
    url = f"/api/v1/runs/{RunFactory().pk}/cancel/"
    assert api.post(url).json()["status"] == "cancelled"
    assert "has already ended" in faults(api.post(url), 409)[None]


def test_what_is_beyond_the_memory_is_refused_before_it_is_queued(api, network, monkeypatch):
    body = {"scenario": scenario().to_json_data()}
    monkeypatch.setattr("solver.engine.memory.physical_limit", lambda: 100)
    [posted] = faults(api.post("/api/v1/runs/", body)).values()
    [own] = faults(api.post("/api/v1/runs/"), 409).values()
    assert "need at least" in posted
    assert "need at least" in own
    assert not Run.objects.exists()

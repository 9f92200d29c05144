"""Five nights around the spring clock change in Rome, with a real cluster."""

import base64
import os
import signal

import pytest
from django_q.scheduler import scheduler

from fuelirp_site import services
from planning.models import NightlySettings
from planning.scenarios.loader import load_scenario
from solver.models import Run
from tests.processes import pid_in, shared_with_the_test
from tests.solver.engine.builders import scenario, station, tank, vehicle_type
from tests.story.world import Dispatcher, World, drive
from tests.web import faults

pytestmark = pytest.mark.django_db(transaction=True)

OPTIONS = {"method": "search", "iterations": 300, "time_limit": 600, "threads": 1}
CAPACITY = 30000
# Two pairs, on either side of the depot. The planner believes that each sells 6,000 a day.
POSITIONS = {"A": (30, 0), "B": (30, 10), "C": (-30, 0), "E": (-30, 10)}
DAILY_SALES = {"A": 6400, "B": 5700, "C": 6200, "E": 5500}
FIRST_LEVELS = {"A": 9000, "B": 9500, "C": 9000, "E": 9500}


@pytest.fixture
def world(clock, settings, monkeypatch):
    settings.TIME_ZONE = "Europe/Rome"
    monkeypatch.setattr("django_q.conf.Conf.TIME_ZONE", settings.TIME_ZONE)
    return World(clock, "2027-03-25 01:00", FIRST_LEVELS, DAILY_SALES, CAPACITY)


@pytest.fixture
def dispatcher(world, api, webhook, mail_server, settings, monkeypatch):
    tanks = [tank(capacity=CAPACITY, stock=20000, safety_stock=None)]
    trucks = vehicle_type(
        vehicles=[{"code": f"V{number}"} for number in range(1, 6)], shift=["06:00", "20:00"]
    )
    stations = [station(code, x, y, tanks=tanks) for code, (x, y) in POSITIONS.items()]
    load_scenario(
        scenario(start_date="2027-03-24", days=4, stations=stations, vehicle_types=[trucks])
    )
    api.patch("/api/v1/planning-settings/", {"options": OPTIONS})
    # New, by this clock. At first a night has one attempt.
    NightlySettings(time="02:30", recipients=["desk@example.org"], retry_minutes=0).save()
    for name, value in {
        **shared_with_the_test(world.clock),
        "DJANGO_SETTINGS_MODULE": "tests.story.cluster_settings",
        "FUELIRP_TIME_ZONE": settings.TIME_ZONE,
        "FUELIRP_EMAIL_URL": f"smtp://127.0.0.1:{mail_server.port}",
        "FUELIRP_EMAIL_FROM": settings.DEFAULT_FROM_EMAIL,
        "FUELIRP_WEBHOOK_URL": webhook.url,
        "FUELIRP_WEBHOOK_SECRET": f"whsec_{base64.b64encode(settings.WEBHOOK_KEY).decode()}",
    }.items():
        monkeypatch.setenv(name, str(value))
    with services.cluster() as cluster:
        yield Dispatcher(api, cluster)


def fall_due(world, dispatcher, date, due="02:30"):
    world.go_to(f"{date} 01:30")
    dispatcher.post("readings/", world.readings())
    world.go_to(f"{date} {due}")
    scheduler()  # as the cluster does, but only every 30 s


def stations_of(*trips):
    return {stop["station"] for trip in trips for stop in trip["stops"]}


def stocks_of(dispatcher, night):
    stations = dispatcher.get(f"runs/{night['run']}/scenario/")["stations"]
    return {station["code"]: station["tanks"][0]["stock"] for station in stations}


def levels_at_the_start(world):
    """A plan starts after its time limit of 10 minutes and the notice of 30."""
    return {code: level - DAILY_SALES[code] * 40 / 1440 for code, level in world.levels.items()}


def test_five_nights_with_a_breakdown_a_short_delivery_and_a_failure(
    world, dispatcher, api, webhook, mail_server
):
    # Thursday: the plan starts from the readings, and waits for approval.
    fall_due(world, dispatcher, "2027-03-25")
    thursday = dispatcher.night("2027-03-25")
    assert stocks_of(dispatcher, thursday) == pytest.approx(levels_at_the_start(world), abs=50)
    assert dispatcher.get("plans/?state=approved") == []
    dispatcher.post(f"plans/{thursday['plan']}/approve/")
    trips = dispatcher.trips("2027-03-25")
    assert stations_of(*trips) == set(POSITIONS)

    # The trucks leave. One breaks down, which overtakes a plan that was made meanwhile.
    world.go_to("2027-03-25 06:00")
    *sound, doomed = (dispatcher.post(f"trips/{trip['id']}/dispatch/") for trip in trips)
    overtaken = dispatcher.replan()
    world.go_to("2027-03-25 06:10")
    dispatcher.post(f"trips/{doomed['id']}/cancel/")
    broken = doomed["vehicle_code"]
    outage = {"vehicle_type": "truck", "vehicle_code": broken, "first_day": "2027-03-25"}
    dispatcher.post("outages/", outage)
    assert faults(api.post(f"/api/v1/plans/{overtaken}/approve/"), 409)

    # The replan keeps the trips that are under way, and sends another truck for the lost one.
    dispatcher.post(f"plans/{dispatcher.replan()}/approve/")
    kept, rescues = (dispatcher.trips("2027-03-25", s) for s in ("dispatched", "planned"))
    assert [trip["consignment"] for trip in kept] == [trip["consignment"] for trip in sound]
    assert stations_of(*rescues) == stations_of(doomed)
    assert min(trip["loading"] for trip in rescues) > "06:10"

    # They deliver only three quarters of their loads.
    drive(world, dispatcher, kept + rescues, share=0.75)
    loaded = sum(d["quantity"] for t in kept + rescues for s in t["stops"] for d in s["drops"])
    assert sum(row["quantity"] for row in dispatcher.get("deliveries/")) == 0.75 * loaded

    # Friday: no reading comes, so the levels rest on what was really delivered.
    dispatcher.send("patch", "planning-settings/", {"approve_automatically": True})
    world.go_to("2027-03-26 02:30")
    scheduler()
    friday = dispatcher.night("2027-03-26")
    assert stocks_of(dispatcher, friday) == pytest.approx(levels_at_the_start(world), abs=600)
    assert dispatcher.plan_in_force() == friday["plan"]
    trips = dispatcher.get(f"trips/?plan={friday['plan']}")
    assert {trip["state"] for trip in trips} == {"planned"}
    assert broken not in {trip["vehicle_code"] for trip in trips}
    drive(world, dispatcher, dispatcher.trips("2027-03-26"))

    # Saturday: the worker is killed in the middle of its run. The trucks drive Friday's plan.
    dispatcher.send("patch", "planning-settings/", {"options": OPTIONS | {"iterations": 10**9}})
    fall_due(world, dispatcher, "2027-03-27")
    [run] = dispatcher.wait_for("runs/?status=running")
    os.kill(pid_in(Run.objects.get(pk=run["id"]).worker), signal.SIGKILL)
    saturday = dispatcher.night("2027-03-27")
    assert dispatcher.plan_in_force() == friday["plan"]
    dispatcher.wait_for("alerts/?status=pending", lambda alerts: not alerts)
    [call] = [call.json for call in webhook.received if call.json["type"] == "night.failed"]
    [mail] = [mail for mail in mail_server.received if mail["Subject"].endswith("failed")]
    assert "Its worker stopped" in saturday["reason"]
    assert call["data"]["reason"] == saturday["reason"]
    assert f"Plan {friday['plan']} stays in force." in mail.get_content()
    dispatcher.send("patch", "planning-settings/", {"options": OPTIONS})
    drive(world, dispatcher, dispatcher.trips("2027-03-27"))

    # Sunday has no 02:30. Its worker is killed too, but now the night is tried again.
    dispatcher.send("patch", "nightly-settings/", {"retry_minutes": 120})
    dispatcher.send("patch", "planning-settings/", {"options": OPTIONS | {"iterations": 10**9}})
    fall_due(world, dispatcher, "2027-03-28", due="03:30")
    [run] = dispatcher.wait_for("runs/?status=running")
    dispatcher.send("patch", "planning-settings/", {"options": OPTIONS})
    os.kill(pid_in(Run.objects.get(pk=run["id"]).worker), signal.SIGKILL)
    dispatcher.wait_for("nights/?date=2027-03-28", lambda rows: rows[0]["failed_attempts"])
    world.go_to("2027-03-28 03:35")
    sunday = dispatcher.night("2027-03-28")
    assert dispatcher.plan_in_force() == sunday["plan"]
    drive(world, dispatcher, dispatcher.trips("2027-03-28"))

    # Monday: the cluster finds by itself that the night is overdue.
    world.go_to("2027-03-29 01:30")
    dispatcher.post("readings/", world.readings())
    world.go_to("2027-03-29 04:00")
    monday = dispatcher.night("2027-03-29")
    assert dispatcher.plan_in_force() == monday["plan"]
    drive(world, dispatcher, dispatcher.trips("2027-03-29"))
    world.go_to("2027-03-30 01:00")

    nights = [(night["status"], night["due_at"]) for night in reversed(dispatcher.get("nights/"))]
    assert nights == [
        ("succeeded", "2027-03-25T02:30:00+01:00"),
        ("succeeded", "2027-03-26T02:30:00+01:00"),
        ("failed", "2027-03-27T02:30:00+01:00"),
        ("succeeded", "2027-03-28T03:30:00+02:00"),
        ("succeeded", "2027-03-29T02:30:00+02:00"),
    ]
    assert len(dispatcher.get("runs/")) == len(nights) + 3
    assert {alert["night"] for alert in dispatcher.get("alerts/")} == {saturday["id"]}

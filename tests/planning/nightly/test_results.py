"""How a night ends, and who hears of it."""

import pytest
from django.db.models import F

from network.models import Depot, RoadSettings, Station, Tank
from planning.alerts.outbox import send_due_alerts
from planning.models import Alert, Night, NightlySettings, Plan, PlanningSettings, Trip
from planning.nightly import results, starting
from solver.models import Run
from solver.runs import cancel_run
from tests.network.roads.fake_router import fake_router


@pytest.fixture
def site(site):
    """One good night has put a plan in force, and the second is due, with one attempt."""
    site.enter_network(stock=12000)
    PlanningSettings.objects.update(approve_automatically=True)
    site.edit(recipients=["desk@example.org"], retry_minutes=0)
    site.night("2027-01-04 02:00")
    Tank.objects.update(demand=0)  # nobody drove its trips, and no tank is to run dry of that
    site.at("2027-01-05 02:00")
    return site


def fault(*arguments, **details):
    raise ZeroDivisionError("a fault")


def unplannable(site, monkeypatch):
    Depot.objects.update(x=None, y=None, lat=43, lon=11)


def router_down(site, monkeypatch):
    for model in (Depot, Station):
        model.objects.update(x=None, y=None, lat=43, lon=11 + F("x") / 1000)
    with fake_router() as router:
        router.fail_after(0)
        RoadSettings(router_url=router.url).save()
        site.turn()


def internal_error(site, monkeypatch):
    monkeypatch.setattr(starting, "start_run", fault)


def errored(site, monkeypatch):
    monkeypatch.setattr("solver.tasks.solve", fault)


def reaped(site, monkeypatch):
    site.turn()
    Run.objects.active().update(status="running", heartbeat_at=Night.objects.first().due_at)
    site.clock.advance(minutes=1)


def cancelled(site, monkeypatch):
    site.turn()
    cancel_run(Run.objects.first())


def overtaken(site, monkeypatch):
    site.turn()
    Tank.objects.update(demand=6000)


def test_a_good_night_tells_nobody(site):
    night = Night.objects.get()
    assert (night.status, night.run.plan, night.run_outs) == (
        "succeeded",
        Plan.objects.in_force(),
        [],
    )
    assert not Alert.objects.exists()


@pytest.mark.parametrize(
    ("mishap", "reason"),
    [
        (unplannable, "The network cannot be planned."),
        (router_down, "router"),
        (internal_error, "ZeroDivisionError: a fault"),
        (errored, "errored. An internal error"),
        (reaped, "Its worker stopped without finishing"),
        (cancelled, "was cancelled."),
        (overtaken, "was not approved."),
    ],
)
def test_a_failed_night_leaves_the_plan_in_force_and_is_told_once(
    site, mail_server, monkeypatch, mishap, reason
):
    def in_force():
        plan = Plan.objects.in_force()
        return plan, plan.document, list(Trip.objects.filter(route__plan=plan).values())

    before = in_force()
    mishap(site, monkeypatch)
    for _ in range(2):
        site.turn()
        site.solve()
        send_due_alerts()
    assert reason in Night.objects.get(status="failed").reason
    assert in_force() == before
    [message] = [mail for mail in mail_server.received if "run dry" not in mail["Subject"]]
    assert message["Subject"] == "FuelIRP: the nightly replan of test failed"
    assert reason in message.get_content()
    assert f"{before[0]} stays in force." in message.get_content()


def test_the_webhook_gets_the_documented_body(site, webhook, settings, monkeypatch):
    settings.SITE_URL = "https://fuel.example.org"
    NightlySettings.objects.update(recipients=[])
    cancelled(site, monkeypatch)
    site.watch()
    send_due_alerts()
    night, [call] = Night.objects.first(), webhook.received
    assert call.json["type"] == "night.failed"
    assert call.json["data"] == {
        "network": "test",
        "night": night.pk,
        "date": "2027-01-05",
        "plan_in_force": Plan.objects.in_force().pk,
        "url": f"https://fuel.example.org/admin/planning/night/{night.pk}/change/",
        "reason": f"{night.run} was cancelled.",
    }


def test_two_workers_that_conclude_one_night_tell_of_it_once(site, monkeypatch):
    cancelled(site, monkeypatch)
    night = Night.objects.first()
    for _ in range(2):
        results.conclude_night(night, night.run)
    assert Alert.objects.count() == 1


def test_a_failure_is_told_though_the_forecast_is_broken_too(site, monkeypatch):
    internal_error(site, monkeypatch)
    monkeypatch.setattr("planning.nightly.run_outs.current_outlooks", fault)
    site.turn()
    assert "Run-outs could not be predicted either." in Alert.objects.get().data["reason"]

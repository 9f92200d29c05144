"""A network that is too large to learn in a request: two tanks may be, and it has four."""

from datetime import UTC, datetime, timedelta

import pytest
from django.utils import timezone

from network.history import delete_history, save_history
from network.models import Delivery, Reading, Tank
from planning.forecasting import network_forecast, outlook_chore, stored_checkpoints
from planning.forecasting.outlook_chore import OutlookKeeper, keep_outlooks
from planning.forecasting.stored_outlooks import outdated_tanks
from planning.models import DemandEvent, ForecastReplay, TankCheckpoint, TankOutlook
from planning.replan.pipeline import build_scenario
from solver.engine import Options
from solver.models import Run, Worker
from tests.factories import TankFactory, VehicleTypeFactory

NOW = datetime(2027, 1, 4, 6, tzinfo=UTC)
HOUR = timedelta(hours=1)


@pytest.fixture(autouse=True)
def tanks(db, clock, monkeypatch):
    """Each sells 125 L an hour, and holds 9,000."""
    clock.set(NOW)
    monkeypatch.setattr(stored_checkpoints, "MAX_TO_LEARN", 2)
    monkeypatch.setattr(stored_checkpoints, "_MAX_DOUBTFUL", 2)
    VehicleTypeFactory()
    tanks = [TankFactory(station__code=code) for code in "ABCD"]
    save_history(
        Reading(tank=tank, taken_at=NOW - age * HOUR, level=9000 + 125 * age)
        for tank in tanks
        for age in range(12)
    )
    return tanks


@pytest.fixture
def keeper(tanks):
    keeper = OutlookKeeper()
    keeper.update()
    return keeper


@pytest.fixture
def learnt(keeper, monkeypatch):
    """The ids of the tanks whose history is read from here on."""
    read, real = [], network_forecast.read_histories

    def read_histories(tanks, *arguments):
        read.extend(sorted(tanks))
        return real(tanks, *arguments)

    for module in (network_forecast, stored_checkpoints):
        monkeypatch.setattr(module, "read_histories", read_histories)
    return read


def read_later(clock, tanks, *levels):
    clock.advance(minutes=20)
    pairs = zip(tanks, levels, strict=False)
    save_history(Reading(tank=t, taken_at=timezone.now(), level=level) for t, level in pairs)


def stored_levels():
    return list(TankOutlook.objects.order_by("pk").values_list("level", flat=True))


def planned_stocks():
    scenario = build_scenario(Options(), interactive=True).scenario
    return [station.tanks[0].stock for station in scenario.stations]


def test_a_new_reading_costs_only_its_own_tanks_update(keeper, learnt, tanks, clock):
    clock.advance(seconds=30)
    save_history([Reading(tank=tanks[1], taken_at=timezone.now(), level=8990)])
    assert list(outdated_tanks()) == [tanks[1]]
    keeper.update()
    assert stored_levels() == [9000, 8990, 9000, 9000]
    assert TankOutlook.objects.filter(as_of__lt=NOW + timedelta(seconds=30)).count() == 3
    assert (learnt, list(outdated_tanks())) == ([], [])


def test_an_idle_worker_reads_no_tank(keeper, monkeypatch):
    read = []
    monkeypatch.setattr(outlook_chore, "tanks_to_forecast", lambda *given: read.append(given) or [])
    keeper.update()
    assert read == []


def test_the_worker_learns_a_tank_whose_reading_is_a_surprise(keeper, learnt, tanks, clock):
    read_later(clock, tanks, 8960, 15000)
    keeper.update()
    assert (stored_levels()[:2], learnt) == ([8960, 15000], [tanks[1].pk])


def test_outlooks_follow_the_clock_and_are_learnt_again_when_no_run_works(keeper, learnt, clock):
    run = Run.objects.create(status="running", options={}, scenario={})
    clock.advance(hours=1)
    keeper.update()
    assert (stored_levels(), learnt) == ([8875] * 4, [])
    run.delete()
    keeper.update()
    assert len(learnt) == 4
    assert not TankCheckpoint.objects.filter(made_at__lt=NOW + HOUR).exists()


def test_a_new_calibration_has_all_tanks_learnt_again_once(keeper, learnt, clock):
    clock.advance(seconds=5)
    ForecastReplay(as_of=timezone.now(), calibration={"correlation": 0.3}).save()
    for _ in range(2):
        keeper.update()
        ForecastReplay.objects.update(claimed_at=timezone.now())
    assert len(learnt) == 4


def test_the_worker_sees_an_event_and_a_tank_that_is_out_of_use(keeper, tanks, clock):
    clock.advance(seconds=1)
    tomorrow = NOW.date() + timedelta(1)
    DemandEvent.objects.create(name="Fair", first_day=tomorrow, last_day=tomorrow, percent=50)
    Tank.objects.filter(pk=tanks[0].pk).update(in_use=False)
    keeper.update()
    assert [row.demand[1] for row in TankOutlook.objects.all()] == [4500] * 3
    assert TankCheckpoint.objects.count() == 3


def test_only_the_senior_worker_keeps_the_outlooks(monkeypatch):
    monkeypatch.setattr(outlook_chore, "_keeper", OutlookKeeper)
    other = Worker.objects.create(name="other", seen_at=NOW)
    keep_outlooks()
    assert stored_levels() == []
    other.delete()
    keep_outlooks()
    assert stored_levels() == [9000] * 4


def test_a_plan_and_the_list_use_readings_that_no_worker_has_seen(api, learnt, tanks, clock):
    before = planned_stocks()[0]
    read_later(clock, tanks, 8960, 8950, 8940, 8930)
    lead = 9000 - before
    assert planned_stocks() == pytest.approx(
        [8960 - lead, 8950 - lead, 8940 - lead, 8930 - lead], abs=1
    )
    rows = api.get("/api/v1/outlooks/").json()["results"]
    assert [row["level"] for row in rows] == [8930, 8940, 8950, 8960]
    assert learnt == []


@pytest.mark.parametrize(("surprises", "read"), [(1, 1), (3, 2)])
def test_a_request_learns_only_a_few_surprising_tanks(learnt, tanks, clock, surprises, read):
    read_later(clock, tanks, *[15000] * surprises)
    assert [stock > 14000 for stock in planned_stocks()].count(True) == surprises
    assert len(learnt) == read


@pytest.mark.parametrize(
    "revise",
    [
        lambda tank: save_history([Reading(tank=tank, taken_at=NOW, level=8900)]),
        lambda tank: save_history([Reading(tank=tank, taken_at=NOW - 20 * HOUR, level=11500)]),
        lambda tank: save_history([Delivery(tank=tank, delivered_at=NOW, quantity=3000)]),
        lambda tank: delete_history(tank.readings.filter(taken_at=NOW)),
        lambda tank: Tank.objects.filter(pk=tank.pk).update(demand=2000),
        lambda tank: TankCheckpoint.objects.filter(pk=tank.pk).update(data='{"version": 9}'),
        lambda tank: TankCheckpoint.objects.filter(pk=tank.pk).update(made_at=NOW - 4 * HOUR),
    ],
)
def test_a_checkpoint_that_no_longer_holds_is_not_used(learnt, tanks, clock, revise):
    clock.advance(seconds=1)
    revise(tanks[2])
    planned_stocks()
    assert learnt == [tanks[2].pk]


def test_the_worker_learns_the_surprises_that_a_request_left(api, keeper, learnt, tanks, clock):
    clock.advance(seconds=30)
    save_history(Reading(tank=tank, taken_at=timezone.now(), level=15000) for tank in tanks)
    api.get("/api/v1/outlooks/")
    assert len(learnt) == 2
    keeper.update()
    assert sorted(learnt) == [tank.pk for tank in tanks]


def test_a_tank_that_cannot_be_forecast_holds_up_no_other(tanks, monkeypatch, caplog):
    Tank.objects.filter(pk=tanks[0].pk).update(capacity=19999)
    real = stored_checkpoints.learn_tank
    monkeypatch.setattr(
        stored_checkpoints,
        "learn_tank",
        lambda history, tank, *rest: (
            1 / 0 if tank.capacity == 19999 else real(history, tank, *rest)
        ),
    )
    keeper = OutlookKeeper()
    for _ in range(2):
        keeper.update()
    assert (stored_levels(), caplog.text.count("could not be forecast")) == ([9000] * 3, 1)


def test_a_checkpoint_serves_after_midnight(keeper, learnt, clock):
    clock.advance(hours=17)
    keeper.update()
    learnt.clear()
    clock.advance(hours=2)
    quick = build_scenario(Options(), interactive=True).scenario.stations[0].tanks[0]
    assert learnt == []
    whole = build_scenario(Options()).scenario.stations[0].tanks[0]
    assert len(learnt) == 4
    assert (quick.stock, quick.demand) == (whole.stock, whole.demand)

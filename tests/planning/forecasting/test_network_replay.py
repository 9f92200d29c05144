import csv
import json
from datetime import date, timedelta
from io import StringIO

import pytest
from django.core.management import call_command
from django.utils import timezone

from network.history import save_history
from network.models import DailySales, Reading, Station, Tank
from planning.clock import to_datetime
from planning.forecasting import network_replay
from planning.forecasting.network_forecast import current_outlooks, tanks_to_forecast
from planning.forecasting.network_replay import is_replay_due, replay_if_due, replay_network
from planning.forecasting.stored_outlooks import refresh_outlooks
from planning.models import ForecastReplay, ForecastSettings, TankOutlook
from planning.replan.pipeline import start_run
from planning.scenarios.loader import load_scenario
from solver.worker.liveness import cluster_is_closing
from tests.planning.forecasting.builders import noisy
from tests.solver.engine.builders import scenario, station

pytestmark = pytest.mark.django_db

PAGE, SETTINGS = "/admin/planning/forecastreplay/", "/api/v1/forecast-settings/"
FIRST_DAY = date(2024, 11, 20)  # long before today


@pytest.fixture(autouse=True)
def network():
    load_scenario(scenario())


def sell(days=45, first=FIRST_DAY):
    """Christmas Day sells a quarter."""
    save_history(
        DailySales(tank=tank, date=day, quantity=sold / (4 if f"{day:%m%d}" == "1225" else 1))
        for seed, tank in enumerate(Tank.objects.all())
        for day, sold in ((first + timedelta(n), q) for n, q in enumerate(noisy(days, seed, 0.5)))
    )


def accuracy(*flags):
    call_command("forecast_accuracy", *flags, stdout=(output := StringIO()))
    return output.getvalue()


def test_the_command_judges_a_history_that_ended_long_ago(tmp_path):
    sell()
    ForecastSettings(country="gb").save()
    report = json.loads(accuracy("--json", "--output", str(tmp_path / "days.csv")))
    assert (report["first_day"], report["last_day"]) == ("2024-12-04", "2025-01-03")
    assert (report["tanks"], report["days"], report["is_sample"]) == (2, 62, False)
    assert [year["days"] for year in report["by_year"]] == [56, 6]
    assert report["holiday_effects"]["Christmas Day"] < 0.5
    rows = list(csv.DictReader((tmp_path / "days.csv").read_text().splitlines()))
    missed = sum(abs(float(row["forecast"]) - float(row["sold"])) for row in rows)
    assert report["error"] == pytest.approx(missed / sum(float(r["sold"]) for r in rows), 1e-3)
    covered = [row["covered"] == "yes" for row in rows if row["covered"]]
    assert report["covered"] == pytest.approx(sum(covered) / len(covered), 1e-3)
    assert f"{report['naive_error']:.1%}" in accuracy()


def test_a_tank_that_waits_for_a_level_is_judged_on_its_sales():
    Tank.objects.update(stock=0, stock_unknown=True)
    sell(17)
    assert replay_network().report["tanks"] == 2


def test_each_tank_is_judged_on_its_own_last_years():
    read, sold = Tank.objects.all()
    start = to_datetime(date(2019, 6, 1))
    save_history(
        Reading(tank=read, taken_at=start + timedelta(day), level=9000 - 300 * day)
        for day in range(21)
    )
    days = [date(1990, 1, 1), *(FIRST_DAY + timedelta(day) for day in range(20)), date(8000, 1, 1)]
    save_history(DailySales(tank=sold, date=day, quantity=900) for day in days)
    years = replay_network().report["by_year"]
    assert [(year["year"], year["days"]) for year in years] == [(2019, 6), (2024, 6)]


def test_without_enough_history_there_are_no_figures(admin_client):
    assert json.loads(accuracy("--json"))["covered"] is None
    sell(5)
    assert "nothing to judge" in accuracy()
    assert "nothing to judge" in admin_client.get(PAGE).text


def test_the_page_shows_what_is_stored_and_replays_nothing(admin_client):
    sell()
    assert "no worker is running" in admin_client.get(PAGE).text
    assert not ForecastReplay.objects.exists()
    ForecastSettings(country="GB").save()
    report = replay_network().report
    page = admin_client.get(PAGE).text
    assert all(text in page for text in (f"{report['error']:.1%}", "A/T1", "Christmas Day"))


def test_forecasts_use_what_the_replay_learnt():
    sell()
    ForecastSettings(country="GB").save()
    christmas = to_datetime(date(2025, 12, 25))
    before = current_outlooks(christmas, 1)["A", "T1"].demand[0]
    replay_network()
    assert current_outlooks(christmas, 1)["A", "T1"].demand[0] < before / 2


def test_stored_outlooks_follow_a_new_calibration():
    save_history([Reading(tank=Tank.objects.first(), taken_at=timezone.now(), level=5000)])
    stocks = []
    for factor in (0, 1):
        ForecastReplay(calibration={"safety_factors": [factor] * 16}).save()
        refresh_outlooks()
        stocks.append(TankOutlook.objects.get(tank=Tank.objects.first()).safety_stock[0])
    assert stocks[0] < stocks[1]


def test_a_large_network_is_sampled_unless_all_tanks_are_asked_for(monkeypatch):
    load_scenario(scenario(stations=[station(f"S{n}") for n in range(7)]), replace=True)
    sell(17)
    monkeypatch.setattr(network_replay, "_MIN_TANKS", 1)
    monkeypatch.setattr(network_replay, "_MAX_WORK", 30)
    assert "A sample of 2 tanks, of 7" in accuracy()
    assert "7 tanks, forecast" in accuracy("--all-tanks")


class TestTheWorkersChore:
    def is_due(self, **later):
        return is_replay_due(timezone.now() + timedelta(**later))

    def test_it_replays_after_new_history_new_settings_or_a_day(self):
        assert not self.is_due()
        sell(17)
        replay_if_due()
        assert [self.is_due(hours=hours) for hours in (0, 23, 24)] == [False, False, True]
        sell(18)
        assert [self.is_due(hours=hours) for hours in (0, 1)] == [False, True]
        Station.objects.update(holiday_region="FR")
        replay_if_due()
        assert (self.is_due(), ForecastReplay.load().accuracy["days"]) == (False, 8)

    @pytest.mark.parametrize(("minutes", "replays"), [(1, False), (31, True)])
    def test_it_leaves_the_work_to_a_worker_that_has_claimed_it(self, minutes, replays):
        sell(17)
        ForecastReplay(claimed_at=timezone.now() - timedelta(minutes=minutes)).save()
        replay_if_due()
        assert bool(ForecastReplay.load().as_of) == replays

    def test_it_waits_for_a_run(self):
        sell(17)
        start_run()
        replay_if_due()
        assert self.is_due()

    def test_it_stops_with_its_worker(self, monkeypatch):
        sell(17)
        monkeypatch.setattr(cluster_is_closing, "is_set", lambda: True)
        replay_if_due()
        assert (self.is_due(), ForecastReplay.load().claimed_at) == (True, None)


@pytest.mark.parametrize(
    ("own", "region"), [("", "DE-NW"), ("de-by", "DE-BY"), ("BY", "DE-BY"), ("AT", "AT")]
)
def test_a_station_can_have_its_own_holidays(own, region):
    ForecastSettings(country="DE", region="nw").save()
    Station.objects.update(holiday_region=own)
    load_scenario(scenario(), replace=True)
    assert tanks_to_forecast(timezone.now())[0].parameters.holiday_region == region


@pytest.mark.parametrize(
    ("url", "data", "field"),
    [
        (SETTINGS, {"country": "UK"}, "country"),
        (SETTINGS, {"region": "ENG"}, "country"),
        (SETTINGS, {"country": "GB", "region": "TX"}, "region"),
        (SETTINGS, {"country": "GB", "region": "GB-ENG"}, None),
        ("/api/v1/stations/A/", {"holiday_region": "Bavaria"}, "holiday_region"),
        ("/api/v1/stations/A/", {"holiday_region": "DE-BY"}, None),
    ],
)
def test_only_known_regions_are_taken(admin_client, url, data, field):
    answer = admin_client.patch(url, data, "application/json")
    assert answer.status_code == (400 if field else 200)
    assert f'"{field}"' in answer.text if field else data.items() <= answer.json().items()

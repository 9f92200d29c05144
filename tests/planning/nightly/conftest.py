from datetime import datetime

import pytest
from django.db import connection
from django.utils import timezone
from django_q.models import OrmQ
from django_q.scheduler import scheduler

from network.models import Network
from planning.models import NightlySettings, PlanningSettings
from planning.nightly.starting import run_night
from planning.nightly.watchdog import check_nights
from planning.scenarios.loader import load_scenario
from solver.models import Run
from solver.tasks import execute_run
from solver.worker.liveness import check_in
from tests.solver.engine.builders import scenario, station, tank, vehicle_type


class Site:
    """An installation in Rome, whose cluster is played step by step."""

    def __init__(self, clock):
        self.clock = clock

    def at(self, moment):
        self.clock.set(timezone.make_aware(datetime.fromisoformat(moment)))

    def install(self, moment, **fields):
        self.at(moment)
        NightlySettings(**fields).save()

    def edit(self, **fields):
        row = NightlySettings.load()
        vars(row).update(fields)
        row.save()

    def enter_network(self, stock=9000, **fields):
        """Two tanks that sell 6,000 a day, and one truck. It is live, from the present moment."""
        tanks = [tank(stock=stock, safety_stock=2000)]
        stations = [station("A", tanks=tanks, name="Alfa"), station("B", 30, 0, tanks=tanks)]
        trucks = [vehicle_type(vehicles=[{"code": "V1"}], shift=["06:00", "18:00"])]
        defaults = {"days": 3, "stations": stations, "vehicle_types": trucks}
        load_scenario(scenario(**defaults | fields))
        Network.objects.update(start_date=None)
        PlanningSettings.objects.update(
            options={"method": "search", "iterations": 50, "threads": 1}
        )

    def ring(self):
        """django-q's own scheduler has its turn. Returns how many tasks it sent."""
        OrmQ.objects.all().delete()
        scheduler()
        return OrmQ.objects.count()

    def watch(self):
        check_in(is_idle=False)
        check_nights()

    def turn(self):
        for _ in range(self.ring()):
            run_night()
        self.watch()

    def solve_runs(self):
        for run in Run.objects.active():
            execute_run(run.pk)

    def solve(self):
        self.solve_runs()
        self.watch()

    def night(self, moment):
        self.at(moment)
        self.turn()
        self.solve()


@pytest.fixture
def site(db, clock, settings, monkeypatch):
    settings.TIME_ZONE = "Europe/Rome"
    monkeypatch.setattr("django_q.conf.Conf.TIME_ZONE", settings.TIME_ZONE)
    # The test's transaction must keep its one connection, and would lock out another thread's.
    monkeypatch.setattr(connection, "close_if_unusable_or_obsolete", lambda: None)
    monkeypatch.setattr("solver.worker.heartbeat.Heartbeat.beat", lambda heartbeat: None)
    site = Site(clock)
    site.install("2027-01-03 18:00")
    return site

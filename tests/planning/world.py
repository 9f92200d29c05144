"""A small live network with a clock, whose plans are written by the test, not by the solver."""

from datetime import date, datetime, timedelta

from django.db import transaction
from django.utils import timezone

from network.history import save_history
from network.models import Network, Reading, Tank
from planning.models import Outage, Plan, Trip
from planning.plans.approval import approve_plan
from planning.replan.pipeline import start_run
from planning.scenarios.loader import load_scenario
from planning.signals import store_result
from solver import engine
from solver.choices import RunStatus
from solver.engine import Options, PlanBuilder, parse_document, parse_scenario, solve
from solver.models import Run
from tests.replays import replayable
from tests.solver.engine.builders import scenario, station, tank, vehicle_type

MONDAY = date(2027, 1, 4)
TUESDAY = MONDAY + timedelta(1)
OPTIONS = Options(method="search", iterations=50, threads=1)


def network(truck=None, **fields):
    """Each tank holds 10,000 of 30,000 and sells 100 an hour. A trip to A takes 06:00 to 08:00."""
    tanks = [tank(capacity=30000, stock=10000, demand=2400, safety_stock=1000)]
    places = [("A", 30, 40), ("B", 30, 0), ("C", 0, 40)]
    usual = {"count": 2, "max_trips": 2, "min_fill": 0.5, "shift": ["06:00", "18:00"]}
    return scenario(
        **{
            "days": 3,
            "stations": [station(*place, tanks=tanks) for place in places],
            "vehicle_types": [vehicle_type(**usual | (truck or {}))],
            **fields,
        }
    )


class World:
    def __init__(self, monkeypatch):
        self.at("02:00")
        monkeypatch.setattr(timezone, "now", lambda: self.now)

    def at(self, clock, day=MONDAY):
        self.now = timezone.make_aware(datetime.fromisoformat(f"{day} {clock}"))
        return self.now

    def load(self, truck=None, **fields):
        _load(self.now, truck, fields)

    def read(self, **levels):
        _read(self.now, **levels)


@replayable
def _load(now, truck, fields):
    load_scenario(network(truck, **fields), replace=True)
    Network.objects.update(start_date=None)
    Tank.objects.update(stock=12400, stock_entered_at=now - timedelta(1))
    _read(now, A=10000, B=10000, C=10000)


def _read(now, **levels):
    tanks = Tank.objects.filter(station__code__in=levels)
    save_history(Reading(tank=t, taken_at=now, level=levels[t.station.code]) for t in tanks)


@replayable
def begin():
    run = start_run(OPTIONS)
    Run.objects.filter(pk=run.pk).update(created_at=timezone.now())
    return Run.objects.get(pk=run.pk)


def document_of(run, *trips):
    """The run's plan: its fixed trips, and these."""
    built = parse_scenario(run.scenario)
    return PlanBuilder(built, [*built.fixed_trips, *trips]).to_plan("search")


def finish(run, *trips):
    return _store(run, document_of(run, *trips))


def solved(method="search", iterations=300):
    """A replan whose trips the solver finds."""
    options = Options(method=method, iterations=iterations, threads=1)
    run = start_run(options)
    Run.objects.filter(pk=run.pk).update(created_at=timezone.now())
    run.refresh_from_db()
    start = [parse_document(engine.Trip, data) for data in run.start_trips or []]
    return _store(run, solve(parse_scenario(run.scenario), options, start=start))


def _store(run, document):
    with transaction.atomic():
        Run.objects.filter(pk=run.pk).end(RunStatus.FINISHED, result=document.to_json_data())
        store_result(Run.objects.get(pk=run.pk), document)
    return Plan.objects.get(run=run.pk)


@replayable
def proposed(*trips):
    return finish(begin(), *trips)


@replayable
def approved(*trips):
    approve_plan(plan := proposed(*trips))
    return plan


def take_out_of_service(vehicle, first_day, last_day=None):
    """A named vehicle, or one by its type and number."""
    outage = Outage(first_day=first_day, last_day=last_day)
    if isinstance(vehicle, tuple):
        outage.vehicle_type, outage.vehicle_number = vehicle
    else:
        outage.vehicle_type, outage.vehicle = vehicle.vehicle_type, vehicle
    outage.full_clean()
    outage.save()


def to(code, plan):
    """The plan's trip to a station."""
    return Trip.objects.get(route__plan=plan, stops__station=code)


def stock(built, code):
    return next(s for s in built.stations if s.code == code).tanks[0].stock


def calls(trips):
    return [[stop.station for stop in trip.stops] for trip in trips]


def warnings(plan):
    return {warning.kind: warning.message for warning in plan.warnings.all()}

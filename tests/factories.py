"""Rows for tests, with everything that a test does not care about filled in."""

import factory
from django.contrib.auth.models import Permission, User
from django.utils import timezone
from factory.django import DjangoModelFactory

from network import models as network
from planning.plans.storage import NewPlan
from solver.choices import RunStatus
from solver.engine import Options
from solver.engine.documents.plan import Statistics
from solver.engine.evaluation import evaluate
from solver.engine.evaluation.report import write_plan
from solver.engine.problem import Problem
from solver.models import Run, Worker
from tests.solver.engine.builders import scenario, trip


class UserFactory(DjangoModelFactory):
    """A member of staff who may do only what `may` lists, such as "view_plan"."""

    username = factory.Sequence("user{}".format)
    is_staff = True

    class Meta:
        model = User
        skip_postgeneration_save = True

    @factory.post_generation
    def may(self, create, codenames):
        self.user_permissions.set(Permission.objects.filter(codename__in=codenames or []))


class ProductFactory(DjangoModelFactory):
    code = factory.Sequence("product{}".format)

    class Meta:
        model = network.Product


class DepotFactory(DjangoModelFactory):
    code = factory.Sequence("depot{}".format)
    x = y = 0
    load_minutes = 0

    class Meta:
        model = network.Depot


class StationFactory(DjangoModelFactory):
    code = factory.Sequence("station{}".format)
    x, y = 30, 40
    service_minutes = 0

    class Meta:
        model = network.Station


class TankFactory(DjangoModelFactory):
    station = factory.SubFactory(StationFactory)
    product = factory.SubFactory(ProductFactory)
    code = "T1"
    capacity, stock, demand = 20000, 9000, 3000

    class Meta:
        model = network.Tank


class VehicleTypeFactory(DjangoModelFactory):
    code = factory.Sequence("type{}".format)
    depot = factory.SubFactory(DepotFactory)
    cost_per_km = 1

    class Meta:
        model = network.VehicleType
        skip_postgeneration_save = True

    @factory.post_generation
    def compartments(self, create, sizes):
        self.set_compartments(sizes or [8000, 8000], on_trailer=False)


class VehicleFactory(DjangoModelFactory):
    vehicle_type = factory.SubFactory(VehicleTypeFactory)
    code = factory.Sequence("truck{}".format)

    class Meta:
        model = network.Vehicle


class WorkerFactory(DjangoModelFactory):
    name = factory.Sequence("host:{}".format)
    seen_at = factory.LazyFunction(timezone.now)

    class Meta:
        model = Worker


class RunFactory(DjangoModelFactory):
    """Queued, on the builders' two stations, with options that solve it in a moment."""

    name = "test"
    scenario = factory.LazyFunction(lambda: scenario().to_json_data())
    options = Options(method="search", iterations=50, threads=1).to_json_data()

    class Meta:
        model = Run

    class Params:
        running = factory.Trait(
            status=RunStatus.RUNNING,
            started_at=factory.LazyFunction(timezone.now),
            heartbeat_at=factory.LazyFunction(timezone.now),
        )


def stored_plan(trips=None, lower_bound=None, **scenario_fields):
    """A finished run's plan of the given trips. By default one trip serves both stations."""
    problem = Problem(scenario(**scenario_fields))
    evaluation = evaluate(problem, [trip("A", "B")] if trips is None else trips)
    document = write_plan(problem, evaluation, "search", lower_bound, Statistics(seconds=1, seed=0))
    run = RunFactory(
        status=RunStatus.FINISHED,
        scenario=problem.scenario.to_json_data(),
        result=document.to_json_data(),
    )
    return NewPlan(run, document).save()

import pytest

from planning.models import Kpi, Plan
from solver import tasks
from solver.engine import Options, solve
from solver.models import Run
from solver.runs import cancel_run
from solver.tasks import execute_run
from tests.factories import RunFactory
from tests.solver.engine.builders import plan, scenario, trip, trip_data, vehicle_type

# The heartbeat's thread has a connection of its own, which sees only what is committed.
pytestmark = pytest.mark.django_db(transaction=True)


def executed(run):
    execute_run(run.pk)
    return Run.objects.get(pk=run.pk)


def raising(error):
    def fail(*args, **kwargs):
        raise error

    return fail


def test_a_task_delivered_twice_makes_one_plan():
    run = executed(RunFactory())
    assert executed(run).ended_at == run.ended_at
    assert Plan.objects.get().run == run


def test_a_method_that_cannot_honour_a_field_fails_with_the_field():
    document = scenario(vehicle_types=[vehicle_type(compartments=[8000, 5000])]).to_json_data()
    run = executed(RunFactory(scenario=document, options=Options(method="thesis").to_json_data()))
    assert run.status == "failed"
    assert "compartments" in run.reason


def test_a_fault_while_storing_leaves_no_part_of_a_plan(monkeypatch):
    monkeypatch.setattr(Kpi.objects, "bulk_create", raising(OSError("disk full")))
    run = executed(RunFactory())
    assert (run.status, run.result, Plan.objects.count()) == ("errored", None, 0)
    assert "disk full" in run.reason


def test_a_run_cancelled_while_it_solves_stores_nothing(monkeypatch):
    run = RunFactory()

    def cancel_and_solve(*args, **kwargs):
        cancel_run(run)
        return solve(*args, **kwargs)

    monkeypatch.setattr(tasks, "solve", cancel_and_solve)
    assert (executed(run).status, Plan.objects.count()) == ("cancelled", 0)


def test_the_solver_starts_from_the_runs_start_trips(monkeypatch):
    given = []

    def solve(scenario, options, *, start, **callbacks):
        given.extend(start)
        return plan(*start)

    monkeypatch.setattr(tasks, "solve", solve)
    tasks.execute_run(RunFactory(start_trips=[trip_data("A")]).pk)
    assert given == [trip("A")]


def test_a_plan_that_memory_cannot_store_says_what_to_make_smaller(monkeypatch):
    monkeypatch.setattr(tasks, "_finish", raising(MemoryError()))
    run = executed(RunFactory())
    assert run.status == "errored"
    assert "Plan fewer days or stations" in run.reason

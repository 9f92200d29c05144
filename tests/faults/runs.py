"""Runs for real workers, and what must hold of them after any fault."""

from planning.models import Drop, Plan, Trip
from solver.engine import Options
from solver.engine.thesis.instances import generate
from solver.models import Run
from solver.runs import queue_run
from tests.processes import eventually
from tests.solver.engine.builders import scenario

BRIEF = Options(method="thesis", time_limit=600, threads=1)  # it has no compiled code to load
ENDLESS = Options(method="search", time_limit=600, threads=1)
LARGE = generate(stations=100)  # on a small one, the search soon gives up by itself


def once(run, **condition):
    return eventually(Run.objects.filter(pk=run.pk, **condition).first)


def ended(run):
    return once(run, ended_at__isnull=False)


def in_mid_solve():
    return once(queue_run(LARGE, ENDLESS), progress__cost__gt=0)


def assert_whole():
    """Each finished run has one plan with all of its rows, and no other run has any."""
    finished = Run.objects.filter(status="finished")
    assert {plan.run_id for plan in Plan.objects.all()} == {run.pk for run in finished}
    for run in finished:
        trips = run.result["trips"]
        drops = sum(len(stop["drops"]) for trip in trips for stop in trip["stops"])
        assert Trip.objects.filter(route__plan__run=run).count() == len(trips) > 0
        assert Drop.objects.filter(stop__trip__route__plan__run=run).count() == drops


def assert_the_next_run_works():
    assert ended(queue_run(scenario(), BRIEF)).status == "finished"
    assert_whole()

"""Tasks that come twice, or overrun, in a real cluster."""

from django_q.models import OrmQ
from django_q.tasks import async_task

from solver.engine import Options
from solver.engine.thesis.instances import generate
from solver.models import Worker
from solver.runs import OVERRAN, queue_run, stop_run
from tests.factories import RunFactory
from tests.faults.runs import assert_the_next_run_works, ended, in_mid_solve
from tests.processes import eventually


def deliver(run, **options):
    async_task("solver.tasks.execute_run", run.pk, **options)


def test_a_task_delivered_again_during_its_run_and_after_it(cluster, start):
    other = start("qcluster")
    eventually(lambda: Worker.objects.count() == 2)
    run = in_mid_solve()
    for _ in range(4):  # more than the busy cluster can hold back
        deliver(run)
    eventually(lambda: OrmQ.objects.count() < 5)
    stop_run(run)
    assert ended(run).status == "finished"
    deliver(run)
    eventually(lambda: not OrmQ.objects.exists())
    assert (cluster.log.read_text() + other.log.read_text()).count(f"run={run.pk}: Started") == 1
    assert_the_next_run_works()


def test_highs_is_stopped_by_the_time_limit_or_else_by_the_tasks_timeout(cluster):
    hard = generate(stations=20, fleet_costs=True)
    options = Options(method="exact", iterations=50, time_limit=4, threads=1)
    run = ended(queue_run(hard, options))
    assert (run.status, run.progress["stage"]) == ("finished", "mip")
    assert run.result["status"] != "optimal"

    endless = options.model_copy(update={"time_limit": 600})
    run = RunFactory(scenario=hard.to_json_data(), options=endless.to_json_data())
    deliver(run, timeout=5)
    run = ended(run)
    assert (run.status, run.reason, run.progress["stage"]) == ("errored", OVERRAN, "mip")
    assert_the_next_run_works()

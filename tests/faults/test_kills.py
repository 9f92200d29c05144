"""kill -9, of each part of a real cluster and of the whole."""

import os
import signal

from django_q.brokers import get_broker
from django_q.models import OrmQ

from solver.models import SILENCE_LIMIT, Worker
from solver.runs import WORKER_GONE, queue_run
from tests.faults.runs import BRIEF, assert_the_next_run_works, ended, in_mid_solve
from tests.processes import eventually, is_gone, pid_in
from tests.solver.engine.builders import scenario


def test_a_worker_in_mid_solve(cluster):
    run = in_mid_solve()
    os.kill(pid_in(run.worker), signal.SIGKILL)
    run = ended(run)
    assert (run.status, run.reason) == ("errored", WORKER_GONE)
    cluster.says(f"ERROR solver.runs run={run.pk}: Errored")
    assert_the_next_run_works()


def test_an_idle_worker_and_its_companions(cluster):
    os.kill(pid_in(eventually(Worker.objects.first).name), signal.SIGKILL)
    for doing in ("monitoring", "pushing tasks"):
        os.kill(int(cluster.says(rf"{doing} at (\d+)")[1]), signal.SIGKILL)
    cluster.says("reincarnated pusher")
    assert_the_next_run_works()
    eventually(lambda: not OrmQ.objects.exists())
    assert cluster.stop() == 0


def test_the_whole_cluster(cluster, start, clock):
    run, waiting = in_mid_solve(), queue_run(scenario(), BRIEF)
    eventually(lambda: get_broker().queue_size() == 0)  # the cluster holds its task
    cluster.kill_all()
    clock.advance(seconds=SILENCE_LIMIT.seconds)
    start("qcluster")
    assert (ended(run).reason, ended(waiting).status) == (WORKER_GONE, "finished")
    assert_the_next_run_works()


def test_a_worker_while_its_cluster_stops_with_tasks_in_hand(cluster):
    run = in_mid_solve()
    for _ in range(2):
        queue_run(scenario(), BRIEF)
    eventually(lambda: get_broker().queue_size() == 0)
    os.kill(pid_in(run.worker), signal.SIGSTOP)
    cluster.popen.terminate()
    cluster.says("stopping cluster processes")
    os.kill(pid_in(run.worker), signal.SIGKILL)
    assert (cluster.stop(), ended(run).reason) == (0, WORKER_GONE)


def test_the_guard_alone_takes_its_processes_with_it(cluster):
    doings = ("ready for work", "monitoring", "pushing tasks")
    others = [cluster.says(rf"{doing} at (\d+)")[1] for doing in doings]
    cluster.popen.kill()
    assert eventually(lambda: all(map(is_gone, others)))

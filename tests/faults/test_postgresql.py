"""Several processes on a real PostgreSQL."""

import re
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.management import CommandError
from django.db import OperationalError, connection, transaction

from fuelirp_site.postgresql import base
from planning.models import PlanningSettings
from solver.models import Run, Worker
from solver.runs import queue_run
from solver.worker import checks
from tests.factories import WorkerFactory
from tests.faults.runs import (
    BRIEF,
    ENDLESS,
    LARGE,
    assert_the_next_run_works,
    assert_whole,
    ended,
    once,
)
from tests.processes import eventually
from tests.solver.engine.builders import scenario


def test_three_clusters_set_up_a_new_database_and_finish_100_runs_each_once(postgresql, start):
    clusters = [start("qcluster") for _ in range(3)]
    for cluster in clusters:
        cluster.says("ready for work")
    runs = [queue_run(scenario(), BRIEF).pk for _ in range(100)]
    eventually(lambda: not Run.objects.active().exists())
    assert Run.objects.filter(status="finished").count() == 100
    assert len(set(Run.objects.values_list("worker"))) == 3
    logs = "".join(cluster.log.read_text() for cluster in clusters)
    assert Counter(map(int, re.findall(r"run=(\d+): Started", logs))) == Counter(runs)
    assert_whole()


def test_a_plan_that_is_found_while_the_database_is_down_is_stored_after_its_restart(
    migrated_postgresql, start
):
    cluster = start("qcluster")
    options = ENDLESS.model_copy(update={"time_limit": 4})
    run = once(queue_run(LARGE, options), status="running")
    migrated_postgresql.crash()
    connection.close()
    cluster.says(f"solver.worker.retry run={run.pk}: The database did not answer")
    migrated_postgresql.start()
    assert ended(run).status == "finished"
    assert_the_next_run_works()
    assert Worker.objects.get().name == run.worker


def in_threads(action, count):
    def act_and_close(number):
        try:
            return action()
        finally:
            connection.close()

    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(act_and_close, range(count)))


def test_what_a_transaction_has_read_still_holds_when_it_writes(migrated_postgresql):
    PlanningSettings(days=1).save()
    together = threading.Barrier(8)

    def add_a_day():
        connection.ensure_connection()
        together.wait()
        with transaction.atomic():
            PlanningSettings.objects.update(days=PlanningSettings.load().days + 1)

    in_threads(add_a_day, 8)
    assert PlanningSettings.load().days == 9


def test_a_transaction_that_waits_in_vain_leaves_none_open(postgresql, monkeypatch):
    monkeypatch.setattr(base, "_LIMITS", base._LIMITS.replace("30s", "50ms"))

    def wait_in_vain():
        with pytest.raises(OperationalError, match="lock timeout"), transaction.atomic():
            pass
        return connection.get_autocommit()

    with transaction.atomic():
        assert in_threads(wait_in_vain, 1) == [True]


def test_a_cluster_whose_clock_is_wrong_does_not_join(migrated_postgresql, command, monkeypatch):
    assert checks.clock_fault() is None
    true_time = checks.time.time
    monkeypatch.setattr(checks.time, "time", lambda: true_time() + 600)
    with pytest.raises(CommandError, match=r"clock is 60\d s ahead of the database server's"):
        command("qcluster")


def test_health_tells_of_a_database_that_refuses_writes(migrated_postgresql, client):
    WorkerFactory()
    assert client.get("/healthz").status_code == 200
    with connection.cursor() as cursor:  # as a standby does, or a hosted server that is full
        cursor.execute("ALTER DATABASE postgres SET default_transaction_read_only = on")
    connection.close()
    response = client.get("/healthz")
    assert (response.status_code, response.json()) == (
        503,
        {"database": False, "worker": True, "reason": "The database refuses writes."},
    )

"""A real cluster on a real Redis."""

import pytest
from django.core.management import CommandError
from django_q.conf import Conf
from django_q.models import OrmQ

from solver.runs import queue_run
from tests.faults.runs import BRIEF, assert_the_next_run_works, ended
from tests.servers import Redis, running
from tests.solver.engine.builders import scenario

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def redis(monkeypatch):
    with running(Redis) as server:
        monkeypatch.setattr(Conf, "ORM", None)
        monkeypatch.setattr(Conf, "BROKER_CLASS", None)
        monkeypatch.setattr(Conf, "REDIS", server.url)
        yield server


def test_runs_outlive_a_redis_that_has_lost_its_queue(redis, start, clock):
    lost = queue_run(scenario(), BRIEF)
    redis.crash()
    never_sent = queue_run(scenario(), BRIEF)
    redis.start()
    clock.advance(minutes=1)
    start("qcluster", FUELIRP_REDIS_URL=redis.url)
    assert (ended(lost).status, ended(never_sent).status) == ("finished", "finished")
    assert_the_next_run_works()
    assert not OrmQ.objects.exists()


def test_a_cluster_that_cannot_reach_redis_says_so(redis, command):
    redis.crash()
    with pytest.raises(CommandError, match=r"FUELIRP_REDIS_URL cannot be used: .*refused"):
        command("qcluster")

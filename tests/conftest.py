import gc
import io
import json

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from hypothesis.internal.conjecture import providers

from tests.clock import Clock
from tests.processes import Process, shared_with_the_test
from tests.receivers import MailServer, WebhookReceiver
from tests.solver.engine.builders import scenario_data

# Hypothesis draws some values from the constants in whatever modules have been imported. A seeded
# test's examples would then depend on the tests before it, and no setting turns that off.
providers._get_local_constants = lambda: providers._local_constants

# By default, much of the time goes on searching long-lived objects for garbage.
gc.set_threshold(50_000, 10, 10)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        asks_for_it = {"db", "transactional_db", "live_server"} & set(item.fixturenames)
        if asks_for_it or item.get_closest_marker("django_db"):
            item.add_marker("database")
        if item.path.parent.name == "browser":
            item.add_marker("browser")
        if item.path.parent.name in ("browser", "faults", "story"):
            item.add_marker("slow")


def pytest_collection_finish():
    gc.freeze()  # the modules and the tests themselves never become garbage


@pytest.fixture
def api(admin_user):
    from rest_framework.test import APIClient

    client = APIClient()
    client.force_authenticate(admin_user)
    return client


@pytest.fixture
def command():
    """Run a command in this process, and return its standard output."""

    def run(*arguments):
        output = io.StringIO()
        call_command(*map(str, arguments), stdout=output)
        return output.getvalue()

    return run


@pytest.fixture
def scenario_file(tmp_path):
    def write(**fields):
        path = tmp_path / "scenario.json"
        path.write_text(json.dumps(scenario_data(**fields)))
        return path

    return write


@pytest.fixture
def count_queries():
    def count(client, url):
        with CaptureQueriesContext(connection) as queries:
            assert client.get(url).status_code == 200
        return len(queries)

    return count


@pytest.fixture
def clock(tmp_path, monkeypatch):
    clock = Clock(tmp_path / "clock")
    monkeypatch.setattr("django.utils.timezone.datetime", clock.datetime_class())
    return clock


@pytest.fixture
def start(clock, tmp_path):
    """Start a command as a process. It is killed after the test, and its log shown on failure."""
    processes = []

    def start(*arguments, **variables):
        variables = shared_with_the_test(clock) | {"FUELIRP_LOG_LEVEL": "INFO"} | variables
        processes.append(Process(arguments, variables, tmp_path / f"log{len(processes)}"))
        return processes[-1]

    yield start
    for process in processes:
        process.kill_all()
        print(process.log.read_text()[-10_000:])


@pytest.fixture
def cluster(transactional_db, start):
    cluster = start("qcluster")
    cluster.says("ready for work")
    return cluster


@pytest.fixture
def webhook(settings, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with WebhookReceiver().running() as receiver:
        settings.WEBHOOK_URL, settings.WEBHOOK_KEY = receiver.url, b"k" * 32
        yield receiver


@pytest.fixture
def mail_server(settings):
    with MailServer().running() as server:
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
        settings.DEFAULT_FROM_EMAIL = "fuelirp@example.org"
        yield server

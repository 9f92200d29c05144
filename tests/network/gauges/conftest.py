import pytest

from network.gauges import console as client
from network.gauges import schedule
from network.models import Gauge
from tests.factories import StationFactory, TankFactory
from tests.network.gauges.fake_console import FakeConsole, Probe
from tests.planning.conftest import world  # noqa: F401


@pytest.fixture
def consoles():
    """Start fake consoles. By default, one has a probe that measures 9,000 litres."""
    started = []

    def start(probes=None, **options):
        started.append(FakeConsole(probes or {1: Probe(9000)}, **options))
        return started[-1]

    yield start
    for each in started:
        each.close()


@pytest.fixture
def console(consoles):
    return consoles()


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(client, "SILENCE_SECONDS", 0.5)


@pytest.fixture
def gauge_at(db):
    """Add a station whose gauge is a fake console, with a tank for each list of probes."""

    def add(console, *probes, code=None, **fields):
        station = StationFactory(**({"code": code} if code else {}))
        for number, own in enumerate(probes or [[1]], 1):
            TankFactory(station=station, code=f"T{number}", probes=own)
        address = {"host": "127.0.0.1", "port": console.port}
        fields = {"security_code": console.security_code, **address, **fields}
        return Gauge.objects.create(station=station, **fields)

    return add


@pytest.fixture(autouse=True)
def poller(monkeypatch):
    monkeypatch.setattr(schedule, "_poller", client.Poller())
    return schedule._poller

"""The fake console, as read by a client that others wrote for real ones."""

from datetime import datetime

import pytest

from tests.network.gauges.fake_console import Probe
from tests.servers import lacking

try:
    from veeder_root_tls_socket_library import tls_3xx
    from veeder_root_tls_socket_library.socket import TlsSocket
except ImportError:
    tls_3xx = None


@pytest.fixture
def ask(consoles):
    if tls_3xx is None:
        lacking("veeder-root-tls-socket-library")
    probes = {1: Probe(1763, size=2000, status=1), 12: Probe(500.5)}
    times = datetime.fromisoformat("2027-01-04 09:05"), datetime.fromisoformat("2027-01-04 09:31")
    probes[12].fill(*times, 7000)
    with TlsSocket("127.0.0.1", consoles(probes).port) as client:
        yield lambda function: client.execute(function, timeout=0.5)  # which checks the checksum


def test_its_inventory(ask):
    tanks = tls_3xx.function_201(ask("i20100"))["tanks"]
    names = ("tank_number", "tank_status_bits", "volume", "ullage", "water", "temperature")
    assert [tuple(tank[name] for name in names) for tank in tanks] == [
        ("01", 1, 1763, 237, -0.4, 14.5),
        ("12", 0, 7500.5, 32499.5, -0.4, 14.5),
    ]


def test_its_deliveries(ask):
    without, filled = tls_3xx.function_202(ask("i20200"))["tanks"]
    assert (without["deliveries"], filled["tank_number"]) == ([], "12")
    [delivery] = filled["deliveries"]
    names = ("start_day", "start_minute", "end_minute", "starting_volume", "ending_volume")
    assert [delivery[name] for name in names] == [4, 5, 31, 500.5, 7500.5]


def test_its_units_and_an_unknown_function(ask):
    assert ask("i51700")[10:] == "201"
    with pytest.raises(ValueError, match="Unsupported command"):
        ask("i99900")

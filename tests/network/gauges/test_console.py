import socket
import threading

import pytest

from network.gauge_address import Address
from network.gauges import console as client
from network.gauges.console import poll_all, poll_console
from network.gauges.protocol import Function, parse_inventory


def address_of(console, code=""):
    return Address("127.0.0.1", console.port, code)


def volume_in(poll):
    return parse_inventory(poll.inventory).probes[1].volume


def test_it_asks_three_things_with_the_code(consoles):
    console = consoles(security_code="007a!Z")
    poll = poll_console(address_of(console, "007a!Z"))
    assert console.requests == ["007a!Zi20100", "007a!Zi51700", "007a!Zi20200"]
    assert (volume_in(poll), poll.units[10:], poll.error) == (9000, "201", "")


def in_pieces(line, reply):
    line.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    for byte in reply[:-1]:
        line.sendall(bytes([byte]))


def and_hang_up(line, reply):
    line.sendall(reply)
    line.shutdown(socket.SHUT_RDWR)


@pytest.mark.parametrize("send", [in_pieces, and_hang_up])
def test_odd_lines_lose_nothing(console, send):
    console.send = send
    poll = poll_console(address_of(console))
    assert (volume_in(poll), poll.deliveries[10:], poll.error) == (9000, "01100", "")


@pytest.mark.parametrize(
    ("send", "cause"),
    [
        (lambda line, reply: None, "stayed silent. A wrong or missing security code"),
        (lambda line, reply: line.sendall(b"\x01i20100"), "stayed silent"),
        (lambda line, reply: line.sendall(reply[:30]), "too slow, or was garbled"),
        (lambda line, reply: line.sendall(reply.replace(b"0000", b"0001")), "checksum is wrong"),
        (lambda line, reply: and_hang_up(line, reply[:30]), "hung up"),
        (lambda line, reply: line.sendall(b"\x01" + b"7" * 10**6), "far more than any report"),
    ],
    ids=["silent", "echo", "cut short", "garbled", "hang-up", "flood"],
)
def test_a_fault_is_named(console, impatient, send, cause):
    console.send = send
    poll = poll_console(address_of(console))
    assert cause in poll.error
    assert not poll.inventory


def test_a_reply_that_never_ends_meets_the_deadline(console, monkeypatch):
    def drip(line, reply):
        while not console.closing.wait(0.01):
            line.sendall(b"0")

    console.send = drip
    monkeypatch.setitem(client.REPLY_SECONDS, Function.INVENTORY, 0.2)
    assert "too slow" in poll_console(address_of(console)).error


def test_a_wrong_code_meets_silence(consoles, impatient):
    poll = poll_console(address_of(consoles(security_code="111111"), "742916"))
    assert "security code" in poll.error
    assert "742916" not in repr(poll)


def test_a_code_that_the_console_does_not_expect(console):
    assert "If it has no security code" in poll_console(address_of(console, "742916")).error


def test_a_closed_port():
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        poll = poll_console(Address(*unheard.getsockname()))
    assert poll.error == "The console cannot be reached: connection refused."


def test_an_unknown_host(monkeypatch):
    def not_found(*arguments):
        raise socket.gaierror

    monkeypatch.setattr(socket, "getaddrinfo", not_found)
    assert "host name was not found" in poll_console(Address("console.invalid")).error


def test_consoles_are_polled_several_at_a_time(consoles, monkeypatch):
    """Each replies only when two others have been asked too."""
    monkeypatch.setattr(client, "MAX_AT_ONCE", 3)
    together, six = threading.Barrier(3), [consoles() for _ in range(6)]

    def when_three_wait(line, reply):
        if reply.startswith(b"\x01i20100"):
            together.wait()
        line.sendall(reply)

    for console in six:
        console.send = when_three_wait
    polls = dict(poll_all(enumerate(map(address_of, six))))
    assert {key: volume_in(poll) for key, poll in polls.items()} == dict.fromkeys(range(6), 9000)


def test_a_shared_console_is_asked_one_thing_at_a_time(console):
    assert len(list(poll_all((key, address_of(console)) for key in range(4)))) == 4
    assert console.requests == ["i20100", "i51700", "i20200"] * 4


def test_an_internal_error_ends_only_its_own_poll(console, monkeypatch):
    monkeypatch.setattr(client, "find_reply", None)
    [(_, poll)] = poll_all([("A", address_of(console))])
    assert "internal error" in poll.error

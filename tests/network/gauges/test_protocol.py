from contextlib import suppress

import pytest
from django.core.exceptions import ValidationError
from hypothesis import given, settings
from hypothesis import strategies as st

from network.gauge_address import Address, validate_host, validate_security_code
from network.gauges.protocol import (
    ConsoleError,
    Function,
    ProbeLevel,
    Status,
    find_reply,
    parse_deliveries,
    parse_inventory,
    parse_unit,
)
from tests.network.gauges.fake_console import floats, framed

# A real console's reply, from the fixtures of kylekeesling/atg (MIT).
REAL = (
    b"\x01i20100220511100501100000744DC600044DA6000436D0000421E370B40DD27E6429097AE43314467"
    b"&&EEB7\x03"
)
TIME = "2701040900"
seeded = settings(derandomize=True, database=None, deadline=None)


def test_a_real_reply():
    inventory = parse_inventory(find_reply(REAL, Function.INVENTORY))
    assert str(inventory.clock) == "2022-05-11 10:05:00"
    assert inventory.probes == {1: ProbeLevel(1, Status(0), 1763, 237)}


@pytest.mark.parametrize(
    "received",
    [
        REAL[:-1],
        bytes(byte | 0x80 * (byte.bit_count() % 2) for byte in REAL),
        b"\x03\r\n\xff\xfb" + REAL,
        b"\x01123456i20100" + REAL,
        b"\x01i20100" + REAL,
        framed(f"i51700{TIME}201") + REAL,
    ],
    ids=["no end", "parity", "noise", "echo with a code", "echo", "late reply"],
)
def test_what_a_line_may_do_to_a_reply(received):
    assert find_reply(received, Function.INVENTORY) == REAL[7:-7].decode()


def test_no_beginning_of_a_reply_is_taken_for_all_of_it():
    assert {find_reply(REAL[:end], Function.INVENTORY) for end in range(len(REAL) - 1)} == {None}


def test_no_flipped_bit_gives_another_level():
    for index in range(len(REAL)):
        for bit in range(8):
            garbled = bytearray(REAL)
            garbled[index] ^= 1 << bit
            with suppress(ConsoleError):
                assert find_reply(bytes(garbled), Function.INVENTORY) in (None, REAL[7:-7].decode())


@pytest.mark.parametrize("count", [1, 3, 7, 9, 16])
def test_a_console_may_give_any_number_of_floats(count):
    reply = TIME + "".join(f"0{n}A0000{floats(*[100.0 * n] * count)}" for n in (1, 2))
    assert [probe.volume for probe in parse_inventory(reply).probes.values()] == [100, 200]


@pytest.mark.parametrize(
    "record", ["????" + "??" + "?" * 56, "0000" + floats(None, 1), "0000" + "017FC00000", "000000"]
)
def test_an_inactive_probe_does_not_hide_the_next(record):
    probes = parse_inventory(f"{TIME}01 {record}02&0000{floats(5)}").probes
    assert (probes[1].volume, probes[2].volume) == (None, 5)


@pytest.mark.parametrize("data", ["011000007", "AB10000" + floats(1), ("0110000" + floats(1)) * 2])
def test_a_malformed_inventory_is_refused(data):
    with pytest.raises(ConsoleError, match="inventory cannot be read"):
        parse_inventory(TIME + data)


def test_deliveries_without_a_time_or_a_volume_are_left_out():
    sound = f"2701030800{TIME}{floats(1, 0, 0, 0, 9, 0, 0, 0)}"
    others = f"{'0' * 20}{floats(*range(10))}{TIME * 2}{floats(*[None] * 10)}"
    rises = parse_deliveries(f"{TIME}01100022" + "03" + others + sound + "03300")
    assert {n: [rise[2:] for rise in own] for n, own in rises.items()} == {
        1: [],
        2: [(1, 9)],
        3: [],
    }


@seeded
@given(st.text("0123456789AF? &", max_size=150))
def test_any_text_is_read_or_refused(text):
    for parse in (parse_inventory, parse_deliveries, parse_unit):
        try:
            assert parse(TIME + text) is not None
        except ConsoleError as error:
            assert str(error).endswith("cannot be read.")  # noqa: PT017


def test_every_function_only_asks():
    assert {function[0] for function in Function} == {"i"}


@pytest.mark.parametrize("host", ["192.0.2.10", "2001:db8::1", "tls-17.example.org", "atg_4"])
def test_hosts_that_are_accepted(host):
    assert validate_host(host) is None


@pytest.mark.parametrize(
    "host", ["192.0.2.10:10001", "tcp://a", "a b", "192.0.2.300", "10001", "a..b", "é", "a\n", ""]
)
def test_hosts_that_are_refused(host):
    with pytest.raises(ValidationError):
        validate_host(host)


@pytest.mark.parametrize("code", ["12345", "1234567", "12 456", "12345é", "\x01s5010", "S00100"])
def test_a_bad_security_code_is_refused_without_being_quoted(code):
    with pytest.raises(ValidationError) as refusal:
        validate_security_code(code)
    assert code not in str(refusal.value)


def test_an_address_does_not_show_its_code():
    assert "742916" not in repr(Address("console", 1, "742916"))

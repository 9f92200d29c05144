"""The computer format of Veeder-Root's serial interface: requests, frames and three reports.

No error quotes a reply, since a line that echoes would put the security code in it.
"""

import math
import re
import struct
from datetime import datetime
from enum import IntFlag, StrEnum
from typing import NamedTuple

_START = b"\x01"
_UNKNOWN_FUNCTION = b"9999FF1B"
_FRAME = re.compile(rb"\x01(?:%b|(?P<text>[^\x01]*?)&&(?P<sum>.{4}))" % _UNKNOWN_FUNCTION, re.S)
_WITHOUT_PARITY = bytes(byte & 0x7F for byte in range(256))
_INVENTORY_FLOATS = 7
_UNITS = {"1": "gal", "2": "L", "3": "imp_gal"}


class Function(StrEnum):
    """All that is ever asked. A function that begins with s or S would change the console."""

    INVENTORY = "i20100"
    DELIVERIES = "i20200"
    UNITS = "i51700"


class Status(IntFlag):
    DELIVERY_IN_PROGRESS = 1
    LEAK_TEST = 2
    INVALID_HEIGHT = 4


class ConsoleError(Exception):
    """Why a console gave no usable reply, as a sentence for the user."""


class UnknownFunctionError(ConsoleError):
    pass


class ProbeLevel(NamedTuple):
    """What one probe measures, in the console's unit. A figure that it does not give is None."""

    number: int
    status: Status
    volume: float | None
    ullage: float | None


class Inventory(NamedTuple):
    clock: datetime | None  # the console's own, which has no time zone and is often wrong
    probes: dict[int, ProbeLevel]


class Rise(NamedTuple):
    """A delivery as one probe saw it, by the console's clock."""

    start: datetime
    end: datetime
    start_volume: float
    end_volume: float


def request(function: Function, security_code: str = "") -> bytes:
    return _START + (security_code + function).encode("ascii")


def find_reply(received: bytes, function: Function) -> str | None:
    """Return the text between a reply's function and its `&&`, or None if it is not complete yet.

    An echo of the request is passed over, and so is a late reply to another function.
    """
    received = received.translate(_WITHOUT_PARITY)
    if b"&&" not in received and _UNKNOWN_FUNCTION not in received:  # far quicker than the pattern
        return None
    for frame in _FRAME.finditer(received):
        if frame["text"] is None:
            raise UnknownFunctionError(f"The console does not know the function {function}.")
        is_hex = re.fullmatch(rb"[0-9A-Fa-f]{4}", frame["sum"])
        if not is_hex or (sum(frame[0][:-4]) + int(frame["sum"], 16)) % 0x10000:
            raise ConsoleError("The console's reply was garbled: its checksum is wrong.")
        text = re.sub(r"[^ -~]", " ", frame["text"].decode("ascii"))
        if text.startswith(function):
            return text.removeprefix(function)
    return None


def parse_inventory(reply: str) -> Inventory:
    fields = _Fields(reply, "inventory")
    clock, probes = fields.time(), {}
    while fields:
        number = fields.probe_number()
        status = fields.hex(4)
        count = fields.hex(2)
        volume, _, ullage, *_ = fields.floats(_INVENTORY_FLOATS if count is None else count)
        if number in probes:
            raise fields.error()
        known_status = Status.INVALID_HEIGHT if status is None else Status(status)
        probes[number] = ProbeLevel(number, known_status, volume, ullage)
    return Inventory(clock, probes)


def parse_deliveries(reply: str) -> dict[int, list[Rise]]:
    """Return each probe's deliveries, without those that lack a time or a volume."""
    fields = _Fields(reply, "deliveries")
    fields.time()
    rises: dict[int, list[Rise]] = {}
    while fields:
        own = rises.setdefault(fields.probe_number(), [])
        for _ in range(int(fields.take(2, "[0-9]"))):
            start, end = fields.time(), fields.time()
            floats = fields.floats(int(fields.take(2, "[0-9A-Fa-f]"), 16))
            before, after = floats[0], floats[4]
            if start and end and before is not None and after is not None:
                own.append(Rise(start, end, before, after))
    return rises


def parse_unit(reply: str) -> str:
    """Return the unit of the console's volumes, as a value of `GaugeUnit`."""
    fields = _Fields(reply, "units")
    fields.time()
    return _UNITS[fields.take(1, "[123]")]


class _Fields:
    """Reads a reply's fields in turn. It is true while some are left."""

    def __init__(self, reply: str, report: str) -> None:
        self._reply, self._report, self._position = reply, report, 0

    def __bool__(self) -> bool:
        return self._position < len(self._reply)

    def error(self) -> ConsoleError:
        return ConsoleError(f"The console's report of its {self._report} cannot be read.")

    def take(self, width: int, character: str = ".") -> str:
        text = self._reply[self._position : self._position + width]
        if not re.fullmatch(f"{character}{{{width}}}", text):
            raise self.error()
        self._position += width
        return text

    def probe_number(self) -> int:
        """Read a probe's number, and pass over its product's label."""
        number = int(self.take(2, "[0-9]"))
        self.take(1)
        return number

    def hex(self, width: int) -> int | None:
        digits = self.take(width, "[0-9A-Fa-f?]")
        return None if "?" in digits else int(digits, 16)

    def floats(self, count: int) -> list[float | None]:
        """Read floats. The list is padded with None, for a console that gives fewer than usual."""
        figures: list[float | None] = []
        for _ in range(count):
            bits = self.hex(8)
            figure = math.nan if bits is None else struct.unpack(">f", bits.to_bytes(4))[0]
            figures.append(figure if math.isfinite(figure) else None)
        return figures + [None] * (_INVENTORY_FLOATS - count)

    def time(self) -> datetime | None:
        digits = self.take(10, "[0-9?]")
        try:
            return datetime.strptime(digits, "%y%m%d%H%M")  # noqa: DTZ007
        except ValueError:
            return None

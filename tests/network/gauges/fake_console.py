"""A tank gauge's console on loopback. It shares no code with the client that it tests."""

import socket
import struct
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from django.utils import timezone

UNKNOWN = b"\x019999FF1B\x03"


@dataclass
class Probe:
    volume: float | None  # None for one that is inactive
    size: float = 40000
    status: int = 0
    deliveries: list = field(default_factory=list)  # start, end, and the volumes at both

    def fill(self, start, end, quantity):
        self.deliveries.insert(0, (start, end, self.volume, self.volume + quantity))
        self.volume += quantity


def floats(*figures):
    digits = ("????????" if f is None else struct.pack(">f", f).hex().upper() for f in figures)
    return f"{len(figures):02X}" + "".join(digits)


def framed(text):
    message = b"\x01" + text.encode() + b"&&"
    return message + b"%04X\x03" % (-sum(message) % 65536)


class FakeConsole:
    """`send` may be replaced, to put a fault on the line. It gets the socket and the reply."""

    def __init__(self, probes=None, security_code="", units=2):
        self.probes, self.security_code, self.units = probes or {}, security_code, units
        self.clock_ahead = timedelta(hours=-7, days=-400)
        self.unknown = set()  # the functions that it lacks
        self.requests = []
        self.send = socket.socket.sendall
        self.closing = threading.Event()
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self):
        self.closing.set()
        with suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def now(self) -> datetime:
        return timezone.now() + self.clock_ahead

    def report(self, function):
        """The reply from its time up to its `&&`."""
        make = {"i20100": self._inventory, "i20200": self._deliveries, "i51700": self._units}
        return f"{self.now():%y%m%d%H%M}" + "".join(make[function]())

    def _inventory(self):
        for number, probe in self.probes.items():
            figures = [None] * 7
            if (volume := probe.volume) is not None:
                figures = [volume, 0.99 * volume, probe.size - volume, 1200, -0.4, 14.5, -1.5]
            yield f"{number:02}{number % 10}{probe.status:04X}{floats(*figures)}"

    def _deliveries(self):
        for number, probe in self.probes.items():
            yield f"{number:02}{number % 10}{len(probe.deliveries):02}"
            for start, end, before, after in probe.deliveries:
                ends = (before, 0.99 * before, 0, 14, after, 0.99 * after, 0, 15)
                yield f"{start:%y%m%d%H%M}{end:%y%m%d%H%M}{floats(*ends, 600, 1500)}"

    def _units(self):
        yield f"{self.units}01"

    def _accept(self):
        with suppress(OSError):
            while True:
                line, _ = self._listener.accept()
                threading.Thread(target=self._serve, args=[line], daemon=True).start()

    def _serve(self, line):
        with suppress(OSError), line, line.makefile("rb") as stream:
            while byte := stream.read(1):
                if byte != b"\x01":
                    continue
                request = stream.read(len(self.security_code) + 6).decode()
                self.requests.append(request)
                code, function = request[:-6], request[-6:]
                if code != self.security_code:
                    continue
                is_known = function in {"i20100", "i20200", "i51700"} - self.unknown
                self.send(line, framed(function + self.report(function)) if is_known else UNKNOWN)

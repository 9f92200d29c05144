"""Ask consoles for their reports over TCP, several at a time. Nothing here uses the database."""

import logging
import socket
import threading
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field
from queue import SimpleQueue
from typing import Generic, TypeVar

from network.gauge_address import Address
from network.gauges.protocol import (
    ConsoleError,
    Function,
    UnknownFunctionError,
    find_reply,
    request,
)

logger = logging.getLogger(__name__)

MAX_AT_ONCE = 50
MAX_REPLY_BYTES = 100_000
SILENCE_SECONDS = 10.0
# For a whole reply. A serial line at 9,600 baud carries under 1 KB a second.
REPLY_SECONDS = {Function.INVENTORY: 20.0, Function.UNITS: 10.0, Function.DELIVERIES: 60.0}

_Key = TypeVar("_Key")


@dataclass
class Poll:
    """A console's replies, each from its time up to its `&&`. One that it did not give is empty."""

    inventory: str = ""
    units: str = ""
    deliveries: str = ""
    error: str = ""  # what ended the poll early
    read_at: float = field(default_factory=time.monotonic)

    @property
    def seconds_ago(self) -> float:
        """The age of the inventory. Only the site's own clock dates a reading."""
        return time.monotonic() - self.read_at


def poll_console(address: Address) -> Poll:
    """Ask for the levels first, so that a later failure does not lose them."""
    poll = Poll()
    try:
        with closing(_Connection(address)) as console:
            poll.inventory = console.ask(Function.INVENTORY)
            poll.read_at = time.monotonic()
            with suppress(UnknownFunctionError):
                poll.units = console.ask(Function.UNITS)
            with suppress(UnknownFunctionError):
                poll.deliveries = console.ask(Function.DELIVERIES)
    except UnknownFunctionError as error:
        hint = " If it has no security code, remove the gauge's." if address.security_code else ""
        poll.error = f"{error}{hint}"
    except ConsoleError as error:
        poll.error = str(error)
    return poll


class _HungUpError(ConsoleError):
    pass


class _Connection:
    def __init__(self, address: Address) -> None:
        self._address, self._has_replied = address, False
        self._socket = self._connect()

    def close(self) -> None:
        self._socket.close()

    def ask(self, function: Function) -> str:
        try:
            reply = self._exchange(function)
        except _HungUpError:
            if not self._has_replied:
                raise
            self.close()  # some adapters hang up after each reply
            self._socket = self._connect()
            reply = self._exchange(function)
        self._has_replied = True
        return reply

    def _connect(self) -> socket.socket:
        try:
            place = self._address.host, self._address.port
            return socket.create_connection(place, SILENCE_SECONDS)
        except TimeoutError:
            cause = f"no connection within {SILENCE_SECONDS:g} s"
        except (socket.gaierror, UnicodeError):
            cause = "its host name was not found"
        except OSError as error:
            cause = (error.strerror or "the connection failed").lower()
        raise ConsoleError(f"The console cannot be reached: {cause}.")

    def _exchange(self, function: Function) -> str:
        deadline = time.monotonic() + REPLY_SECONDS[function]
        sent, received = request(function, self._address.security_code), b""
        try:
            self._socket.settimeout(SILENCE_SECONDS)
            self._socket.sendall(sent)
            while (reply := find_reply(received, function)) is None:
                received += self._receive(deadline)
                if len(received) > MAX_REPLY_BYTES:
                    raise ConsoleError("The console sent far more than any report holds.")
        except TimeoutError:
            if not received.replace(sent, b"").strip(b"\x03\r\n"):
                hint = "" if self._has_replied else " A wrong or missing security code does that."
                raise ConsoleError(f"The console stayed silent.{hint}") from None
            raise ConsoleError("The console's reply was too slow, or was garbled.") from None
        except OSError:
            raise _HungUpError("The console hung up before it had replied.") from None
        return reply

    def _receive(self, deadline: float) -> bytes:
        # A socket's timeout starts anew with every byte.
        if (seconds_left := deadline - time.monotonic()) <= 0:
            raise TimeoutError
        self._socket.settimeout(min(seconds_left, SILENCE_SECONDS))
        if not (chunk := self._socket.recv(MAX_REPLY_BYTES)):
            raise ConnectionError
        return chunk


class Poller(Generic[_Key]):
    """Polls in the background, with a thread for each console. Call it from one thread only.

    The threads are daemons. Those of a `ThreadPoolExecutor` would make a worker that is told to
    stop wait for its slowest console.
    """

    def __init__(self) -> None:
        self.under_way = 0
        self._finished: SimpleQueue[tuple[_Key, Poll]] = SimpleQueue()
        # Two stations may share a console, which takes one question at a time.
        self._lines: dict[tuple[str, int], threading.Lock] = defaultdict(threading.Lock)

    @property
    def room(self) -> int:
        return MAX_AT_ONCE - self.under_way

    def start(self, key: _Key, address: Address) -> None:
        line = self._lines[address.host, address.port]
        threading.Thread(target=self._poll, args=(key, address, line), daemon=True).start()
        self.under_way += 1

    def wait_for_one(self) -> tuple[_Key, Poll]:
        result = self._finished.get()
        self.under_way -= 1
        return result

    def finished(self) -> Iterator[tuple[_Key, Poll]]:
        """Yield the polls that have ended, without waiting for any."""
        while not self._finished.empty():
            yield self.wait_for_one()

    def _poll(self, key: _Key, address: Address, line: threading.Lock) -> None:
        try:
            with line:
                poll = poll_console(address)
        except Exception:
            logger.exception("Polling %s met an internal error", key)
            poll = Poll(error="The poll met an internal error. The log has the details.")
        self._finished.put((key, poll))


def poll_all(consoles: Iterable[tuple[_Key, Address]]) -> Iterator[tuple[_Key, Poll]]:
    """Poll each console once, and yield the polls as they end."""
    poller: Poller[_Key] = Poller()
    for key, address in consoles:
        poller.start(key, address)
        if not poller.room:
            yield poller.wait_for_one()
    while poller.under_way:
        yield poller.wait_for_one()

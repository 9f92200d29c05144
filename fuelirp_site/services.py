"""The web server and the cluster, as `up` and `serve` run them."""

import errno
import os
import signal
import socket
import subprocess
import threading
import time
from argparse import ArgumentTypeError
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from django.conf import settings
from django.core.management import CommandError, CommandParser
from django.core.wsgi import get_wsgi_application
from waitress import wasyncore
from waitress.server import BaseWSGIServer, create_server

from core.commands.processes import program, start_command
from core.interpreter import tuned_interpreter
from fuelirp_site.thread_pools import ThreadPools

HOST = "127.0.0.1"
_WEB_THREADS = 8  # of the general pool
_MAX_BODY_BYTES = 210 * 10**6  # the API has lower limits, but waitress spools a body to disk first
_PROXY = {"trusted_proxy": HOST, "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto"}
_SECONDS_TO_STORE_A_PLAN = 30
_SECONDS_TO_FINISH_REQUESTS = 60


def add_port_argument(parser: CommandParser) -> None:
    parser.add_argument(
        "--port",
        type=_port,
        default=os.environ.get("PORT") or "8000",
        help="Default: $PORT, or 8000. 0 takes any free port.",
    )


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise ArgumentTypeError(f"PORT must be a whole number up to 65535, not {text!r}")
    return int(text)


def listen(port: int, command: str = "up") -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        cause = "it is in use" if error.errno == errno.EADDRINUSE else os.strerror(error.errno or 0)
        other = 8001 if port == 8000 else 8000
        again = f"{program()} {command}".replace("manage.py up", "make run")
        raise CommandError(
            f"Cannot listen on port {port}: {cause}. Choose another, as in `PORT={other} {again}`."
        ) from None


def wait_until(condition: Callable[[], bool]) -> None:
    while not condition():
        time.sleep(0.2)


@contextmanager
def web_server(listener: socket.socket) -> Iterator[None]:
    proxy = _PROXY if settings.HTTPS else {}
    server = create_server(
        get_wsgi_application(),
        sockets=[listener],
        threads=_WEB_THREADS,
        max_request_body_size=_MAX_BODY_BYTES,
        **proxy,
    )
    server.task_dispatcher = ThreadPools(server.task_dispatcher)
    threading.Thread(target=server.run, daemon=True).start()
    try:
        with tuned_interpreter():
            yield
    finally:
        _finish_requests(server)


def _finish_requests(server: BaseWSGIServer) -> None:
    """Refuse new connections, and wait until the open ones have had their answers.

    Waitress's own shutdown waits 5 s, drops queued requests, and does not wait for a download.
    """

    def close_idle_connections() -> None:
        for channel in server.active_channels.values():
            if not (channel.request or channel.requests or channel.total_outbufs_len):
                channel.will_close = True

    in_server_thread = server.trigger.pull_trigger
    has_closed = threading.Event()
    in_server_thread(lambda: wasyncore.dispatcher.close(server))  # only the listening socket
    in_server_thread(has_closed.set)
    deadline = time.monotonic() + _SECONDS_TO_FINISH_REQUESTS
    while (server.active_channels or not has_closed.is_set()) and time.monotonic() < deadline:
        in_server_thread(close_idle_connections)
        time.sleep(0.05)
    server.task_dispatcher.shutdown()


@contextmanager
def cluster() -> Iterator[subprocess.Popen[bytes]]:
    """Run a cluster in its own process group, so that all its processes can be stopped."""
    process = start_command("qcluster", "--parent-pid", str(os.getpid()), start_new_session=True)
    try:
        yield process
    finally:
        try:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(_SECONDS_TO_STORE_A_PLAN)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

"""The web server and the cluster, as `up` runs them."""

import errno
import os
import signal
import socket
import subprocess
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.conf import settings
from django.core.management import CommandError
from django.core.wsgi import get_wsgi_application
from waitress.server import create_server

from solver.management.processes import program, start_command

HOST = "127.0.0.1"
_WEB_THREADS = 8
_LARGEST_BODY = 210 * 10**6  # the API has lower limits, but waitress spools a body to disk first
_PROXY = {"trusted_proxy": HOST, "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto"}
_SECONDS_TO_STORE_A_PLAN = 30


def listen(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        cause = "it is in use" if error.errno == errno.EADDRINUSE else os.strerror(error.errno or 0)
        other = 8001 if port == 8000 else 8000
        again = "make run" if program() == "manage.py" else "fuelirp up"
        raise CommandError(
            f"Cannot listen on port {port}: {cause}. Choose another, as in `PORT={other} {again}`."
        ) from None


@contextmanager
def web_server(listener: socket.socket) -> Iterator[None]:
    proxy = _PROXY if settings.HTTPS else {}
    server = create_server(
        get_wsgi_application(),
        sockets=[listener],
        threads=_WEB_THREADS,
        max_request_body_size=_LARGEST_BODY,
        **proxy,
    )
    threading.Thread(target=server.run, daemon=True).start()
    try:
        yield
    finally:
        server.task_dispatcher.shutdown()  # lets the requests in hand finish


@contextmanager
def cluster() -> Iterator[subprocess.Popen[bytes]]:
    """A cluster in a process group of its own, so that none of it can be left behind."""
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

import threading
from typing import Any

from django.core.management import BaseCommand

from solver import engine

_NOTICE_AFTER_SECONDS = 5


class Command(BaseCommand):
    help = "Compile the solver for this machine, so that no run has to. It is quick once done."
    requires_system_checks = []

    def handle(self, *args: str, **arguments: Any) -> None:
        text = "Compiling the solver. This happens once, and takes a minute or two."
        notice = threading.Timer(_NOTICE_AFTER_SECONDS, self.stderr.write, [text, str])
        notice.start()
        try:
            engine.compile_methods()
        finally:
            notice.cancel()

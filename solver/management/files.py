"""How commands read and write documents."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from django.core.management.base import OutputWrapper

from core.commands.errors import reporting_file_errors
from solver.engine import Document, EngineError, Scenario, read_scenario
from solver.scenario_data import to_data, to_text


@contextmanager
def as_command_error(subject: object) -> Iterator[None]:
    """Turn a fault in a file or a document into a message without a traceback."""
    try:
        with reporting_file_errors(subject):
            yield
    except EngineError as error:
        raise CommandError(f"{subject} cannot be accepted:\n{error}") from None
    except MemoryError:
        remedy = "Use fewer days or stations, or allow more memory."
        raise CommandError(f"{subject} does not fit in memory. {remedy}") from None


def read_file(name: str) -> bytes:
    return sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes()


def read_scenario_file(name: str) -> Scenario:
    with as_command_error(name):
        return read_scenario(read_file(name))


class Output:
    """A command's output: a file that is written whole or not at all, or standard output.

    The file is checked at once, so that no work is done for a result that cannot be written.
    """

    def __init__(self, name: str | None, stdout: OutputWrapper, source: str | None = None) -> None:
        self._path = None if name in (None, "-") else Path(str(name))
        self._stdout = stdout
        if self._path is not None:
            with as_command_error(f"--output {name}"):
                self._check(self._path, source)

    @property
    def is_stdout(self) -> bool:
        return self._path is None

    def write(self, document: Document) -> None:
        # Standard output is in ASCII, which is JSON whatever the terminal's encoding.
        form: dict[str, Any] = {"indent": 2, "ensure_ascii": self.is_stdout}
        with as_command_error("The result"):
            if isinstance(document, Scenario):
                text = "".join([*to_text(to_data(document), **form), "\n"])
            else:
                text = document.model_dump_json(exclude_none=True, **form) + "\n"
        if self.is_stdout:
            self._stdout.write(text)
        else:
            self.write_bytes(text.encode())

    def write_bytes(self, content: bytes) -> None:
        if self._path is not None:
            with as_command_error(f"--output {self._path}"):
                _write_whole(self._path, content)
        elif buffer := getattr(self._stdout, "buffer", None):  # whatever the terminal's encoding
            buffer.write(content)
        else:
            self._stdout.write(content.decode("utf-8-sig"))

    @staticmethod
    def _check(path: Path, source: str | None) -> None:
        if path.is_dir():
            raise OSError("is a directory")
        if path.is_file() and source not in (None, "-") and path.samefile(str(source)):
            raise OSError("would overwrite the scenario")
        if path.exists() and not os.access(path, os.W_OK):
            raise OSError("is not writable")
        if not _is_stream(path):
            tempfile.TemporaryFile(dir=path.resolve().parent).close()


def _is_stream(path: Path) -> bool:
    """Whether this is a device or a pipe, which must be written to and not replaced."""
    return path.exists() and not path.is_file()


def _write_whole(path: Path, content: bytes) -> None:
    if _is_stream(path):
        path.write_bytes(content)
        return
    target = path.resolve()
    draft = target.with_name(f".fuelirp-{os.getpid()}.tmp")
    try:
        draft.write_bytes(content)
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)

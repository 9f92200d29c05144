"""Poll from inside a customer's network: read the consoles from a file, and post to the API.

The addresses and security codes stay in that network, and no database is needed there.
"""

import json
import re
import tomllib
from http import HTTPStatus
from http.client import HTTPException
from typing import Any, NamedTuple
from urllib.error import HTTPError
from urllib.request import Request

from django.core.exceptions import ValidationError

from core.http import open_without_redirects
from core.validators import split_url
from network.gauge_address import (
    MAX_PORT,
    USUAL_PORT,
    Address,
    validate_host,
    validate_security_code,
)
from network.gauges.console import Poll

_TIMEOUT_SECONDS = 60
_MAX_ANSWER_BYTES = 1_000_000
_KEYS = ("host", "port", "security_code")


class RemoteError(Exception):
    """Why no poll can be made or posted."""


class Outcome(NamedTuple):
    """What the site made of a poll."""

    tanks_read: int
    problems: list[str]
    notes: list[str]


def read_consoles(content: bytes) -> dict[str, Address]:
    """Read a TOML file that has a table for each station's code. No error quotes a value."""
    try:
        tables = tomllib.loads(content.decode("utf-8-sig"))
    except UnicodeDecodeError:
        raise RemoteError("It is not UTF-8 text.") from None
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"\(at (.*)\)$", str(error))
        raise RemoteError(f"It is not valid TOML, at {place[1] if place else '?'}.") from None
    if not tables:
        raise RemoteError("It names no station.")
    return {station: _address(station, table) for station, table in tables.items()}


def _address(station: str, table: Any) -> Address:
    if not isinstance(table, dict) or "host" not in table or table.keys() - set(_KEYS):
        raise RemoteError(
            f"{station}: a station's table needs host, may have port and security_code, and has"
            ' nothing else. Put a code with a dot in quotes, as in ["A.1"].'
        )
    port = table.get("port", USUAL_PORT)
    if type(port) is not int or not 1 <= port <= MAX_PORT:
        raise RemoteError(f"{station}, port: Must be from 1 to {MAX_PORT}, without quotes.")
    for key, validate in (("host", validate_host), ("security_code", validate_security_code)):
        if not isinstance(text := table.get(key, ""), str):
            raise RemoteError(f"{station}, {key}: Must be in quotes.")
        try:
            if text or key == "host":
                validate(text)
        except ValidationError as error:
            raise RemoteError(f"{station}, {key}: {error.message}") from None
    return Address(table["host"], port, table.get("security_code", ""))


class Site:
    """The API of a FuelIRP site."""

    def __init__(self, url: str, token: str) -> None:
        parts = split_url(url)
        if not parts or parts.scheme not in ("http", "https") or re.search("[@?#]", url):
            raise RemoteError("--post needs an address such as https://fuel.example.org.")
        if not re.fullmatch(r"[!-~]+", token):
            raise RemoteError("Set FUELIRP_TOKEN to the token of a user who may add readings.")
        self._url = url.rstrip("/").removesuffix("/api/v1") + "/api/v1/gauge-polls/"
        self._headers = {
            "Authorization": f"Bearer {token}",
            "Content-Type": "application/json",
            "User-Agent": "FuelIRP",
        }

    def post(self, station: str, poll: Poll) -> Outcome:
        """Send a poll. Raise `RemoteError` if the site would take no other station's either."""
        body = {name: getattr(poll, name) for name in ("inventory", "units", "deliveries", "error")}
        body |= {"station": station, "seconds_ago": round(poll.seconds_ago)}
        status, content = self._send(json.dumps(body).encode())
        try:
            answer = json.loads(content)
            if status == HTTPStatus.OK:
                return Outcome(*(answer[name] for name in Outcome._fields))
            causes = [str(error["message"]) for error in answer["errors"]]
        except (LookupError, TypeError, ValueError):
            hint = " Redirects are not followed." * (300 <= status < 400)
            message = f"{self._url} does not answer as FuelIRP does (HTTP status {status}).{hint}"
            raise RemoteError(message) from None
        if status == HTTPStatus.BAD_REQUEST or status >= HTTPStatus.INTERNAL_SERVER_ERROR:
            return Outcome(0, causes, [])
        raise RemoteError(f"{self._url} answered {status}. {' '.join(causes)}")

    def _send(self, body: bytes) -> tuple[int, bytes]:
        try:
            try:
                request = Request(self._url, body, self._headers)
                response = open_without_redirects(request, _TIMEOUT_SECONDS)
            except HTTPError as refusal:
                response = refusal
            with response:
                return response.status, response.read(_MAX_ANSWER_BYTES)
        except (HTTPException, OSError, UnicodeError) as error:
            cause = getattr(error, "reason", error)
            raise RemoteError(f"{self._url} cannot be reached: {cause}") from None

"""A client of OSRM's HTTP interface, which checks every answer."""

import json
import math
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from itertools import compress
from typing import Any
from urllib.parse import urlsplit

import numpy as np

from network.roads.geometry import Floats, Position, format_positions, straight_metres

BLOCK_SIZE = 100  # by default OSRM refuses a table of more than 100 by 100

_TIMEOUT_SECONDS = 30
_MAX_ANSWER_BYTES = 20_000_000
_MAX_METRES_PER_SECOND = 100
_MAX_FIGURE = 10**8  # in metres or in seconds


class RoadError(Exception):
    """Why there are no road distances, in sentences for the planner."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = list(problems)


class NoRoadError(RoadError):
    """A position is far from any road, or no road joins two positions."""


class RouterDownError(RoadError):
    """The router does not answer, or is overloaded. The same request may work later."""


class OutOfTimeError(RoadError):
    """The caller's time limit has passed. The router itself may be working."""


class Router:
    """An OSRM server. With `seconds`, all requests must be answered within that time from now."""

    def __init__(self, url: str, snap_metres: int, seconds: float = math.inf) -> None:
        self.url, self.snap_metres = url, snap_metres
        self._deadline = time.monotonic() + seconds

    def table(self, origins: Sequence[Position], destinations: Sequence[Position]) -> Floats:
        """Metres and seconds, as `[origin, destination, 0 or 1]`. Infinite for no road."""
        positions = [*origins, *destinations]
        answer = self._ask(
            "table",
            positions,
            sources=_numbers(0, len(origins)),
            destinations=_numbers(len(origins), len(positions)),
            annotations="duration,distance",
        )
        with self._reading():
            figures = np.dstack([_floats(answer[name]) for name in ("distances", "durations")])
        if figures.shape != (len(origins), len(destinations), 2):
            raise self._error("answered with a table of the wrong size")
        figures[np.isnan(figures).any(axis=2)] = np.inf
        self._refuse_impossible(figures, origins, destinations)
        return np.maximum(figures, 0)  # between close neighbours OSRM can give a metre below zero

    def off_road(self, positions: Sequence[Position]) -> dict[Position, float]:
        """The positions that are too far from a road, each with its metres to one.

        A table measures many at once, but overlooks small separate networks, such as an island's.
        So those that it finds too far are measured again with `nearest`, which takes one.
        """
        by_table = zip(positions, self._metres_to_main_network(positions), strict=True)
        suspects = {position: metres for position, metres in by_table if metres > self.snap_metres}
        found = {}
        while suspects:
            position, to_main_network = suspects.popitem()
            if (metres := self._metres_to_any_road(position)) > self.snap_metres:
                found[position] = metres
            if suspects and metres > max(0.99 * to_main_network, 2 * self.snap_metres):
                # No road is near its neighbours either. Asking for each could outlast the time.
                others = list(suspects)
                is_near = straight_metres([position], others)[0] < metres / 2
                found |= {other: suspects.pop(other) for other in compress(others, is_near)}
        return found

    def line(self, origin: Position, destination: Position) -> Floats:
        """The fastest road, as rows of longitude and latitude."""
        answer = self._ask("route", [origin, destination], overview="full", geometries="geojson")
        with self._reading():
            line = _floats(answer["routes"][0]["geometry"]["coordinates"])
        if line.shape[1:] != (2,) or not (abs(line) <= (180, 90)).all():
            raise self._error("answered with a road that is not on the earth")
        return line

    def _metres_to_any_road(self, position: Position) -> float:
        answer = self._ask("nearest", [position], "unlimited")
        with self._reading():
            return float(answer["waypoints"][0]["distance"])

    def _metres_to_main_network(self, positions: Sequence[Position]) -> list[float]:
        answer = self._ask("table", [positions[0], *positions], "unlimited", destinations="0")
        with self._reading():
            pairs = zip(positions, answer["sources"][1:], strict=True)
            return [float(waypoint["distance"]) for _, waypoint in pairs]

    def _refuse_impossible(
        self, figures: Floats, origins: Sequence[Position], destinations: Sequence[Position]
    ) -> None:
        metres, seconds = figures[..., 0], figures[..., 1]
        # Each end may have been moved to a road, and the earth is not quite a sphere.
        least = 0.99 * straight_metres(origins, destinations) - 2 * self.snap_metres
        is_possible = (least <= metres) & (metres <= (seconds + 1) * _MAX_METRES_PER_SECOND)
        is_possible &= (figures < _MAX_FIGURE).all(axis=2)
        if len(wrong := np.argwhere(~is_possible & (metres != np.inf))):
            i, j = wrong[0]
            trip = f"{metres[i, j]:,.0f} m in {seconds[i, j]:,.0f} s"
            ends = f"from {origins[i]} to {destinations[j]} (longitude, latitude)"
            raise self._error(f"answered {trip} {ends}, which cannot be")

    def _ask(
        self, service: str, positions: Sequence[Position], radius: str = "", **options: str
    ) -> dict[str, Any]:
        # Without a radius, OSRM moves a position to its nearest road from any distance.
        radiuses = ";".join([radius or str(self.snap_metres)] * len(positions))
        options |= {"radiuses": radiuses, "generate_hints": "false"}
        query = "&".join(f"{name}={value}" for name, value in options.items())
        status, body = self._get(f"/{service}/v1/driving/{format_positions(positions)}?{query}")
        if status >= HTTPStatus.INTERNAL_SERVER_ERROR or status == HTTPStatus.TOO_MANY_REQUESTS:
            raise self._error(f"does not answer (HTTP status {status})", RouterDownError)
        with self._reading(status):
            answer: dict[str, Any] = json.loads(body)
            code = answer["code"]
        if (status, code) == (200, "Ok"):
            return answer
        error_type = NoRoadError if code in ("NoSegment", "NoRoute") else RoadError
        raise self._error(
            f"refused with {code!a:.40}: {answer.get('message', '')!a:.200}", error_type
        )

    def _get(self, request: str) -> tuple[int, bytes]:
        deadline = min(time.monotonic() + _TIMEOUT_SECONDS, self._deadline)
        try:
            return _download(self.url, request, deadline)
        except TimeoutError:
            if deadline == self._deadline:
                raise self._error("did not answer in time", OutOfTimeError) from None
            raise self._error(
                f"did not answer within {_TIMEOUT_SECONDS} s", RouterDownError
            ) from None
        except (OSError, UnicodeError) as error:
            cause = getattr(error, "strerror", None) or error
            raise self._error(f"cannot be reached: {cause}", RouterDownError) from None
        except HTTPException:
            raise self._error("sent a broken answer", RouterDownError) from None

    @contextmanager
    def _reading(self, status: int = 200) -> Iterator[None]:
        try:
            yield
        except (ArithmeticError, LookupError, RecursionError, TypeError, ValueError):
            raise self._error(f"does not answer as OSRM does (HTTP status {status})") from None

    def _error(self, what: str, error_type: type[RoadError] = RoadError) -> RoadError:
        return error_type(f"The router at {self.url} {what}.")


def _download(url: str, request: str, deadline: float) -> tuple[int, bytes]:
    """Return a GET's status and body. Unlike urllib, it follows no redirect and uses no proxy."""

    def seconds_left() -> float:
        if (seconds := deadline - time.monotonic()) <= 0:
            raise TimeoutError
        return seconds

    parts = urlsplit(url)
    connect = HTTPSConnection if parts.scheme == "https" else HTTPConnection
    with closing(connect(parts.netloc, timeout=seconds_left())) as connection:
        connection.request("GET", parts.path + request, headers={"User-Agent": "FuelIRP"})
        with connection.getresponse() as response:
            body = bytearray()
            while chunk := response.read1():
                seconds_left()  # a socket's timeout starts anew with every byte
                body += chunk
                if len(body) > _MAX_ANSWER_BYTES:
                    raise HTTPException
            return response.status, bytes(body)


def _numbers(first: int, end: int) -> str:
    return ";".join(map(str, range(first, end)))


def _floats(rows: object) -> Floats:
    return np.array(rows, dtype=float)

"""Find stations, tanks and other rows by the codes that a person types."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any, Generic, TypeVar

from network.models import Station, Tank
from network.spreadsheets.formats.cells import folded
from network.spreadsheets.formats.errors import quoted

_Row = TypeVar("_Row", bound=Any)


class Codes(Generic[_Row]):
    """Rows by their codes. Letter case and spacing count only where they tell two codes apart."""

    def __init__(self, rows: Iterable[_Row] = ()) -> None:
        self.rows: list[_Row] = []
        self._folded: dict[str, list[_Row]] = defaultdict(list)
        self._unspaced: dict[str, list[_Row]] = defaultdict(list)
        self._hints: dict[str, _Row] = {}
        for row in rows:
            self.add(row)

    def add(self, row: _Row) -> _Row:
        self.rows.append(row)
        self._folded[_key(row.code)].append(row)
        self._unspaced[_unspaced(row.code)].append(row)
        self._hints[_bare(row.code)] = row
        if name := getattr(row, "name", ""):
            self._hints.setdefault(_bare(name), row)
        return row

    def find(self, code: str) -> _Row | None:
        alike = self._folded.get(_key(code), [])
        for same in (code.__eq__, lambda other: other.strip() == code):
            if exact := [row for row in alike if same(row.code)]:
                return exact[0]
        return alike[0] if len(alike) == 1 else None

    def all_alike(self, code: str) -> list[_Row]:
        """Return the rows with this code, or else those that differ by a space or a hyphen."""
        return self._folded.get(_key(code)) or self._unspaced.get(_unspaced(code), [])

    def find_alike(self, code: str) -> _Row | None:
        """Like `find`, but T7 is also T 7. It is for files that cannot add a row."""
        alike = self.all_alike(code)
        return alike[0] if len(alike) == 1 else self.find(code)

    def hint(self, code: str) -> str:
        """Return a sentence that suggests a similar code, or "" if there is none."""
        row = self._hints.get(_bare(code))
        if row is None:
            return ""
        cause = "That is the name of" if _bare(row.code) != _bare(code) else "It is much like"
        return f" {cause} {quoted(row.code)}."


def _key(code: str) -> str:
    """Fold a code, and drop the decimals that a program gives it on taking it for a number."""
    return re.sub(r"^([0-9]+)[.,]00?$", r"\1", folded(code))


def _unspaced(code: str) -> str:
    """Drop spaces and hyphens, except between two figures: 1-12 is not 11-2."""
    return re.sub(r"(?<![0-9])[ _-]+|[ _-]+(?![0-9])", "", _key(code))


def _bare(code: str) -> str:
    """Return a code without leading zeros, spaces and closing punctuation."""
    return folded(code).replace(" ", "").rstrip(".,;:").lstrip("0")


class NoTankError(Exception):
    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


class TankFinder:
    """Finds a tank by station, tank code and product, or by any of them that identify one."""

    def __init__(self) -> None:
        self._stations = Codes(Station.objects.all())
        self._by_station: dict[int, Codes[Tank]] = defaultdict(Codes)
        self.by_key = Tank.objects.select_related("station", "product").in_bulk()
        self._all = Codes(self.by_key.values())
        for tank in self.by_key.values():
            self._by_station[tank.station_id].add(tank)

    def find(self, station: str | None, code: str | None, product: str | None) -> Tank:
        tanks = self.find_twins(station, code, product)
        if len(tanks) > 1:
            raise NoTankError("tank", f"This could be {len(tanks)} tanks. Give the tank.")
        return tanks[0]

    def find_twins(self, station: str | None, code: str | None, product: str | None) -> list[Tank]:
        """Return one tank, or else the station's tanks of one product, if the row names no tank."""
        if station:
            tanks = self._at_station(station, code)
        elif not code:
            raise NoTankError("station", "The row names no station and no tank.")
        elif not (tanks := self._all.all_alike(code)):
            raise NoTankError("tank", f"There is no tank {quoted(code)}.")
        fitting = [
            t for t in tanks if not product or _unspaced(t.product.code) == _unspaced(product)
        ]
        if not fitting:
            held = ", ".join(f"{tank} holds {tank.product}" for tank in tanks[:5])
            raise NoTankError("product", f"No such tank holds {quoted(product)}: {held}.")
        if len(fitting) > 1 and (not station or len({tank.product_id for tank in fitting}) > 1):
            lacking = "tank" if station else "station"
            raise NoTankError(lacking, f"This could be {len(fitting)} tanks. Give the {lacking}.")
        return [tank for tank in fitting if tank.in_use] or fitting

    def _at_station(self, station_code: str, code: str | None) -> list[Tank]:
        if (station := self._stations.find_alike(station_code)) is None:
            hint = self._stations.hint(station_code)
            raise NoTankError("station", f"There is no station {quoted(station_code)}.{hint}")
        tanks = self._by_station[station.pk]
        if not tanks.rows:
            raise NoTankError("station", f"The station {station.code} has no tanks yet.")
        if not code:
            return tanks.rows
        if (tank := tanks.find_alike(code)) is None:
            codes = ", ".join(tank.code for tank in tanks.rows)
            raise NoTankError("tank", f"{station.code} has no tank {quoted(code)}, only {codes}.")
        return [tank]

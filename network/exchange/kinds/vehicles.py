"""A row for each truck, which describes its type as well."""

from collections import Counter, defaultdict
from itertools import count

from network.exchange.changes import shown
from network.exchange.codes import Codes
from network.exchange.drafts import Said, same, stored
from network.exchange.entries import FAULTY, Entry
from network.exchange.kinds.vehicle_checks import check_parts, check_payloads, settle_sizes
from network.exchange.kinds.vehicle_columns import VehicleColumns
from network.models import Depot, Network, Vehicle, VehicleType
from network.spreadsheets.cells import folded

_COST_PER_KM = 1.0  # where the file has no costs, plans are the shortest
_ADVICE = " Trucks that differ need different types, in a column vehicle_type."


class Vehicles(VehicleColumns):
    def stage_rows(self) -> None:
        self._depots, self._types = Codes(Depot.objects.all()), Codes(self.vehicle_types())
        self._fleets = defaultdict(
            Codes[Vehicle], {t.code: Codes(t.vehicles.all()) for t in self._types.rows}
        )
        self._namesakes = defaultdict(list)
        for kind in self._types.rows:
            for vehicle in kind.vehicles.all():
                self._namesakes[folded(vehicle.code)].append(vehicle)
        self._mentions = Counter(folded(str(entry.values.get("code"))) for entry in self.entries)
        self._alike: dict[str, VehicleType] = {}
        unit = Network.load().unit
        for entry in self.entries:
            said = self._said_of_type(entry)
            settle_sizes(said, unit, self.entries)
            self._stage_row(entry, said)
        self._give_costs()

    def _said_of_type(self, entry: Entry) -> dict[str, Said]:
        said, depot = self.said(entry, "vehicle_type"), entry.values.get("depot")
        if isinstance(depot, str):
            depot = self.find(self._depots, depot, "depot", entry.line, "depot")
        if depot is not None:
            said["depot"] = Said(depot, entry.line, "depot")
        return said

    def _stage_row(self, entry: Entry, said: dict[str, Said]) -> None:
        code, type_code = entry.values.get("code"), entry.values.get("vehicle_type")
        if FAULTY in (code, type_code):
            return
        is_unnamed = entry.values.get("count") is not None or entry.values.get("unlimited")
        if is_unnamed and not type_code:
            code, type_code = None, code
        if type_code:
            kind = self.find_or_add(
                self._types, VehicleType(code=type_code), entry.line, "vehicle_type"
            )
        elif not self.needed_code(entry, "code" if self.entries.has("code") else "vehicle_type"):
            return
        elif len(namesakes := self._namesakes[folded(str(code))]) > 1:
            message = "Several vehicle types have a vehicle with this code. Name the type."
            self.entries.refuse(message, entry.line, "code")
            return
        else:
            kind = namesakes[0].vehicle_type if namesakes else self._type_like(said, entry.line)
        if kind.pk is None and "depot" not in said and len(self._depots.rows) == 1:
            said["depot"] = Said(self._depots.rows[0], entry.line, "depot")
        self.staging.put(kind, entry.line, said, _ADVICE)
        if code:
            self._stage_vehicle(entry, kind, code)

    def _stage_vehicle(self, entry: Entry, kind: VehicleType, code: str) -> None:
        said, fleet = self.said(entry), self._fleets[kind.code]
        namesakes, vehicle = self._namesakes[folded(code)], fleet.find(code)
        if vehicle is None and len(namesakes) == 1 and self._mentions[folded(code)] == 1:
            vehicle, said["vehicle_type"] = namesakes[0], Said(kind, entry.line, "vehicle_type")
            message = f"It moves from the type {vehicle.vehicle_type} to {kind}."
            self.entries.warn(message, entry.line, "code")
        elif vehicle is None:
            vehicle = Vehicle(vehicle_type=kind, code=code)
            namesakes.append(self.find_or_add(fleet, vehicle, entry.line, "code"))
        if (first := self.staging.put(vehicle, entry.line, said).line) != entry.line:
            self.entries.refuse(f"Line {first} has this vehicle too.", entry.line, "code")

    def _type_like(self, said: dict[str, Said], line: int) -> VehicleType:
        """For a new truck that names no type: one that fits all that is said, or a new one."""
        given = {name: value for name, (value, *_) in said.items()}
        key = repr({name: shown(value) for name, value in given.items()})
        if key not in self._alike:
            fitting = (kind for kind in self._types.rows if kind.pk and _fits(kind, given))
            self._alike[key] = next(fitting, None) or self._new_type(given, line)
        return self._alike[key]

    def _new_type(self, given: dict[str, object], line: int) -> VehicleType:
        sizes, depot = given.get("compartments"), getattr(given.get("depot"), "code", "truck")
        stem = f"{depot[:40]} {sum(sizes):.10g}" if isinstance(sizes, list) else depot[:40]
        codes = (stem if number == 1 else f"{stem} ({number})" for number in count(1))
        code = next(code for code in codes if self._types.find(code) is None)
        kind: VehicleType = self.find_or_add(self._types, VehicleType(code=code), line, "")
        return kind

    def _give_costs(self) -> None:
        new = [d for d in self.staging.drafts if d.is_new and isinstance(d.row, VehicleType)]
        if new and not self.entries.has("cost_per_km"):
            self.entries.warn(f"The file has no cost per km, so new types get {_COST_PER_KM:g}.")
            for draft in new:
                draft.said["cost_per_km"] = Said(_COST_PER_KM, draft.line)

    def check_whole(self) -> None:
        types = [draft for draft in self.staging.drafts if isinstance(draft.row, VehicleType)]
        for draft in types:
            check_parts(draft, self.entries)
            if draft.is_new and draft.is_sound and "compartments" not in draft.after:
                self.checker.refuse_missing(draft, "compartments")
            if not draft.is_new and draft.after:
                others = [v.code for v in draft.row.vehicles.all() if not self.staging.draft_of(v)]
                if others:
                    message = f"The type {draft.row} changes for {', '.join(others)} as well."
                    self.entries.warn(message, draft.line)
        check_payloads(types, self.entries)


def _fits(kind: VehicleType, given: dict[str, object]) -> bool:
    if not kind.has_named_vehicles or not given.get("compartments"):
        return False
    return all(same(stored(kind, name) or None, value or None) for name, value in given.items())

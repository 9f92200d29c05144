"""Which fields a scenario uses, so that a method can tell whether it knows them all."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any

from solver.engine.documents.fields import Document
from solver.engine.documents.parsing import place_of
from solver.engine.documents.scenario import Scenario

Path = tuple[str | int, ...]


def field_names(**by_class: str) -> frozenset[str]:
    """Names such as "Station.window", from each class's fields separated by spaces."""
    return frozenset(f"{cls}.{name}" for cls, names in by_class.items() for name in names.split())


# The fields of release 0.1.0, and those that change nothing in its model. The list never grows.
_FIRST_FIELDS = field_names(
    Scenario="format name unit start_date start_time days holding_cost products depots "
    "vehicle_types stations travel fixed_trips top_up_until",
    Product="code kg_per_unit",
    Depot="code name x y lat lon products load_minutes",
    Station="code name x y lat lon tanks window closed_on service_minutes vehicle_types "
    "trailer_access max_visits_per_day",
    Tank="code product capacity stock demand safety_stock closing_stock runs_out_at serve_by",
    VehicleType="code depot count vehicles compartments trailer_compartments min_fill "
    "max_payload_kg max_stops max_trips shift speed_kmh cost_per_km trailer_cost_per_km "
    "cost_per_shift fleet_cost_per_day",
    Vehicle="code unavailable",
    Travel="detour_factor locations km minutes",
    # A fixed trip may be copied from a plan. Its depot and shift can differ from its vehicle's own
    # only by `loads_at` and `shifts`, and its times matter only to the evaluator.
    Trip="day vehicle_type vehicle shift depot started stops date vehicle_code "
    "leaves_home loading departure arrival breaks waits km weight_kg tows_trailer routing_cost",
    Stop="station drops arrival unloading departure",
    Drop="tank compartment quantity",
    Pause="start end place",
)

# The fields that every method and bound has been taught, or refuses by a check of its own. Add a
# field here only once that is true of it.
BASIC_FIELDS = _FIRST_FIELDS | field_names(Trip="not_before", Stop="not_before")


def added_fields(scenario: Scenario) -> dict[str, list[str]]:
    """The places at which a scenario goes beyond release 0.1.0, by names such as "Tank.call_in".

    A field with its default does not count, nor does one inside another that is listed.
    """
    found = {n: paths for n, paths in fields_in_use(scenario).items() if n not in _FIRST_FIELDS}
    for name, path in _added_values(scenario):
        found.setdefault(name, []).append(path)
    listed = {path for paths in found.values() for path in paths}
    return {
        name: [place_of(scenario, path) for path in paths]
        for name, paths in found.items()
        if not any(paths[0][:length] in listed for length in range(len(paths[0])))
    }


def has_added_fields(scenario: Scenario) -> bool:
    """Whether there are any `added_fields`. It stops at the first."""
    is_added = (name not in _FIRST_FIELDS for name, _ in _walk(scenario, ()))
    return any(is_added) or any(_added_values(scenario))


def _added_values(scenario: Scenario) -> Iterator[tuple[str, Path]]:
    """The first release's fields that have a kind of value which came later."""
    for i, station in enumerate(scenario.stations):
        for field in ("window", "max_visits_per_day"):
            if isinstance(value := getattr(station, field), list) or value == 0:
                yield f"Station.{field}", ("stations", i, field)


def fields_in_use(scenario: Scenario) -> dict[str, list[Path]]:
    """The places of all fields that do not have their default, by names such as "Tank.stock"."""
    found = defaultdict(list)
    for name, path in _walk(scenario, ()):
        found[name].append(path)
    return dict(found)


def _walk(document: Document, path: Path) -> Iterator[tuple[str, Path]]:
    for field, (name, default) in _defaults(type(document)).items():
        if (value := getattr(document, field)) == default:
            continue
        yield name, (*path, field)
        if isinstance(value, Document):
            yield from _walk(value, (*path, field))
        elif isinstance(value, list) and value and isinstance(value[0], Document):
            for i, item in enumerate(value):
                yield from _walk(item, (*path, field, i))


@cache
def _defaults(cls: type[Document]) -> dict[str, tuple[str, Any]]:
    return {
        field: (f"{cls.__name__}.{field}", info.get_default(call_default_factory=True))
        for field, info in cls.model_fields.items()
    }
